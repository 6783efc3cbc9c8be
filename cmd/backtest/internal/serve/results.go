package serve

import (
	"archive/zip"
	"bytes"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/shell"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/reports"
)

const (
	tomlName    = "backtest.toml"
	archiveName = "backtest-report.zip"
)

// recipe is how to get the same figures from the command line.
type recipe struct {
	Command string `json:"command"`
	TOML    string `json:"toml"`
	// NeedsTOML is set if the command reads the TOML, since no flag names a portfolio.
	NeedsTOML bool `json:"needsTOML"`
	words     []string
}

func newRecipe(spec job.Spec) (recipe, error) {
	var toml strings.Builder
	if err := spec.WriteTOML(&toml); err != nil {
		return recipe{}, err
	}
	arguments, noFlags := spec.Arguments()
	if noFlags != nil {
		arguments = []string{message.Flags.Sprintf("%s", message.Setting("Config")), tomlName}
	}
	words := append([]string{"backtest"}, arguments...)
	command := shell.Users().Line(words)
	return recipe{Command: command, TOML: toml.String(), NeedsTOML: noFlags != nil, words: words}, nil
}

// mostKeptResults is how many reports can still be fetched, and likewise how many sets of orders.
const mostKeptResults = 4

type keptResult struct {
	id   string
	view *reports.View
	// page is empty for orders.
	page, toml string
}

// resultStore keeps the newest results in memory.
type resultStore struct {
	mu              sync.Mutex
	count           int
	reports, orders []keptResult
}

// keep returns the address of the result's files.
func (s *resultStore) keep(result keptResult) (folder string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.count++
	result.id = strconv.Itoa(s.count)
	kept := &s.reports
	if result.page == "" {
		kept = &s.orders
	}
	*kept = append(slices.Delete(*kept, 0, max(0, len(*kept)+1-mostKeptResults)), result)
	return "/results/" + result.id + "/"
}

func (s *resultStore) find(id string) (_ keptResult, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, result := range slices.Concat(s.reports, s.orders) {
		if result.id == id {
			return result, true
		}
	}
	return keptResult{}, false
}

// reportPolicy adds to the policy in the report's own head, which names its script and its style.
const reportPolicy = "connect-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"

// serveResult serves a report's page, one of its files, or all of them in an archive.
func (s *Server) serveResult(w http.ResponseWriter, r *http.Request) {
	result, found := s.results.find(r.PathValue("id"))
	if !found {
		http.Error(w, "That result is no longer kept. Reload the page.", http.StatusNotFound)
		return
	}
	name := r.PathValue("name")
	if name == "index.html" && result.page != "" {
		w.Header().Set("Content-Type", contentType(name))
		w.Header().Set("Content-Security-Policy", reportPolicy)
		_, _ = io.WriteString(w, result.page) // the browser has gone
		return
	}
	files, err := s.filesOf(result)
	files = append(files, reports.File{Name: archiveName, Write: archiveOf(files)})
	at := slices.IndexFunc(files, func(f reports.File) bool { return f.Name == name })
	if err == nil && at < 0 {
		http.NotFound(w, r)
		return
	}
	var content bytes.Buffer
	if err == nil {
		err = s.survive(func() error { return files[at].Write(&content) })
	}
	if err != nil {
		http.Error(w, s.inPageWords(err, message.Place{}), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	_, _ = content.WriteTo(w) // likewise
}

// filesOf lists the files that the command would write, and the TOML.
func (s *Server) filesOf(result keptResult) ([]reports.File, error) {
	files, err := result.view.Files()
	for k, f := range files {
		files[k].Write = func(w io.Writer) error {
			var content strings.Builder
			if err := f.Write(&content); err != nil {
				return err
			}
			_, err := io.WriteString(w, s.files.hideFolder(content.String()))
			return err
		}
	}
	return append(files, reports.File{Name: tomlName, Write: func(w io.Writer) error {
		_, err := io.WriteString(w, result.toml)
		return err
	}}), err
}

func archiveOf(files []reports.File) func(io.Writer) error {
	return func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for _, f := range files {
			entry, err := archive.CreateHeader(&zip.FileHeader{Name: "backtest-report/" + f.Name, Method: zip.Deflate, Modified: time.Now()})
			if err != nil {
				return err
			}
			if err := f.Write(entry); err != nil {
				return err
			}
		}
		return archive.Close()
	}
}
