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
	"github.com/bsm-backtest/backtest/internal/outdir"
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
}

var tableExtensions = []string{".csv", ".tsv", ".txt", ".tab", ".dat", ".prn", ".xlsx", ".xlsm", ".parquet", ".gz", ".zip"}

// isTable reports whether a file in a folder is one to read. Of those called .xls or .xml,
// only workbooks in Excel's XML format are.
func isTable(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	if slices.ContainsFunc([]string{".", "~$", "readme", "license"}, func(p string) bool { return strings.HasPrefix(name, p) }) {
		return false
	}
	if extension := filepath.Ext(name); extension != ".xls" && extension != ".xml" {
		return slices.Contains(tableExtensions, extension)
	}
	file, err := source.Open(context.Background(), path, "")
	if err != nil {
		return false
	}
	defer file.Close()
	return file.Container == source.XMLWorkbook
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

// expand replaces each folder by the tables in it, but for those that a report wrote.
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
		before, written := len(inputs), outdir.Written(path)
		for _, entry := range entries {
			if file := filepath.Join(path, entry.Name()); !entry.IsDir() && isTable(file) && !slices.Contains(written, entry.Name()) {
				inputs = append(inputs, inputAt(file, nil))
			}
		}
		if len(inputs) == before && len(written) > 0 {
			return nil, fmt.Errorf("%s: the folder has only a report; to read one of its files, name it", path)
		} else if len(inputs) == before {
			return nil, fmt.Errorf("%s: the folder has no file ending in %s", path, strings.Join(tableExtensions, ", "))
		}
	}
	return inputs, nil
}

func (in input) open(ctx context.Context, encoding string) (file *source.File, err error) {
	if in.reader != nil {
		file, err = source.FromReader(ctx, in.reader, encoding)
	} else {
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
	if tables, err = table.Read(file, options); err != nil {
		return nil, nil, err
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
