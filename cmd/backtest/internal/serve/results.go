package serve

import (
	"crypto/rand"
	"io"
	"net/http"
	"slices"
	"sync"

	"github.com/bsm-backtest/backtest/reports"
)

// mostKeptPages is how many reports a frame can still load.
const mostKeptPages = 16

type keptPage struct{ id, markup string }

// resultStore keeps the newest reports' pages in memory. Only the very newest keeps its view, which
// holds a market: the files of any other are made by running it again.
type resultStore struct {
	mu     sync.Mutex
	pages  []keptPage
	newest *reports.View
}

// keep returns the report's ID, which cannot be guessed.
func (s *resultStore) keep(view *reports.View, markup string) (id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	id, s.newest = rand.Text(), view
	s.pages = slices.Insert(s.pages, 0, keptPage{id, markup})
	s.pages = slices.Delete(s.pages, min(len(s.pages), mostKeptPages), len(s.pages))
	return id
}

// find returns what is still kept of a report. Either part may be zero.
func (s *resultStore) find(id string) (markup string, view *reports.View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch at := slices.IndexFunc(s.pages, func(p keptPage) bool { return sameSecret(p.id, id) }); at {
	case -1:
		return "", nil
	case 0:
		return s.pages[at].markup, s.newest
	default:
		return s.pages[at].markup, nil
	}
}

// reportPolicy adds to the policy in the report's own head, which names its script and its style.
const reportPolicy = "connect-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"

func (s *Server) serveReport(w http.ResponseWriter, r *http.Request) {
	markup, _ := s.results.find(r.PathValue("id"))
	if markup == "" {
		http.Error(w, "That report is no longer kept. Reload the page.", http.StatusNotFound)
		return
	}
	w.Header().Set("Content-Type", contentTypes[".html"])
	w.Header().Set("Content-Security-Policy", reportPolicy)
	_, _ = io.WriteString(w, markup) // the browser has gone
}
