package serve

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/shell"
	"github.com/bsm-backtest/backtest/internal/value"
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
	// NeedsTOML is set if the command reads the TOML, since no flag names a portfolio or one file's settings.
	NeedsTOML bool `json:"needsTOML"`
}

func (s *Server) serveRecipe(w http.ResponseWriter, _ *http.Request, asked request, allowed job.Spec) {
	var toml strings.Builder
	_, err := allowed.Output() // which checks every value
	if err == nil {
		err = asked.WriteTOML(&toml)
	}
	if err != nil {
		s.writeProblem(w, err, asked.Spec)
		return
	}
	words := commandOf(asked.Spec)
	writeJSON(w, http.StatusOK, recipe{shell.Users().Line(words), toml.String(), slices.Equal(words, configCommand)})
}

var configCommand = []string{"backtest", message.Flags.Sprintf("%s", message.Setting("Config")), tomlName}

// commandOf is the words of a command that asks for a Spec.
func commandOf(spec job.Spec) []string {
	if spec.Command != job.Next { // a config file may have the settings of orders all the same
		for _, s := range setting.Orders.Settings {
			setting.FieldIn(&spec, s).SetZero()
		}
	}
	spec = withGeneralSettings(spec)
	arguments, noFlags := spec.Arguments()
	if noFlags != nil {
		return configCommand
	}
	return append([]string{"backtest"}, arguments...)
}

// withGeneralSettings moves the files' own settings into the Spec's, if they are the same for every file.
func withGeneralSettings(spec job.Spec) job.Spec {
	mayBeFile := func(written string) bool {
		return filepath.Ext(written) != "" && math.IsNaN(value.ParseRate(written))
	}
	readsOthers := slices.ContainsFunc(sideFilesOf(spec), mayBeFile)
	if len(spec.FileSettings) == 0 || len(spec.FileSettings) != len(spec.Files) || readsOthers {
		return spec
	}
	shared := spec.FileSettings[0]
	for _, f := range spec.FileSettings {
		if shared.Path = f.Path; f != shared || f.Name != "" || !slices.Contains(spec.Files, f.Path) {
			return spec
		}
	}
	for _, s := range setting.OfFile {
		if s.OfReader {
			setting.FieldIn(&spec, s).Set(setting.FieldIn(&shared, s))
		}
	}
	spec.FileSettings = nil
	return spec
}

// serveDownload serves one of a result's files, or all of them in an archive.
func (s *Server) serveDownload(w http.ResponseWriter, r *http.Request, asked request, allowed job.Spec) {
	var content bytes.Buffer
	err := s.survive(func() error {
		files, err := s.filesOf(r.Context(), r.URL.Query().Get("report"), asked.Spec, allowed)
		if err != nil {
			return err
		}
		files = append(files, reports.File{Name: archiveName, Write: archiveOf(files)})
		at := slices.IndexFunc(files, func(f reports.File) bool { return f.Name == r.PathValue("name") })
		if at < 0 {
			return errors.New("this result has no such file")
		}
		return files[at].Write(&content)
	})
	if err != nil {
		s.writeProblem(w, err, asked.Spec)
		return
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	_, _ = content.WriteTo(w) // the browser has gone
}

// filesOf lists the files that the command would write, and the TOML. It runs the Spec, unless the
// report of that ID is still kept.
func (s *Server) filesOf(ctx context.Context, id string, asked, allowed job.Spec) ([]reports.File, error) {
	output, err := allowed.Output()
	if err != nil {
		return nil, err
	}
	_, view := s.results.find(id)
	if view == nil {
		fill := func(report *reports.Run) error {
			s.curves.fill(report, allowed)
			return nil
		}
		result, err := s.runJob(ctx, job.Runner{CommandLine: commandOf(asked), BeforeCurves: fill}, allowed)
		if err != nil {
			return nil, err
		}
		view = result.Report
	}
	files, err := view.FilesFor(output)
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
	return append(files, reports.File{Name: tomlName, Write: asked.WriteTOML}), err
}

func archiveOf(files []reports.File) func(io.Writer) error {
	return func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for _, f := range files {
			header := &zip.FileHeader{Name: "backtest-report/" + f.Name, Method: zip.Deflate, Modified: time.Now()}
			entry, err := archive.CreateHeader(header)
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
