package input

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
)

// FileOptions are those of package data. What is set in them replaces the general option.
type FileOptions struct {
	Path, Name          string
	Kind                series.Kind
	Tables              table.Options
	Encoding, UnitCosts string
}

// Own returns the options that were given for a file, or else for its folder. They are zero if there are none.
func (o Options) Own(in File) FileOptions {
	for _, isFor := range []func(FileOptions) bool{
		func(f FileOptions) bool { return filepath.Clean(f.Path) == filepath.Clean(in.Name) },
		func(f FileOptions) bool { return f.Path == "-" && in.Name == standardInput },
		func(f FileOptions) bool { return in.Reader == nil && sameFile(f.Path, in.Name) },
		func(f FileOptions) bool { return in.Reader == nil && sameFile(f.Path, filepath.Dir(in.Name)) },
	} {
		if at := slices.IndexFunc(o.Files, isFor); at >= 0 {
			return o.Files[at]
		}
	}
	return FileOptions{}
}

// EncodingOf is the encoding that was given for a file, or else for all.
func (o Options) EncodingOf(in File) string { return cmp.Or(o.Own(in).Encoding, o.Encoding) }

// over returns the general options of the tables, with the file's own in their place.
func (f FileOptions) over(t table.Options) table.Options {
	own := f.Tables
	if own.Order != "" || own.DateFormat != "" { // the two answer one question
		t.Order, t.DateFormat = own.Order, own.DateFormat
	}
	t.Column, t.DateColumn = cmp.Or(own.Column, t.Column), cmp.Or(own.DateColumn, t.DateColumn)
	t.IDColumn, t.HeaderRow = cmp.Or(own.IDColumn, t.IDColumn), cmp.Or(own.HeaderRow, t.HeaderRow)
	t.Table, t.Sheet, t.Mark = cmp.Or(own.Table, t.Table), cmp.Or(own.Sheet, t.Sheet), cmp.Or(own.Mark, t.Mark)
	return t
}

// HasMoreThanSpelling reports whether anything is set but the encoding and the decimal mark.
func (f FileOptions) HasMoreThanSpelling() bool {
	t := f.Tables
	return t.HeaderRow != 0 || cmp.Or(f.Name, string(f.Kind), f.UnitCosts, t.Column, t.DateColumn, t.IDColumn,
		string(t.DateFormat), t.Table, t.Sheet, string(t.Order)) != ""
}
