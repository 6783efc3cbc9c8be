package get

import (
	"archive/zip"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// TestMain sees that a test which starts no server sends nothing.
func TestMain(m *testing.M) {
	if os.Setenv(MirrorVariable, "no server was started") == nil {
		m.Run()
	}
}

const testKey = "s3cret+key/0123"

// testClock stands still but for the waits, which it passes over.
type testClock struct{ waited time.Duration }

func (c *testClock) now() time.Time {
	return time.Date(2025, 1, 1, 12, 0, 15, 0, time.UTC).Add(c.waited)
}

func (c *testClock) after(d time.Duration) <-chan time.Time {
	c.waited += d
	return time.After(0)
}

// trial is a downloader with a folder and a server of its own.
type trial struct {
	*Downloader
	testClock
	server *httptest.Server

	mutex    sync.Mutex
	requests []*http.Request
}

// newTrial answers with the replies in turn, and then with the last one again.
func newTrial(t *testing.T, s Source, replies ...http.HandlerFunc) *trial {
	t.Helper()
	tr := &trial{}
	tr.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tr.mutex.Lock()
		tr.requests = append(tr.requests, r)
		answer := replies[min(len(tr.requests), len(replies))-1]
		tr.mutex.Unlock()
		answer(w, r)
	}))
	t.Cleanup(tr.server.Close)
	t.Setenv(MirrorVariable, tr.server.URL)
	if s.Key.Variable != "" {
		t.Setenv(s.Key.Variable, testKey+"\n")
	}
	var err error
	tr.Downloader, err = s.Open(Options{
		Folder: outdir.Downloads{Dir: filepath.Join(t.TempDir(), "data")},
		Agent:  "backtest/test", Progress: func(string, int, int) {},
	})
	expect.NoError(t, err)
	tr.client.clock = &tr.testClock
	return tr
}

// saved saves a name, and returns the file's content.
func (tr *trial) saved(t *testing.T, name string) string {
	t.Helper()
	file, err := tr.Save(t.Context(), name)
	expect.NoError(t, err)
	content, err := os.ReadFile(file.Path)
	expect.NoError(t, err)
	return string(content)
}

// refused wants an error with these words and without the key, and nothing on the disk.
func (tr *trial) refused(t *testing.T, name string, words ...string) error {
	t.Helper()
	_, err := tr.Save(t.Context(), name)
	expect.Error(t, err, words...)
	if err != nil && strings.Contains(strings.ToLower(err.Error()), "s3cret") {
		t.Errorf("the key is in %q", err)
	}
	if _, absent := os.Stat(tr.folder.Dir); absent == nil {
		t.Errorf("something was written after %q", err)
	}
	return err
}

func (tr *trial) wantRequests(t *testing.T, count int, waited time.Duration) {
	t.Helper()
	tr.mutex.Lock()
	defer tr.mutex.Unlock()
	if len(tr.requests) != count || tr.waited != waited {
		t.Errorf("%d requests and %v of waiting, want %d and %v", len(tr.requests), tr.waited, count, waited)
	}
}

func same(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %.300q, want %.300q", got, want)
	}
}

// answer has headers as names and values in turn.
func answer(status int, body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for k := 0; k < len(headers); k += 2 {
			w.Header().Set(headers[k], headers[k+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func ok(body string) http.HandlerFunc { return answer(http.StatusOK, body) }

func zipped(t *testing.T, contents ...string) string {
	t.Helper()
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for k, content := range contents {
		file, err := archive.Create(strings.Repeat("../", k+1) + "any name.CSV")
		expect.NoError(t, err)
		_, err = io.WriteString(file, content)
		expect.NoError(t, err)
	}
	expect.NoError(t, archive.Close())
	return out.String()
}

const (
	returns  = "Made up.\r\n\r\n,Oak,Elm\r\n202401,  1.50, -2.25\r\n202402, -3.10,  0.40\r\n202403,  2.00,  1.10\r\n"
	twoDays  = `{"meta": {"currency": "GBp"}, "status": "ok", "values": [` + dayLines + `]}`
	dayLines = `{"datetime": "2024-01-03", "close": "1.25000"}, {"datetime": "2024-01-02", "close": "1.00000"}`
	months   = `{"Meta Data": {}, "Monthly Adjusted Time Series": {
		"2024-03-05": {"4. close": "30.0", "5. adjusted close": "30.0"},
		"2024-02-29": {"4. close": "22.0", "5. adjusted close": "22.0"},
		"2024-01-31": {"4. close": "21.0", "5. adjusted close": "20.0"}}}`
)
