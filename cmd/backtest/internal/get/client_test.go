package get

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestEverySourceRefusesWhatIsNoData(t *testing.T) {
	for _, s := range Sources {
		name := "OAK"
		if len(s.unnamed) > 0 {
			name = s.unnamed[0]
		}
		for words, reply := range map[string]http.HandlerFunc{
			"web page":      ok("\ufeff\n<!DOCTYPE html><p>" + testKey),
			"is empty":      ok(""),
			"broke off":     answer(200, "{", "Content-Length", "100"),
			"403 Forbidden": answer(403, testKey),
			"(404)":         answer(404, "<html>"),
			"503":           answer(503, ""),
			"larger than":   ok(strings.Repeat("1", 1001)),
			"without end":   answer(302, "", "Location", "/again"),
			"try ":          ok(`{"unheard of": "` + testKey + `"}`),
		} {
			t.Run(s.Name+" "+words, func(t *testing.T) {
				tr := newTrial(t, s, reply)
				tr.client.mostBytes = 1000
				if AffectsAll(tr.refused(t, name, words)) {
					t.Error("the other names would not be tried")
				}
			})
		}
	}
}

func TestAServerThatNeverAnswersOrNeverEnds(t *testing.T) {
	for _, begins := range []bool{false, true} {
		tr := newTrial(t, alphaVantage, func(w http.ResponseWriter, r *http.Request) {
			if begins {
				_ = http.NewResponseController(w).Flush()
			}
			<-r.Context().Done()
		})
		tr.client.http.Timeout = 100 * time.Millisecond
		_ = tr.refused(t, "OAK", "did not answer in time")
	}
}

func TestAServerThatIsGone(t *testing.T) {
	tr := newTrial(t, alphaVantage, ok(months))
	tr.server.Close()
	if !AffectsAll(tr.refused(t, "OAK", "cannot reach 127.0.0.1", "check your connection")) {
		t.Error("the other names would be tried")
	}
}

func TestAnInterruptEndsARequest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	tr := newTrial(t, ecb, func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	if _, err := tr.Save(ctx, ecbNames[0]); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTwoMoreTries(t *testing.T) {
	good := ok(zipped(t, returns))
	tr := newTrial(t, french, answer(500, ""), answer(429, ""), good)
	same(t, tr.saved(t, "OAK"), returns)
	tr.wantRequests(t, 3, 6*time.Second)

	tr = newTrial(t, french, answer(502, ""), answer(502, ""), answer(502, ""), good)
	_ = tr.refused(t, "OAK", "502", "try again later")
	tr.wantRequests(t, 3, 6*time.Second)

	tr = newTrial(t, french, answer(429, "", "Retry-After", "7"),
		answer(503, "", "Retry-After", "Wed, 01 Jan 2025 12:00:45 GMT"), good)
	tr.saved(t, "OAK")
	tr.wantRequests(t, 3, 30*time.Second)

	tr = newTrial(t, french, answer(429, "", "Retry-After", "3600"), good)
	_ = tr.refused(t, "OAK", "429")
	tr.wantRequests(t, 1, 0)
}

func TestEachSourcesPace(t *testing.T) {
	tr := newTrial(t, twelveData, ok(twoDays))
	for range 8 {
		tr.saved(t, "OAK")
	}
	tr.wantRequests(t, 8, 0)
	shown := ""
	tr.client.progress = func(task string, _, total int) {
		if total == 60 {
			shown = task
		}
	}
	tr.saved(t, "OAK")
	tr.wantRequests(t, 9, time.Minute)
	same(t, shown, "Waiting, as twelvedata asks")

	tr = newTrial(t, alphaVantage, ok(months))
	for range 3 {
		tr.saved(t, "OAK")
	}
	tr.wantRequests(t, 3, 2*time.Second)
}

func TestAKeyStaysOnItsHost(t *testing.T) {
	for _, s := range []Source{twelveData, alphaVantage} {
		other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
			t.Errorf("%s followed a redirect to another host", s.Name)
		}))
		t.Cleanup(other.Close)
		tr := newTrial(t, s, answer(302, "", "Location", other.URL+"/?apikey="+url.QueryEscape(testKey)))
		_ = tr.refused(t, "OAK", "another host")

		tr = newTrial(t, s, answer(302, "", "Location", "/%zz?apikey="+url.QueryEscape(testKey)))
		_ = tr.refused(t, "OAK", "[your key]")
	}
	tr := newTrial(t, alphaVantage, answer(302, "", "Location", "/moved"), ok(months))
	tr.saved(t, "OAK")
}

func TestARedirectKeepsItsEncryption(t *testing.T) {
	plain := httptest.NewServer(ok(zipped(t, returns)))
	defer plain.Close()
	redirect := answer(301, "", "Location", plain.URL)
	tr := newTrial(t, french, redirect)
	same(t, tr.saved(t, "OAK"), returns)

	private := httptest.NewTLSServer(redirect)
	defer private.Close()
	tr = newTrial(t, french, redirect)
	tr.client.mirror.Scheme, tr.client.mirror.Host = "https", private.Listener.Addr().String()
	tr.client.http.Transport = private.Client().Transport
	_ = tr.refused(t, "OAK", "without encryption")
}

func TestTheEnvironment(t *testing.T) {
	for _, address := range []string{"127.0.0.1:80", "ftp://127.0.0.1", "http://", "http://127.0.0.1/path"} {
		t.Setenv(MirrorVariable, address)
		_, err := ecb.Open(Options{})
		expect.Error(t, err, MirrorVariable)
	}
	newTrial(t, twelveData, ok(twoDays))
	t.Setenv(twelveData.Key.Variable, " ")
	_, err := twelveData.Open(Options{})
	expect.Error(t, err, "TWELVEDATA_API_KEY", twelveData.Key.Page)
}

func TestOnlyItsOwnFilesAreReplaced(t *testing.T) {
	adjustedAgain := strings.Replace(twoDays, "1.00000", "0.99000", 1)
	tr := newTrial(t, twelveData, ok(twoDays), ok(adjustedAgain), ok("<html>"), ok(twoDays))
	path := filepath.Join(tr.folder.Dir, "OAK.csv")
	tr.saved(t, "OAK")
	second := tr.saved(t, "OAK")
	same(t, second, "Date,Adj Close,Currency\n2024-01-02,0.99,GBp\n2024-01-03,1.25,GBp\n")

	_, err := tr.Save(t.Context(), "OAK")
	expect.Error(t, err, "web page")
	kept, err := os.ReadFile(path)
	expect.NoError(t, err)
	same(t, string(kept), second)

	for _, name := range []string{"OAK", "ELM"} { // one that was changed, and one that is the user's own
		expect.NoError(t, os.WriteFile(filepath.Join(tr.folder.Dir, name+".csv"), []byte("mine"), 0o600))
		_, err = tr.Save(t.Context(), name)
		expect.Error(t, err, name+".csv", "Force")
	}
	tr.wantRequests(t, 3, 0)
	tr.folder.Force = true
	expect.Contains(t, tr.saved(t, "ELM"), "2024-01-02,1,")
}
