package serve

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
)

// pagePolicy lets the page load its own files, and nothing else. No inline script or style runs.
const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// gate decides who gets in. It sets no cookie, which a browser would send to the host's other ports too.
type gate struct {
	port string
	// token is the secret of the printed address. singleUse is good for one request.
	token, singleUse string
	spent            atomic.Bool
}

func newGate(port int) *gate {
	return &gate{port: strconv.Itoa(port), token: rand.Text(), singleUse: rand.Text()}
}

func (g *gate) address(token string) string { return "http://127.0.0.1:" + g.port + "/?token=" + token }

// guard turns other sites away from all of the server.
func (g *gate) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", pagePolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		if !g.isOwnHost(r.Host) || hasForeignOrigin(r) || isFromAnotherPage(r) {
			http.Error(w, "Only its own page may use this server.", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// needToken guards all but the page's own files, and the reports, whose addresses cannot be guessed.
func (g *gate) needToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !g.hasToken(r) {
			http.Error(w, "Open the whole address that backtest serve printed, with its token.", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// isOwnHost refuses a name that another site has pointed at this machine.
func (g *gate) isOwnHost(host string) bool {
	name, hasPort := strings.CutSuffix(strings.ToLower(host), ":"+g.port)
	return (hasPort || g.port == "80") && slices.Contains([]string{"127.0.0.1", "localhost", "[::1]"}, name)
}

func hasForeignOrigin(r *http.Request) bool {
	return slices.ContainsFunc(r.Header.Values("Origin"), func(origin string) bool { return !strings.EqualFold(origin, "http://"+r.Host) })
}

// isFromAnotherPage finds a request from a page on another port. For an image or a script it has no Origin.
func isFromAnotherPage(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	isVisit := r.Method == http.MethodGet && r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Dest") == "document"
	return (site == "same-site" || site == "cross-site") && !isVisit
}

func (g *gate) hasToken(r *http.Request) bool {
	token := cmp.Or(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), r.URL.Query().Get("token"))
	return sameSecret(token, g.token) || sameSecret(token, g.singleUse) && !g.spent.Swap(true)
}

func sameSecret(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }
