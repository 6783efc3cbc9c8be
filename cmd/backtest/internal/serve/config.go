package serve

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/job"
)

// droppedConfig is a TOML file that was dropped, and the names of the tab's files.
type droppedConfig struct {
	Name  string   `json:"name"`
	Text  string   `json:"text"`
	Files []string `json:"files"`
}

// serveConfig answers with the Spec of a dropped TOML file, in which each file has the tab's name for it.
func (s *Server) serveConfig(w http.ResponseWriter, r *http.Request) {
	var config droppedConfig
	var spec job.Spec
	err := decode(w, r, &config)
	if err == nil {
		spec, err = config.spec()
	}
	if err != nil {
		writeJSON(w, http.StatusBadRequest, event{Problem: &problem{
			Message: sentence(s.inPageWords(err, message.Place{File: message.PlaceOf(err).File})),
		}})
		return
	}
	writeJSON(w, http.StatusOK, spec)
}

func (c droppedConfig) spec() (job.Spec, error) {
	dir, err := os.MkdirTemp("", "backtest-")
	if err != nil {
		return job.Spec{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // it holds nothing but the settings
	spec, err := c.readIn(dir)
	if err != nil {
		return spec, err
	}
	spec = WithoutOutputs(spec)
	spec.MaxCells = 0 // only the command line sets the reader's limit
	if err := checkRequest(spec); err != nil {
		return spec, err
	}
	written := func(path string) string {
		return filepath.ToSlash(strings.TrimPrefix(path, dir+string(filepath.Separator)))
	}
	prices := pricesOf(spec)
	spec.Files = nil
	for _, path := range prices {
		spec.Files = append(spec.Files, c.expand(written(path))...)
	}
	var own []job.File
	for _, f := range spec.FileSettings {
		for _, f.Path = range c.expand(written(f.Path)) {
			own = append(own, f)
		}
	}
	spec.FileSettings = own
	var rename renamer = func(path string) (string, error) { return c.find(written(path)) }
	if benchmark, err := rename.withColumn("Benchmark", spec.Benchmark); err == nil {
		spec.Benchmark = benchmark
	}
	spec, err = renameFiles(spec, rename)
	if errors.Is(err, errUnknown) {
		hidden := strings.ReplaceAll(labels.Text(err), dir+string(filepath.Separator), "")
		return spec, fmt.Errorf("%s; drop the settings together with their files", hidden)
	}
	return spec, err
}

// readIn reads the settings in a folder that has an empty file for each of the tab's, since a rate is told
// from a file by looking for it.
func (c droppedConfig) readIn(dir string) (spec job.Spec, _ error) {
	for _, name := range c.Files {
		for _, alias := range []string{name, strings.TrimPrefix(name, path.Dir(c.Name)+"/"), filepath.Base(name)} {
			if local, err := localPath(alias); err == nil { // where one cannot be made, the reading says so
				_ = os.MkdirAll(filepath.Dir(filepath.Join(dir, local)), 0o700)
				_ = os.WriteFile(filepath.Join(dir, local), nil, 0o600)
			}
		}
	}
	settings := filepath.Join(dir, tomlName)
	if err := os.WriteFile(settings, []byte(c.Text), 0o600); err != nil {
		return spec, err
	}
	err := spec.ReadTOML(settings)
	if field := message.PlaceOf(err).Setting; field.Row().Page.Kind == setting.RateOrFile {
		return spec, refuseRate(field) // as for a file that exists, and is not the tab's
	}
	return spec, err
}

// find returns the tab's name for a file that the settings name. Its folder may differ, if only one file has its name.
func (c droppedConfig) find(written string) (string, error) {
	var namesakes []string
	for _, name := range c.Files {
		if slashed := filepath.ToSlash(name); slashed == written || slashed == path.Join(path.Dir(c.Name), written) {
			return name, nil
		} else if path.Base(slashed) == path.Base(written) {
			namesakes = append(namesakes, name)
		}
	}
	if len(namesakes) != 1 {
		return "", errUnknown
	}
	return namesakes[0], nil
}

// expand lists the tab's files in a folder, or those that match a pattern. Any other name stays.
func (c droppedConfig) expand(written string) (names []string) {
	for _, name := range c.Files {
		within := strings.TrimPrefix(filepath.ToSlash(name), path.Dir(c.Name)+"/")
		if matches, _ := path.Match(written, within); matches || path.Dir(within) == path.Clean(written) {
			names = append(names, name)
		}
	}
	if names == nil {
		return []string{written}
	}
	return names
}

// WithoutOutputs leaves out what a config file may hold for the other commands.
func WithoutOutputs(spec job.Spec) job.Spec {
	for _, s := range setting.OfSpec {
		if !s.OnPage() && !setting.ActsOn(s.Field, "serve") {
			setting.FieldIn(&spec, s).SetZero()
		}
	}
	spec.Command, spec.NoReport = "", false // serve writes no files anyway
	return spec
}
