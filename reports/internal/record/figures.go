package record

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// figurePaths has where each of a row's figures lies in a [rowJSON], under its name.
var figurePaths = sync.OnceValue(func() map[string][]int {
	paths := map[string][]int{}
	addFigures(paths, reflect.TypeFor[rowJSON](), "", nil)
	return paths
})

// notFigures are the parts of a row whose numbers are not figures of the whole run.
var notFigures = []reflect.Type{reflect.TypeFor[termsJSON](), reflect.TypeFor[replayRecord]()}

// addFigures finds the numbers in a struct. One that is a column of CSV has that name. Any other has
// its name in the JSON, after those of the objects around it.
func addFigures(paths map[string][]int, in reflect.Type, prefix string, path []int) {
	for f := range in.Fields() {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		held, at := f.Type, slices.Concat(path, f.Index)
		if held.Kind() == reflect.Pointer {
			held = held.Elem()
		}
		switch column := f.Tag.Get("csv"); {
		case held == reflect.TypeFor[number]() && column != "" && column != "-":
			paths[column] = at
		case held == reflect.TypeFor[number]():
			paths[prefix+name] = at
		case held.Kind() != reflect.Struct || slices.Contains(notFigures, held):
		case name == "":
			addFigures(paths, held, prefix, at)
		default:
			addFigures(paths, held, prefix+name+"_", at)
		}
	}
}

// FigureNames lists the numbers that a row of the main report has, in alphabetical order.
func FigureNames() []string { return slices.Sorted(maps.Keys(figurePaths())) }

// Figure is the number of one of those names. It is NaN if the row has none.
func Figure(v *view.Run, run *portfolio.Run, name string) float64 {
	found, err := reflect.ValueOf(newRow(v, run)).FieldByIndexErr(figurePaths()[name])
	if err != nil || found.Kind() == reflect.Pointer && found.IsNil() {
		return math.NaN()
	}
	return reflect.Indirect(found).Float()
}
