package data

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/data/internal/table"
)

// Source tells how one file was read. Its words are for people, and may change.
type Source struct {
	Name   string
	Format string // the encoding, separator, decimal mark and date order
	Layout string
	Column string // the field that was read, if the file has several
	Kind   Kind
	// Evidence is why the values were taken for that kind.
	Evidence string
	Rows     int
	SHA256   string
	// Synthetic is set for the built-in sample.
	Synthetic bool
}

// input is a file to read.
type input struct {
	name, stem string
	reader     io.Reader // nil for a path
}

var tableExtensions = []string{".csv", ".tsv", ".txt", ".tab", ".dat", ".prn", ".xlsx", ".xlsm", ".gz", ".zip"}

func inputAt(path string, stdin io.Reader) input {
	if path == "-" {
		if stdin == nil {
			stdin = os.Stdin
		}
		return input{name: "standard input", stem: "stdin", reader: stdin}
	}
	stem := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(stem), ".gz") {
		stem = stem[:len(stem)-len(".gz")]
	}
	if bare := strings.TrimSuffix(stem, filepath.Ext(stem)); bare != "" {
		stem = bare
	}
	return input{name: path, stem: strings.ToValidUTF8(stem, "?")}
}

// expand replaces each folder by the tables in it.
func expand(paths []string, stdin io.Reader) (inputs []input, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() || path == "-" {
			inputs = append(inputs, inputAt(path, stdin))
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		before := len(inputs)
		for _, entry := range entries {
			name := strings.ToLower(entry.Name())
			aside := slices.ContainsFunc([]string{".", "~$", "readme", "license"}, func(p string) bool { return strings.HasPrefix(name, p) })
			if !entry.IsDir() && !aside && slices.Contains(tableExtensions, filepath.Ext(name)) {
				inputs = append(inputs, inputAt(filepath.Join(path, entry.Name()), nil))
			}
		}
		if len(inputs) == before {
			return nil, fmt.Errorf("%s: the folder has no file ending in %s", path, strings.Join(tableExtensions, ", "))
		}
	}
	return inputs, nil
}

func (in input) open() (file *source.File, err error) {
	if in.reader != nil {
		file, err = source.FromReader(in.reader)
	} else {
		file, err = source.Open(in.name)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	return file, nil
}

// read runs the first three stages.
func (in input) read(ctx context.Context, o Options, plain bool, clock *calendar.Clock) (*table.Table, Source, error) {
	file, err := in.open()
	if err != nil {
		return nil, Source{}, err
	}
	defer file.Close()
	options := o.forFile(in.name, in.stem)
	options.Plain, options.Clock = plain, clock
	t, err := table.Read(ctx, file, options)
	if err != nil {
		return nil, Source{}, err
	}
	s := Source{Name: in.name, Format: describe(t.Format), Layout: string(t.Shape), Column: t.Column, Rows: t.Rows()}
	if o.Checksums {
		s.SHA256, err = file.SHA256()
	}
	return t, s, err
}

func describe(f table.Format) string {
	parts := []string{f.Encoding}
	if f.Sheet != "" {
		parts = append(parts, "sheet "+f.Sheet)
	}
	switch f.Separator {
	case cell.None:
	case cell.Spaces:
		parts = append(parts, "separated by spaces")
	case '\t':
		parts = append(parts, "separated by tabs")
	default:
		parts = append(parts, fmt.Sprintf("separated by %q", f.Separator))
	}
	if f.Mark == parse.Comma {
		parts = append(parts, "decimal comma")
	}
	if f.Order != "" {
		parts = append(parts, "dates "+string(f.Order))
	}
	return strings.Join(parts, ", ")
}
