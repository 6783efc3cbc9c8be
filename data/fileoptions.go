package data

import (
	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/series"
)

// FileOptions say how one file is read. It may hold prices, or go beside them.
type FileOptions struct {
	// Path is the file, however it is spelt, or the name given to [Read]. A folder stands for
	// those of its files that have no options of their own.
	Path string
	// Name replaces the name of the file's one asset.
	Name string

	// Each of these, if it is set, replaces that of the [Options].

	Kind                               Kind
	Column, DateColumn, IDColumn       string
	HeaderRow                          int
	DateFormat, Encoding, Table, Sheet string
	DateOrder                          DateOrder
	Decimal                            byte
	UnitCosts                          string
}

// alone are the options that the file would need if it were read by itself.
func (f FileOptions) alone() Options {
	return Options{
		Kind: f.Kind, Column: f.Column, DateColumn: f.DateColumn, IDColumn: f.IDColumn, HeaderRow: f.HeaderRow,
		DateFormat: f.DateFormat, Encoding: f.Encoding, Table: f.Table, Sheet: f.Sheet, DateOrder: f.DateOrder,
		Decimal: f.Decimal, UnitCosts: f.UnitCosts,
	}
}

func (f FileOptions) plain() input.FileOptions {
	return input.FileOptions{
		Path: f.Path, Name: f.Name, Kind: series.Kind(f.Kind), Tables: f.alone().plain().Tables,
		Encoding: f.Encoding, UnitCosts: f.UnitCosts,
	}
}
