package serve

import (
	"context"
	"errors"
	"mime"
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

// apiRoutes has a request of each kind that needs the token, and everyRoute of each kind.
var (
	apiRoutes = []string{
		"GET /api/start", "PUT /api/state", "GET /api/files", "PUT /api/files/a.csv", "DELETE /api/files/a.csv",
		"POST /api/config", "POST /api/read", "POST /api/run", "POST /api/recipe", "POST /api/download/summary.csv",
	}
	everyRoute = append([]string{"GET /", "GET /main.js", "GET /reports/1", "GET /no/such/page"}, apiRoutes...)
)

func (c client) wantForbiddenEverywhere(what string, change func(*http.Request)) {
	c.Helper()
	c.wantForbidden(everyRoute, what, change)
}

func (c client) wantForbidden(routes []string, what string, change func(*http.Request)) {
	c.Helper()
	for _, route := range routes {
		method, path, _ := strings.Cut(route, " ")
		r := c.request(method, path, "{}")
		change(r)
		got := c.send(r)
		got.want(c, what+", "+route, http.StatusForbidden)
		if strings.Contains(got.body, c.gate.token) {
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

func TestARequestNeedsTheTokenAndNoCookieIsSet(t *testing.T) {
	c, other := startServer(t, Options{}), startServer(t, Options{})
	queries := map[string]string{"no token": "", "an empty one": "token=", "another's": "token=" + other.gate.token}
	for what, query := range queries {
		c.wantForbidden(apiRoutes, what, func(r *http.Request) {
			r.Header.Del("Authorization")
			r.URL.RawQuery = query
		})
	}
	visit := func(address string) reply {
		r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
		expect.NoError(t, err)
		got := c.send(r)
		if cookie := got.header.Get("Set-Cookie"); cookie != "" {
			t.Errorf("%s sets %s, which other ports would be sent", address, cookie)
		}
		return got
	}
	start := func(address string) reply { return visit(strings.Replace(address, "/?", "/api/start?", 1)) }
	if page := visit(c.URL()); page.status != http.StatusOK || strings.Contains(page.body, c.gate.token) {
		t.Errorf("the page has the status %d, or the token", page.status)
	}
	start(c.URL()).want(t, "the token", http.StatusOK)
	start(c.URL()).want(t, "the token again", http.StatusOK)
	expect.Contains(t, start(c.SingleUseURL()).body, c.gate.token)
	start(c.SingleUseURL()).want(t, "the second use of the address for one", http.StatusForbidden)

	id := c.answer(job.Spec{Strategies: []string{"ucrp"}}).ID
	if len(id) < 26 {
		t.Errorf("the report's ID %q could be guessed", id)
	}
	visit(c.origin+"/reports/"+id).want(t, "a report", http.StatusOK)
	visit(c.origin+"/reports/1").want(t, "a report by number", http.StatusNotFound)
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
	other := c.dropped("b.csv", half)
	c.send(c.request(http.MethodDelete, "/api/files/b.csv?version="+other.Version, "")).
		want(t, "deleting", http.StatusNoContent)
	c.drop("folder/c.csv", doubling).want(t, "after deleting", http.StatusOK)

	expect.Contains(t, c.post("/api/read", job.Spec{Files: []string{"a.csv"}}).body, "limit of 20 values")
	c.post("/api/run", job.Spec{Files: []string{"a.csv"}, MaxCells: 1e9}).want(t, "raising the reader's limit", http.StatusForbidden)

	dir := c.files.dir
	if entries, err := os.ReadDir(filepath.Join(dir, "1")); err != nil || len(entries) != 2 {
		t.Errorf("the folder has %v, %v", entries, err)
	}
	expect.NoError(t, c.stop())
	if _, err := os.Stat(dir); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the folder is still there: %v", err)
	}
}

func TestFilesAreTakenAfterTheFolderWasCleared(t *testing.T) {
	c := startServer(t, Options{})
	lost := c.dropped("a.csv", doubling)
	asked := request{Spec: job.Spec{Files: []string{"a.csv"}}, Versions: map[string]string{"a.csv": lost.Version}}
	expect.NoError(t, os.RemoveAll(c.files.dir))
	want := problem{File: "a.csv", Message: "Is no longer kept; drop it again."}
	if got := c.last(c.ask("/api/run", asked)).Problem; got == nil || *got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	c.dropped("a.csv", doubling)
	c.answerTo(asked)
}

func TestTheTypesOfThePagesFilesAreItsOwn(t *testing.T) {
	expect.NoError(t, mime.AddExtensionType(".css", "text/plain"))
	c := startServer(t, Options{})
	entries, err := embedded.ReadDir("page")
	expect.NoError(t, err)
	for _, entry := range entries {
		if got := c.get("/" + entry.Name()).header.Get("Content-Type"); got == "" || strings.Contains(got, "plain") {
			t.Errorf("%s has the type %q", entry.Name(), got)
		}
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
	c.download(c.answer(job.Spec{Strategies: []string{"ucrp"}}), "summary.csv").
		want(t, "a file of the report", http.StatusOK)
	if written, err := filepath.Glob(filepath.Join(dir, "*")); err != nil || len(written) > 0 {
		t.Errorf("it wrote %v, %v", written, err)
	}
}

func TestEveryPageHasAPolicy(t *testing.T) {
	c := startServer(t, Options{})
	page := c.get("/")
	policy := page.header.Get("Content-Security-Policy")
	expect.Contains(t, policy, "default-src 'none'", "script-src 'self';", "frame-ancestors 'none'")
	report := c.get("/reports/" + c.answer(job.Spec{Strategies: []string{"ucrp"}}).ID)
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
