package layout

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// PassedOverAsEmpty lists the columns that a layout does not read, and in which an asset may yet start
// after the sample. Those that do are the sample's Late ones, and the layout is detected again.
func (s Sample) PassedOverAsEmpty(l *Layout) (columns []int) {
	if l.Shape != Wide && l.Shape != Single {
		return nil
	}
	for i, name := range l.Names {
		isTrailing := name == "" && !slices.ContainsFunc(l.Names[i:], func(later string) bool { return later != "" })
		if l.Roles[i] == Unused && !isTrailing && lookup(name) == unknown && s.usual(i) == parse.Missing {
			columns = append(columns, i)
		}
	}
	return columns
}
