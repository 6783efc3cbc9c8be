package join

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
)

// withoutSideFiles leaves out the inputs that are side files as a whole.
func (o Options) withoutSideFiles(inputs []input.File) ([]input.File, error) {
	first := inputs[0].Name
	inputs = slices.DeleteFunc(inputs, func(in input.File) bool {
		isWhole := func(s input.SideFile) bool { return s.Column == "" && s.Is(in.Name) }
		return in.Reader == nil && slices.ContainsFunc(o.SideFiles, isWhole)
	})
	if len(inputs) == 0 {
		return nil, noAssetsBeside(first)
	}
	return inputs, nil
}

func noAssetsBeside(path string) error {
	return input.Errorf(path, "is also named as a file beside the prices, which leaves no asset; give the prices too, "+
		"or name one of its columns, as in %s:COLUMN", path)
}

// dropSideColumns leaves out a table's columns that are named as side files.
func (j *joiner) dropSideColumns(t *table.Table) {
	for _, file := range j.SideFiles {
		if file.Column == "" || len(t.Names) == 0 || !file.Is(t.File) {
			continue
		}
		// A file of one asset is named for the file, and not for the field that is read.
		isItsField := t.Layout.Shape == layout.Single &&
			strings.Contains(strings.ToLower(t.Layout.Field), strings.ToLower(file.Column))
		keep := make([]bool, len(t.Names))
		for i, name := range t.Names {
			keep[i] = !isItsField && !strings.EqualFold(name, file.Column)
		}
		t.Keep(keep)
		isItsName := func(name string) bool { return strings.EqualFold(name, file.Column) }
		t.Offered = slices.DeleteFunc(slices.Clone(t.Offered), isItsName)
		if len(t.Names) == 0 {
			j.emptied = t.File
		}
	}
}
