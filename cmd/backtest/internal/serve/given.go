package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/job"
)

// give takes in the files that the command line names. In the Spec, a folder gives way to its
// files, so that each can be seen and put to its own use.
func (s *fileStore) give(ctx context.Context, spec *job.Spec, guessRoles bool) error {
	s.giveSideFiles(*spec)
	var given []file
	for _, path := range pricesOf(*spec) {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		case info.IsDir():
			for _, inside := range filesIn(ctx, path, spec.MaxCells) {
				given = append(given, file{Name: inside, path: inside})
			}
		case !info.Mode().IsRegular():
			return fmt.Errorf("%s: serve reads a file many times, so it cannot take a pipe; save it first", path)
		case guessRoles:
			given = append(given, file{Name: path, path: path})
		default:
			given = append(given, file{Name: path, path: path, Role: pricesRole})
		}
	}
	parallel.Each(len(given), func(k int) {
		if given[k].Role == "" {
			given[k].Role = guessRole(ctx, given[k].path, spec.MaxCells)
		}
	})
	spec.Files = nil
	for _, f := range given {
		spec.Files = append(spec.Files, f.Name)
		s.addGiven(f)
	}
	s.shortNames = shortNames(s.files)
	return ctx.Err()
}

func (s *fileStore) addGiven(f file) {
	if !slices.ContainsFunc(s.files, func(other file) bool { return other.Name == f.Name }) {
		s.files = append(s.files, f)
	}
}

// giveSideFiles takes in the files that a Spec names beside its prices.
func (s *fileStore) giveSideFiles(spec job.Spec) {
	var add renamer = func(path string) (string, error) {
		if info, err := os.Stat(path); err != nil || info.IsDir() {
			return "", errUnknown
		}
		s.addGiven(file{Name: path, path: path})
		return path, nil
	}
	for _, written := range sideFilesOf(spec) {
		_, _ = add.withColumn("", written) // what is no file is a rate or a name, or gets its error on the page
	}
}

// pricesOf lists a Spec's Files, or without any those with settings of their own that nothing else names.
func pricesOf(spec job.Spec) (paths []string) {
	if len(spec.Files) > 0 {
		return spec.Files
	}
	beside := sideFilesOf(spec)
	for _, f := range spec.FileSettings {
		isIt := func(written string) bool { return written == f.Path || strings.HasPrefix(written, f.Path+":") }
		if !slices.ContainsFunc(beside, isIt) {
			paths = append(paths, f.Path)
		}
	}
	return paths
}

func shortNames(files []file) *strings.Replacer {
	var pairs []string
	longestFirst := func(a, b file) int { return cmp.Compare(len(b.path), len(a.path)) }
	for _, f := range slices.SortedFunc(slices.Values(files), longestFirst) {
		pairs = append(pairs, f.path, filepath.Base(f.path))
	}
	return strings.NewReplacer(pairs...)
}

// tableName finds a file that may hold a table. page/drop.js has the same list.
var tableName = regexp.MustCompile(`(?i)^[^.~].*\.(csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls|parquet|gz|zip|json|jsonl|ndjson|mat)$`)

// filesIn lists the files that the reader takes from a folder. If it cannot read them together,
// it lists all that may be tables, and the page tells which is at fault.
func filesIn(ctx context.Context, folder string, maxCells int) (paths []string) {
	if m, err := data.Load(ctx, []string{folder}, data.Options{MaxCells: maxCells}); err == nil {
		for _, source := range m.Sources {
			paths = append(paths, source.Name)
		}
		return slices.Compact(paths)
	}
	entries, _ := os.ReadDir(folder) // the page shows the error beside the folder
	for _, entry := range entries {
		if !entry.IsDir() && tableName.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	if paths == nil {
		return []string{folder}
	}
	return paths
}

const pricesRole = "prices"

// roles are the page's names for what a file holds. Most are the key of the field that takes it.
var roles = map[data.Content]string{
	data.AssetContent: pricesRole, data.YieldContent: "risk-free", data.PriceIndexContent: "inflation",
	data.ExchangeContent: "rates", data.FactorContent: "factors", data.HoldingsContent: "holdings",
	data.AccountContent: account,
}

// guessRole says what a file seems meant for, which the page shows and lets the user change. It is
// empty if the file is no table.
func guessRole(ctx context.Context, path string, maxCells int) string {
	const mostBesidePrices = 8 << 20 // in bytes: a larger file is not read once more to learn what it is
	if info, err := os.Stat(path); err != nil || info.IsDir() || info.Size() > mostBesidePrices {
		return pricesRole
	}
	identity, _ := data.Identify(ctx, path, data.Options{MaxCells: maxCells}) // reading it gives the error
	return roles[identity.Content]
}
