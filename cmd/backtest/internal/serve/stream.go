package serve

import (
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"github.com/bsm-backtest/backtest/internal/outline"
)

// event is one line of the answer to a run. One of its fields is set.
type event struct {
	Progress *progress `json:"progress,omitempty"`
	// Warning says that the run will take long.
	Warning string   `json:"warning,omitempty"`
	Answer  *answer  `json:"answer,omitempty"`
	Problem *problem `json:"problem,omitempty"`
}

type progress struct {
	Task  string `json:"task"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
}

// answer is a run's result. One that is not complete has the figures, and lacks the slow charts.
type answer struct {
	Complete bool `json:"complete"`
	// ID is that of its report.
	ID        string          `json:"id,omitempty"`
	HasOrders bool            `json:"hasOrders,omitempty"`
	Warnings  []string        `json:"warnings,omitempty"`
	Blocks    []outline.Block `json:"blocks,omitempty"`
	Market    *marketSummary  `json:"market,omitempty"`
	// Readings tell how the files beside the prices were read.
	Readings []reading `json:"readings,omitempty"`
	Rows     []row     `json:"rows,omitempty"`
	// Best is the best fixed portfolio.
	Best []holding `json:"best,omitempty"`
}

// row is two of a run's figures, as the report writes them, to stand on its portfolio's card.
type row struct {
	Name     string `json:"name"`
	Return   string `json:"return"`
	Drawdown string `json:"drawdown"`
}

type holding struct {
	Asset  string  `json:"asset"`
	Weight float64 `json:"weight"`
}

// progressEvery is the least time between two reports of progress, and before the first.
const progressEvery = 150 * time.Millisecond

// stream writes events as lines of JSON, from any goroutine.
type stream struct {
	mu           sync.Mutex
	w            http.ResponseWriter // nil once closed
	lastProgress time.Time
}

func newStream(w http.ResponseWriter) *stream {
	w.Header().Set("Content-Type", "application/x-ndjson")
	return &stream{w: w, lastProgress: time.Now()}
}

// send ignores errors: a browser that has gone cancels the run.
func (s *stream) send(e event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.w != nil {
		_ = json.NewEncoder(s.w).Encode(e)
		_ = http.NewResponseController(s.w).Flush()
	}
}

func (s *stream) progress(task string, done, total int) {
	s.mu.Lock()
	due := time.Since(s.lastProgress) >= progressEvery
	if due {
		s.lastProgress = time.Now()
	}
	s.mu.Unlock()
	if due {
		s.send(event{Progress: &progress{task, done, total}})
	}
}

func (s *stream) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.w = nil
}
