package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/job"
)

// give takes in the files that the command line names. In the Spec, a folder gives way to its
// files, so that each can be seen and put to its own use.
func (s *fileStore) give(ctx context.Context, spec *job.Spec) error {
	var paths []string
	for _, path := range spec.Files {
		info, err := os.Stat(path)
		if err != nil {
			return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		if !info.IsDir() && !info.Mode().IsRegular() {
			return fmt.Errorf("%s: serve reads a file many times, so it cannot take a pipe; save it first", path)
		}
		if !info.IsDir() {
			paths = append(paths, path)
			s.put(file{Name: path, path: path})
			continue
		}
		for _, inside := range filesIn(ctx, path, spec.MaxCells) {
			paths = append(paths, inside)
			s.put(file{Name: inside, path: inside, Role: guessRole(inside)})
		}
	}
	spec.Files = paths
	for c := range allControls() {
		for _, written := range namedFiles(c, reflect.ValueOf(*spec).FieldByName(c.Field)) {
			s.giveSideFile(written, c.Key)
		}
	}
	return ctx.Err()
}

// namedFiles returns those values of a field that may be files.
func namedFiles(c control, field reflect.Value) []string {
	switch c.Kind {
	case setting.FileList:
		return field.Interface().([]string)
	case setting.OneFile, setting.RateOrFile, setting.Benchmark:
		return []string{field.String()}
	}
	return nil
}

// giveSideFile takes in the file of FILE or FILE:COLUMN, if there is one.
func (s *fileStore) giveSideFile(written, role string) {
	for end := len(written); end > 0; end = strings.LastIndex(written[:end], ":") {
		path := written[:end]
		if info, err := os.Stat(path); err != nil || info.IsDir() {
			continue
		}
		if s.index(path) < 0 {
			s.put(file{Name: path, path: path, Role: role})
		}
		return
	}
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

// roleSigns tell a file's use from its name or its header. The first that fits counts.
var roleSigns = []struct {
	role string
	sign *regexp.Regexp
}{
	{"risk-free", regexp.MustCompile(`(?i)\b(DTB\d\w*|TB\dMS|DGS\d\w*|FEDFUNDS|SOFR|IRX|risk.?free)\b`)},
	{"inflation", regexp.MustCompile(`(?i)\b(CPIAUC(SL|NS)|CPIH?|PCEPI|HICP|inflation)\b`)},
	{"rates", regexp.MustCompile(`\b(DEX[A-Z]{4}|eurofxref|[A-Z]{3,6}=X)\b`)},
}

var (
	holdingsName = regexp.MustCompile(`(?i)(\b|_)(positions|holdings)(\b|_)`)
	assetHeader  = regexp.MustCompile(`(?i)\b(symbol|ticker|asset)\b`)
	amountHeader = regexp.MustCompile(`(?i)\b(quantity|qty|shares|value)\b`)
	historyWord  = regexp.MustCompile(`(?i)(^|[,;\t])"?(date|time\w*|period|month|year)"?([,;\t]|$)|\b(close|histor\w*)\b`)
)

// guessRole says what a file seems meant for, which the page shows and lets the user change. It
// is the key of a field, or empty for prices.
func guessRole(path string) string {
	name, lines := filepath.Base(path), firstLines(path)
	header := lines[0]
	for _, r := range roleSigns {
		if isOneSeries := strings.Count(header, ",") == 1; r.sign.MatchString(name) || isOneSeries && r.sign.MatchString(header) {
			return r.role
		}
	}
	listsHoldings := func(line string) bool {
		return assetHeader.MatchString(line) && amountHeader.MatchString(line) && !historyWord.MatchString(line)
	}
	calledHoldings := holdingsName.MatchString(name) && !historyWord.MatchString(name) && !historyWord.MatchString(header)
	if calledHoldings || slices.ContainsFunc(lines, listsHoldings) {
		return "holdings"
	}
	return ""
}

// firstLines has one line at least, which may be empty.
func firstLines(path string) []string {
	const mostBytes, mostLines = 4096, 8
	f, err := os.Open(path)
	if err != nil {
		return []string{""}
	}
	defer func() { _ = f.Close() }()                    // it was only read
	head, _ := io.ReadAll(io.LimitReader(f, mostBytes)) // what could be read will do
	lines := strings.Split(strings.ReplaceAll(string(head), "\r", ""), "\n")
	return lines[:min(len(lines), mostLines)]
}
