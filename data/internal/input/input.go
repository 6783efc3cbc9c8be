// Package input finds the files that paths name, and takes each through the reader's first four stages.
package input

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
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Source tells how one file was read, as that of package data does.
type Source struct {
	Name, Format, Layout, Reasons, Column string
	Kind                                  series.Kind
	Evidence                              string
	Rows                                  int
	SHA256                                string
	PlainClose                            bool
}

// File is a file to read.
type File struct {
	// Name appears in messages, and Stem names the asset if the file does not.
	Name, Stem string
	// Reader is nil for a path.
	Reader io.Reader
	// parts are the files of a Parquet table that is stored as the folder of that name.
	parts []string
}

const standardInput = "standard input"

// At is the file at a path, or the standard input for "-".
func At(path string, stdin io.Reader) File {
	if path == "-" {
		if stdin == nil {
			stdin = os.Stdin
		}
		return File{Name: standardInput, Stem: "stdin", Reader: stdin}
	}
	stem := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(stem), ".gz") {
		stem = stem[:len(stem)-len(".gz")]
	}
	if bare := strings.TrimSuffix(stem, filepath.Ext(stem)); bare != "" {
		stem = bare
	}
	return File{Name: path, Stem: strings.ToValidUTF8(stem, "?")}
}

// Errorf is an error or a warning about a file.
func Errorf(file, format string, args ...any) *message.Message {
	return message.InFile(file, message.New(format, args...))
}

// Open runs the first stage.
func (in File) Open(ctx context.Context, encoding string) (file *source.File, err error) {
	switch {
	case in.Reader != nil:
		file, err = source.FromReader(ctx, in.Reader, encoding)
	case in.parts != nil:
		file = source.OpenParts(ctx, in.Name, in.parts)
	default:
		file, err = source.Open(ctx, in.Name, encoding)
	}
	if err != nil {
		return nil, message.InFile(in.Name, err)
	}
	return file, nil
}

// Read runs the first four stages.
func (in File) Read(ctx context.Context, o Options, options table.Options) ([]*table.Table, []Source, error) {
	file, err := in.Open(ctx, o.EncodingOf(in))
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	file.MaxValues = options.MaxCells
	tables, err := table.Read(file, options)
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
	var sources []Source
	for _, t := range tables {
		sources = append(sources, Source{
			Name: in.Name, Format: describe(t.Format), Layout: string(t.Layout.Shape),
			Reasons: strings.Join(t.Layout.Evidence, "; "),
			Column:  t.Layout.Field, Rows: t.Rows(), SHA256: checksum,
		})
	}
	return tables, sources, err
}

// warnOfSideTables names the tables of a JSON or MATLAB file that were not read.
func warnOfSideTables(t *table.Table, names []string) {
	if !slices.Contains(names, t.Format.Sheet) {
		t.Warnf("read its largest table, %s, and left out %s (%s chooses one)",
			text.Quote(t.Format.Sheet), text.List(names), message.Setting("Sheet"))
	}
}

// ReadPlain reads a file's one table, with every column as it is.
func (in File) ReadPlain(ctx context.Context, o Options) (*table.Table, Source, error) {
	options := o.For(in)
	options.Plain, options.Wanted = true, o.Wanted()
	tables, sources, err := in.Read(ctx, o, options)
	if err != nil {
		return nil, Source{}, err
	}
	t := tables[0]
	if len(tables) > 1 {
		t.Warnf("read sheet %s only (%s)", text.Quote(t.Format.Sheet), message.Setting("Sheet"))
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
