package serve

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/job"
)

// mostRequestBytes is far above the Spec of the most files that can be dropped.
const mostRequestBytes = 8 << 20

// request is what a tab asks for.
type request struct {
	job.Spec
	// Versions has that of each of the tab's files, by name. Without it, a name means its newest file.
	Versions map[string]string `json:"versions,omitempty"`
	// Queue is the name of the one that the request waits in.
	Queue string `json:"queue,omitempty"`
}

// requestHandler is given a request, and its Spec with the files' paths.
type requestHandler func(w http.ResponseWriter, r *http.Request, asked request, allowed job.Spec)

// withRequest decodes a request, waits for its turn, and answers it if it cannot be used.
func (s *Server) withRequest(handle requestHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var asked request
		if err := decode(w, r, &asked); err != nil {
			s.writeProblem(w, inSpecWords(err), job.Spec{})
			return
		}
		defer s.queues.wait(asked.Queue)()
		if r.Context().Err() != nil {
			return
		}
		asked.Spec = withStrategies(asked.Spec)
		allowed, err := s.allow(r.Context(), asked)
		if err != nil {
			s.writeProblem(w, err, asked.Spec)
			return
		}
		asked.MaxCells = allowed.MaxCells
		handle(w, r, asked, allowed)
	}
}

// decode reads a body to its end, after which the server can tell when the browser gives up.
func decode[T any](w http.ResponseWriter, r *http.Request, value *T) error {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, mostRequestBytes))
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	return decoder.Decode(value)
}

// inSpecWords turns the error of a number that was mistyped into its field's own.
func inSpecWords(err error) error {
	mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err)
	if !ok {
		return err
	}
	key := mistyped.Field[strings.LastIndex(mistyped.Field, ".")+1:]
	if own, ok := errors.AsType[*job.SpecError](new(job.Spec).Set(key, "?")); ok {
		return own
	}
	return err
}

// withStrategies lists portfolios as strategies if they are no more than that, so that flags can ask for them.
func withStrategies(spec job.Spec) job.Spec {
	var strategies []string
	for _, p := range spec.Portfolios {
		if p != (job.Portfolio{Strategy: p.Strategy}) || p.Strategy == "" {
			return spec
		}
		strategies = append(strategies, p.Strategy)
	}
	spec.Strategies, spec.Portfolios = slices.Concat(strategies, spec.Strategies), nil
	return spec
}

// queues run the requests of one name in turn. A tab cancels a request by closing it, and its next one
// then waits until that has let go of its memory. No request cancels another.
type queues struct {
	mu sync.Mutex
	// last is closed when the last request of a queue has ended.
	last map[string]chan struct{}
}

// wait returns once the earlier requests have ended. The caller then calls end.
func (q *queues) wait(name string) (end func()) {
	own := make(chan struct{})
	q.mu.Lock()
	if q.last == nil {
		q.last = map[string]chan struct{}{}
	}
	earlier := q.last[name]
	q.last[name] = own
	q.mu.Unlock()
	if earlier != nil {
		<-earlier
	}
	return func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		if q.last[name] == own {
			delete(q.last, name)
		}
		close(own)
	}
}
