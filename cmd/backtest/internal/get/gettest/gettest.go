// Package gettest plays every source of package get on the loopback address, with made-up data.
//
// The manual's examples and the script tests run backtest get against it, with nothing to set up. It
// has data of 2004 to 2024 for any name but NOPE. Aimed anywhere but at the loopback address, a test's
// get fails before it sends.
package gettest

import (
	"crypto/sha256"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/cmd/backtest/internal/get"
)

// Key is the one key that the server takes.
const Key = "made-up-key-0123"

// Unknown is the one name that no source has.
const Unknown = "NOPE"

// KeepLocal makes get fail before any request, unless it is aimed at the loopback address. Call it in TestMain.
func KeepLocal() {
	mirror, err := url.Parse(os.Getenv(get.MirrorVariable))
	if err == nil && net.ParseIP(mirror.Hostname()).IsLoopback() {
		return
	}
	if err := os.Setenv(get.MirrorVariable, "no server was started"); err != nil {
		panic(err)
	}
}

// Serve starts a server for the length of a test. It returns the environment that leads there, as NAME=value.
func Serve(t *testing.T) (environment []string) {
	t.Helper()
	routes := http.NewServeMux()
	routes.HandleFunc("/pages/faculty/ken.french/ftp/{archive}", serveFrench)
	routes.HandleFunc("/stats/eurofxref/eurofxref-hist.zip", serveECB)
	routes.HandleFunc("/time_series", serveTwelveData)
	routes.HandleFunc("/query", serveAlphaVantage)
	for _, m := range get.ClassicMarkets {
		routes.HandleFunc(m.Path, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(classicFile(m)) })
	}
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	environment = []string{get.MirrorVariable + "=" + server.URL}
	for _, s := range get.Sources {
		if s.Key.Variable != "" {
			environment = append(environment, s.Key.Variable+"="+Key)
		}
	}
	return environment
}

// Use aims this process at a server for the length of a test. The process also takes the checksums of the made-up
// classic markets, which another one would refuse.
func Use(t *testing.T) {
	t.Helper()
	published := slices.Clone(get.ClassicMarkets)
	t.Cleanup(func() { get.ClassicMarkets = published })
	for k, m := range published {
		get.ClassicMarkets[k].SHA256 = fmt.Sprintf("%x", sha256.Sum256(classicFile(m)))
	}
	for _, pair := range Serve(t) {
		name, value, _ := strings.Cut(pair, "=")
		t.Setenv(name, value)
	}
}
