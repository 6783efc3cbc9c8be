package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// client is a server that a test has started, and a user who has its token.
type client struct {
	testing.TB
	*Server
	origin string
	// stop returns once the server has.
	stop func() error
}

func startServer(tb testing.TB, options Options) client {
	tb.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	s, err := Start(ctx, options)
	if err != nil {
		cancel()
		tb.Fatal(err)
	}
	stop := sync.OnceValue(func() error {
		cancel()
		return s.Wait(ctx)
	})
	tb.Cleanup(func() { expect.NoError(tb, stop()) })
	origin, _, _ := strings.Cut(s.URL(), "/?")
	return client{tb, s, origin, stop}
}

// request has the token.
func (c client) request(method, path, body string) *http.Request {
	c.Helper()
	r, err := http.NewRequestWithContext(c.Context(), method, c.origin+path, strings.NewReader(body))
	expect.NoError(c, err)
	r.Header.Set("Authorization", "Bearer "+c.gate.token)
	return r
}

type reply struct {
	status int
	header http.Header
	body   string
}

// direct goes through no proxy.
var direct = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

func (c client) send(r *http.Request) reply {
	c.Helper()
	response, err := direct.Do(r)
	expect.NoError(c, err)
	defer func() { expect.NoError(c, response.Body.Close()) }()
	body, err := io.ReadAll(response.Body)
	expect.NoError(c, err)
	return reply{response.StatusCode, response.Header, string(body)}
}

func (c client) get(path string) reply {
	c.Helper()
	return c.send(c.request(http.MethodGet, path, ""))
}

func (c client) drop(name, content string) reply {
	c.Helper()
	return c.send(c.request(http.MethodPut, "/api/files/"+url.PathEscape(name), content))
}

// dropped wants the file to be taken.
func (c client) dropped(name, content string) (f file) {
	c.Helper()
	got := c.drop(name, content)
	got.want(c, "dropping "+name, http.StatusOK)
	expect.NoError(c, json.Unmarshal([]byte(got.body), &f))
	return f
}

func (c client) post(path string, spec job.Spec) reply {
	c.Helper()
	return c.ask(path, request{Spec: spec})
}

func (c client) ask(path string, asked request) reply {
	c.Helper()
	body, err := json.Marshal(asked)
	expect.NoError(c, err)
	return c.send(c.request(http.MethodPost, path, string(body)))
}

// events leaves out those of progress.
func (c client) events(r reply) (events []event) {
	c.Helper()
	for line := range strings.Lines(r.body) {
		var e event
		expect.NoError(c, json.Unmarshal([]byte(line), &e))
		if e.Progress == nil {
			events = append(events, e)
		}
	}
	return events
}

func (c client) last(r reply) event {
	c.Helper()
	events := c.events(r)
	return events[len(events)-1]
}

// ran is an answer, and what it answers.
type ran struct {
	*answer
	asked request
}

// answer wants the run to succeed.
func (c client) answer(spec job.Spec) ran {
	c.Helper()
	return c.answerTo(request{Spec: spec})
}

func (c client) answerTo(asked request) ran {
	c.Helper()
	e := c.last(c.ask("/api/run", asked))
	if e.Answer == nil {
		c.Fatalf("no answer, but %+v", e.Problem)
	}
	return ran{e.Answer, asked}
}

func (c client) download(r ran, name string) reply {
	c.Helper()
	return c.ask("/api/download/"+name+"?report="+r.ID, r.asked)
}

// wealth is that of a run's first row, as its result.json has it.
func (c client) wealth(r ran) float64 {
	c.Helper()
	var result struct{ Strategies []struct{ Wealth float64 } }
	got := c.download(r, "result.json")
	got.want(c, "result.json", http.StatusOK)
	expect.NoError(c, json.Unmarshal([]byte(got.body), &result))
	return result.Strategies[0].Wealth
}

func (r reply) want(tb testing.TB, what string, status int) {
	tb.Helper()
	if r.status != status {
		tb.Errorf("%s: the status is %d, want %d: %.200s", what, r.status, status, r.body)
	}
}

// doubling has an asset that doubles and halves beside one that never moves. Half in each, rebalanced,
// makes 1.5 × 0.75 × 1.5 = 1.6875.
const doubling = "date,A,B\n2020-01-31,10,50\n2020-02-29,20,50\n2020-03-31,10,50\n2020-04-30,20,50\n"

// download is five years of one fund's monthly prices, as a site gives them. Its close ends at 100.
func download(growth, swing float64) string {
	const months = 60
	var out bytes.Buffer
	out.WriteString("Date,Open,High,Low,Close,Adj Close,Volume\n")
	for month := range months + 1 {
		left := float64(month - months)
		price := 100 * math.Exp(growth*left+swing*math.Sin(left*(1+swing*7)))
		date := time.Date(2019, time.Month(1+month), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		fmt.Fprintf(&out, "%s,%.4[2]f,%.4[2]f,%.4[2]f,%.4[2]f,%.4f,1000\n", date, price, price*math.Exp(0.002*left))
	}
	return out.String()
}

func write(tb testing.TB, dir, name, content string) (path string) {
	tb.Helper()
	path = filepath.Join(dir, name)
	expect.NoError(tb, os.MkdirAll(filepath.Dir(path), 0o700))
	expect.NoError(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}
