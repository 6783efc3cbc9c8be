package data

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
)

// SideFile is a file that goes beside the market, such as one of rates, and so holds no asset.
type SideFile struct {
	Path string
	// Column, if set, is the only one that is left out of the market.
	Column string
}

// is reports whether a path leads to the side file, however it is spelt.
func (s SideFile) is(path string) bool {
	own, err := os.Stat(s.Path)
	if err != nil {
		return false
	}
	other, err := os.Stat(path)
	return err == nil && os.SameFile(own, other)
}

// withoutSideFiles leaves out the inputs that are side files as a whole.
func (o Options) withoutSideFiles(inputs []input) ([]input, error) {
	first := inputs[0].name
	inputs = slices.DeleteFunc(inputs, func(in input) bool {
		return in.reader == nil && slices.ContainsFunc(o.SideFiles, func(s SideFile) bool { return s.Column == "" && s.is(in.name) })
	})
	if len(inputs) == 0 {
		return nil, noAssetsBeside(first)
	}
	return inputs, nil
}

func noAssetsBeside(path string) error {
	return fmt.Errorf("%s: is also named as a file beside the prices, which leaves no asset; give the prices too, or name one of its columns, as in %[1]s:COLUMN", path)
}

// dropSideColumns leaves out a table's columns that are named as side files.
func (j *joiner) dropSideColumns(t *table.Table) {
	for _, side := range j.SideFiles {
		if side.Column == "" || len(t.Names) == 0 || !side.is(t.File) {
			continue
		}
		// A file of one asset is named for the file, and not for the field that is read.
		isItsField := t.Layout.Shape == layout.Single && strings.Contains(strings.ToLower(t.Layout.Field), strings.ToLower(side.Column))
		keep := make([]bool, len(t.Names))
		for i, name := range t.Names {
			keep[i] = !isItsField && !strings.EqualFold(name, side.Column)
		}
		t.Keep(keep)
		t.Offered = slices.DeleteFunc(slices.Clone(t.Offered), func(name string) bool { return strings.EqualFold(name, side.Column) })
		if len(t.Names) == 0 {
			j.emptied = t.File
		}
	}
}
