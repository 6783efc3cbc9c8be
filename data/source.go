package data

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Source tells how one file was read. Its words are for people, and may change.
type Source struct {
	Name   string
	Format string // the encoding, separator, decimal mark and date order
	Layout string
	// Reasons is the evidence for the layout.
	Reasons string
	Column  string // the field that was read, if the file has several
	Kind    Kind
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
	// parts are the files of a Parquet table that is stored as the folder of that name.
	parts []string
}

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

func (in input) open(ctx context.Context, encoding string) (file *source.File, err error) {
	switch {
	case in.reader != nil:
		file, err = source.FromReader(ctx, in.reader, encoding)
	case in.parts != nil:
		file = source.OpenParts(ctx, in.name, in.parts)
	default:
		file, err = source.Open(ctx, in.name, encoding)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	return file, nil
}

// read runs the first four stages.
func (in input) read(ctx context.Context, o Options, options table.Options) (tables []*table.Table, sources []Source, err error) {
	file, err := in.open(ctx, o.Encoding)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	file.MaxValues = options.MaxCells
	tables, err = table.Read(file, options)
	if err != nil {
		return nil, nil, err
	}
	if len(file.SideTables) > 0 && options.Sheet == "" {
		warnOfSideTables(tables[0], file.SideTables)
	}
	checksum := ""
	if o.Checksums {
		checksum, err = file.SHA256()
	}
	for _, t := range tables {
		sources = append(sources, Source{
			Name: in.name, Format: describe(t.Format), Layout: string(t.Layout.Shape), Reasons: strings.Join(t.Layout.Evidence, "; "),
			Column: t.Layout.Field, Rows: t.Rows(), SHA256: checksum,
		})
	}
	return tables, sources, err
}

// warnOfSideTables names the tables of a JSON or MATLAB file that were not read.
func warnOfSideTables(t *table.Table, names []string) {
	if !slices.Contains(names, t.Format.Sheet) {
		t.Warnf("read its largest table, %s, and left out %s (--sheet chooses one)", text.Quote(t.Format.Sheet), text.List(names))
	}
}

// readPlain reads a file's one table, with every column as it is.
func (in input) readPlain(ctx context.Context, o Options) (*table.Table, Source, error) {
	options := o.forFile(in.name, in.stem)
	options.Plain, options.Wanted = true, o.wanted()
	tables, sources, err := in.read(ctx, o, options)
	if err != nil {
		return nil, Source{}, err
	}
	t := tables[0]
	if len(tables) > 1 {
		t.Warnf("read sheet %s only (--sheet)", text.Quote(t.Format.Sheet))
	}
	return t, sources[0], nil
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
