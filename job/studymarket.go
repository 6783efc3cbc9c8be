package job

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/marketcopy"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// studyMarket is a market of a study, which is read once for all its runs.
type studyMarket struct {
	name string
	// files has one path, or none for the sample.
	files    []string
	settings []File
	read     func(ctx context.Context, files []string, options data.Options) (*data.Market, error)

	mu       sync.Mutex
	readings []reading
}

// reading is what some files gave with some options.
type reading struct {
	files   []string
	options data.Options
	market  *data.Market
	err     error
}

// studyMarkets are the Spec's files. A folder that stands alone has a market in each of its files and folders.
func (j *job) studyMarkets() (markets []*studyMarket, _ error) {
	j.placeFileSettings() // each run warns of those that are not read
	paths := j.Files
	if len(paths) == 0 {
		return []*studyMarket{{name: "sample", settings: j.FileSettings, read: j.load}}, nil
	}
	if info, err := os.Stat(paths[0]); err == nil && info.IsDir() && len(paths) == 1 {
		within, err := data.MarketsIn(paths[0])
		if err != nil {
			return nil, err
		}
		if paths = slices.DeleteFunc(within, j.isBesideMarkets); len(paths) == 0 {
			return nil, message.InFile(j.Files[0],
				errors.New("the folder has only files that go beside a market"))
		}
	}
	read := func(ctx context.Context, files []string, options data.Options) (*data.Market, error) {
		options.Checksums = !j.NoReport
		return j.load(ctx, files, options)
	}
	for k, path := range paths {
		isSame := func(earlier string) bool { return earlier == path || sameFile(earlier, path) }
		if slices.ContainsFunc(paths[:k], isSame) {
			return nil, specErrorf("Files", "%s is named twice, and would count twice in the ranks", text.Quote(path))
		}
		m := &studyMarket{name: marketName(path), files: []string{path}, read: read}
		if slices.ContainsFunc(paths, func(other string) bool { return other != path && marketName(other) == m.name }) {
			m.name = filepath.ToSlash(filepath.Clean(path))
		}
		isOfAnother := func(f File) bool { return !f.overlaps(path) && slices.ContainsFunc(paths, f.overlaps) }
		m.settings = slices.DeleteFunc(slices.Clone(j.FileSettings), isOfAnother)
		markets = append(markets, m)
	}
	return markets, nil
}

// isBesideMarkets reports whether the Spec names a file as a benchmark, as rates or the like, or as its output.
func (j *job) isBesideMarkets(path string) bool {
	benchmark, _ := findColumn(j.Benchmark)
	others := []string{benchmark.path, j.UnitCosts, j.completeOutput().Dir}
	for _, f := range j.sideFiles() {
		others = append(others, f.Path)
	}
	return slices.ContainsFunc(others, func(other string) bool { return sameFile(path, other) })
}

// marketName is that of a folder, or of a file without its endings.
func marketName(path string) string {
	if path == "-" {
		return "stdin"
	}
	whole, _ := filepath.Abs(path) // "." is no name
	name := strings.ToValidUTF8(filepath.Base(cmp.Or(whole, path)), "?")
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return name
	}
	bare := strings.TrimSuffix(name, ".gz")
	return cmp.Or(strings.TrimSuffix(bare, filepath.Ext(bare)), name)
}

// specFor is a Spec with this market's files.
func (m *studyMarket) specFor(spec Spec) Spec {
	spec.Files, spec.FileSettings = m.files, m.settings
	return spec
}

// load is a [Runner]'s. It hands out copies.
func (m *studyMarket) load(ctx context.Context, files []string, options data.Options) (*data.Market, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	wanted := reading{files: files, options: options}
	wanted.options.Progress, wanted.options.Stdin = nil, nil
	at := slices.IndexFunc(m.readings, func(r reading) bool {
		return slices.Equal(r.files, files) && reflect.DeepEqual(r.options, wanted.options)
	})
	if at < 0 {
		wanted.market, wanted.err = m.read(ctx, files, options)
		at, m.readings = len(m.readings), append(m.readings, wanted)
	}
	if err := m.readings[at].err; err != nil {
		return nil, err
	}
	return marketcopy.Of(m.readings[at].market), nil
}

// isUnreadable reports whether the market's own files were at fault, which ends the study.
func (m *studyMarket) isUnreadable() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.ContainsFunc(m.readings, func(r reading) bool { return r.err != nil })
}
