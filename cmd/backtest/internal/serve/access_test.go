package serve

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// everyRoute has a request of each kind.
var everyRoute = []string{
	"GET /", "GET /main.js", "GET /api/start", "PUT /api/files/a.csv", "DELETE /api/files/a.csv", "POST /api/read", "POST /api/run",
	"GET /results/1/index.html", "GET /no/such/page",
}

func (c client) wantForbiddenEverywhere(what string, change func(*http.Request)) {
	c.Helper()
	for _, route := range everyRoute {
		method, path, _ := strings.Cut(route, " ")
		r := c.request(method, path, "{}")
		change(r)
		got := c.send(r)
		got.want(c, what+", "+route, http.StatusForbidden)
		if strings.Contains(got.body, c.gate.token) || got.header.Get("Set-Cookie") != "" {
			c.Errorf("%s, %s: the token is given away", what, route)
		}
	}
	if len(c.files.list()) > 0 {
		c.Errorf("%s: a file was taken", what)
	}
}

func TestItListensOnTheLoopbackWithARandomToken(t *testing.T) {
	first, second := startServer(t, Options{}), startServer(t, Options{})
	address, err := url.Parse(first.URL())
	expect.NoError(t, err)
	if token := address.Query().Get("token"); len(token) < 26 || strings.Contains(second.URL(), token) || first.origin == second.origin {
		t.Errorf("the addresses are %s and %s", first.URL(), second.URL())
	}
	if bound := first.listener.Addr().(*net.TCPAddr); !bound.IP.IsLoopback() || bound.String() != address.Host {
		t.Errorf("it listens on %s, and says %s", bound, address.Host)
	}

	port, err := strconv.Atoi(address.Port())
	expect.NoError(t, err)
	_, err = Start(t.Context(), Options{Port: port})
	expect.Error(t, err, "choose another `Port`")
	expect.NoError(t, first.stop())
	if again := startServer(t, Options{Port: port}); again.origin != first.origin {
		t.Errorf("asked for %s, it listens on %s", first.origin, again.origin)
	}
}

func TestARequestNeedsTheTokenOrItsCookie(t *testing.T) {
	c, other := startServer(t, Options{}), startServer(t, Options{})
	for what, query := range map[string]string{"no token": "", "an empty token": "token=", "another server's token": "token=" + other.gate.token} {
		c.wantForbiddenEverywhere(what, func(r *http.Request) {
			r.Header.Del("Cookie")
			r.URL.RawQuery = query
		})
	}
	c.wantForbiddenEverywhere("a wrong cookie", func(r *http.Request) { r.Header.Set("Cookie", c.gate.cookieName()+"="+other.gate.token) })

	visit := func(address string) reply {
		r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
		expect.NoError(t, err)
		return c.send(r)
	}
	first := visit(c.URL())
	first.want(t, "the token", http.StatusOK)
	cookie, err := http.ParseSetCookie(first.header.Get("Set-Cookie"))
	expect.NoError(t, err)
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode || cookie.Name == other.gate.cookieName() {
		t.Errorf("the cookie is %s", cookie)
	}
	r := c.request(http.MethodGet, "/api/start", "")
	r.Header.Set("Cookie", cookie.Name+"="+cookie.Value)
	c.send(r).want(t, "the cookie", http.StatusOK)

	visit(c.URL()).want(t, "the token again", http.StatusOK)
	visit(c.SingleUseURL()).want(t, "the address for one use", http.StatusOK)
	visit(c.SingleUseURL()).want(t, "its second use", http.StatusForbidden)
}

func TestAForeignHostOrOriginIsRefused(t *testing.T) {
	c := startServer(t, Options{})
	port := ":" + c.gate.port
	for _, host := range []string{"site.example" + port, "localhost.site.example" + port, "127.0.0.1.site.example" + port, "127.0.0.1:1", "127.0.0.1"} {
		c.wantForbiddenEverywhere("Host "+host, func(r *http.Request) { r.Host, r.URL.RawQuery = host, "token="+c.gate.token })
	}
	for _, origin := range []string{"https://site.example", "null", "http://127.0.0.1:1", c.origin + ".site.example", "https://127.0.0.1" + port} {
		c.wantForbiddenEverywhere("Origin "+origin, func(r *http.Request) {
			r.Header.Set("Origin", origin)
			r.URL.RawQuery = "token=" + c.gate.token
		})
	}
	c.wantForbiddenEverywhere("a page on another port", func(r *http.Request) { r.Header.Set("Sec-Fetch-Site", "same-site") })

	for _, host := range []string{"127.0.0.1" + port, "localhost" + port} {
		r := c.request(http.MethodPost, "/api/run", `{"command": "inspect"}`)
		r.Host = host
		r.Header.Set("Origin", "http://"+host)
		c.send(r).want(t, host, http.StatusOK)
	}
}

func TestDroppedFilesHaveLimitsAndAreGoneAtTheEnd(t *testing.T) {
	c := startServer(t, Options{Spec: job.Spec{MaxCells: 20}, mostDropped: 1 << 20})
	half := strings.Repeat("1\n", 1<<18)
	c.drop("a.csv", half).want(t, "half of the limit", http.StatusOK)
	c.drop("a.csv", half).want(t, "the same file again", http.StatusOK)
	over := c.drop("b.csv", half+"1")
	over.want(t, "a byte too many", http.StatusRequestEntityTooLarge)
	expect.Contains(t, over.body, "1 MB")
	c.drop("b.csv", half).want(t, "the other half", http.StatusOK)
	c.send(c.request(http.MethodDelete, "/api/files/b.csv", "")).want(t, "deleting", http.StatusNoContent)
	c.drop("folder/c.csv", doubling).want(t, "after deleting", http.StatusOK)

	expect.Contains(t, c.post("/api/read", job.Spec{Files: []string{"a.csv"}}).body, "limit of 20 values")
	c.post("/api/run", job.Spec{Files: []string{"a.csv"}, MaxCells: 1e9}).want(t, "raising the reader's limit", http.StatusForbidden)

	dir := c.files.dir
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 2 {
		t.Errorf("the folder has %v, %v", entries, err)
	}
	expect.NoError(t, c.stop())
	if _, err := os.Stat(dir); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the folder is still there: %v", err)
	}
}

func TestADroppedFileStaysInItsFolder(t *testing.T) {
	dir := t.TempDir()
	given := write(t, dir, "given.csv", doubling)
	t.Setenv("TMPDIR", dir) // so that ../given.csv would be that file
	c := startServer(t, Options{Spec: job.Spec{Files: []string{given}}})
	for _, name := range []string{"../given.csv", "a/../../given.csv", given, `..\given.csv`, "a.csv:/b.csv", "a\x00.csv", "a\n.csv", "a//b.csv"} {
		if got := c.drop(name, "replaced"); got.status == http.StatusOK {
			t.Errorf("%q was taken", name)
		}
	}
	c.send(c.request(http.MethodDelete, "/api/files/"+url.PathEscape(given), "")).want(t, "deleting a given file", http.StatusForbidden)
	if content, err := os.ReadFile(given); err != nil || string(content) != doubling {
		t.Errorf("the given file is now %q, %v", content, err)
	}
}

func TestARunWritesNoFile(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	c := startServer(t, Options{})
	c.get(c.answer(job.Spec{Strategies: []string{"ucrp"}}).Folder+"summary.csv").want(t, "a file of the report", http.StatusOK)
	if written, err := filepath.Glob(filepath.Join(dir, "*")); err != nil || len(written) > 0 {
		t.Errorf("it wrote %v, %v", written, err)
	}
}

func TestEveryPageHasAPolicy(t *testing.T) {
	c := startServer(t, Options{})
	page := c.get("/")
	policy := page.header.Get("Content-Security-Policy")
	expect.Contains(t, policy, "default-src 'none'", "script-src 'self';", "frame-ancestors 'none'")
	report := c.get(c.answer(job.Spec{Strategies: []string{"ucrp"}}).Folder + "index.html")
	expect.Contains(t, report.header.Get("Content-Security-Policy"), "frame-ancestors 'self'", "connect-src 'none'")
	expect.Contains(t, report.body, `http-equiv="Content-Security-Policy" content="default-src 'none'`)
	if strings.Contains(policy, "unsafe") || page.header.Get("X-Content-Type-Options") != "nosniff" {
		t.Errorf("the headers are %v", page.header)
	}
}

func TestARunThatFailsOrPanicsDoesNotStopIt(t *testing.T) {
	logged := write(t, t.TempDir(), "errors", "")
	errorsFile, err := os.OpenFile(logged, os.O_WRONLY, 0)
	expect.NoError(t, err)
	defer func() { expect.NoError(t, errorsFile.Close()) }()
	c := startServer(t, Options{Errors: errorsFile, runJob: func(r job.Runner, ctx context.Context, spec job.Spec) (*job.Result, error) {
		if spec.Seed == 13 {
			r.Progress = func(task string, _, _ int) {
				if strings.HasPrefix(task, "Running") { // on every core
					panic("unlucky")
				}
			}
		}
		return r.Run(ctx, spec)
	}})
	expect.Contains(t, c.post("/api/run", job.Spec{Seed: 13}).body, "a fault in backtest itself")
	expect.Contains(t, c.post("/api/run", job.Spec{Fee: "much"}).body, "Want a fee")
	c.send(c.request(http.MethodPost, "/api/run", "{")).want(t, "half a request", http.StatusBadRequest)
	c.answer(job.Spec{Strategies: []string{"ucrp"}})
	stack, err := os.ReadFile(logged)
	expect.NoError(t, err)
	expect.Contains(t, string(stack), "unlucky", "goroutine")
}
