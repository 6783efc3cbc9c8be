package join

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
)

// divideByCosts turns sale prices into the relatives of production cycles, as in
// §6.3 of "Barrier subgradient method".
func divideByCosts(ctx context.Context, sales *table.Table, path string, o Options) (input.Source, error) {
	costs, source, err := input.At(path, o.Stdin).ReadPlain(ctx, o.Options)
	if err != nil {
		return source, err
	}
	source.Kind, source.Evidence = series.Relatives, "the unit costs that divide the sale prices"
	if err := matchCosts(sales, costs); err != nil {
		return source, err
	}
	sales.Warnings = append(sales.Warnings, costs.Warnings...)
	for i, name := range sales.Names {
		k := text.Index(costs.Names, name)
		if len(sales.Names) == 1 {
			k = 0
		}
		for r := range sales.Rows() {
			price, cost := sales.Row(r)[i], costs.Row(r)[k]
			switch {
			case math.IsNaN(cost) && !math.IsNaN(price):
				return source, costs.Errorf(r, k, "the unit cost is missing, though there is a sale price")
			case cost <= 0:
				return source, costs.Errorf(r, k, "the unit cost %v is not positive", cost)
			case price < 0:
				return source, sales.Errorf(r, i, "the sale price %v is negative", price)
			}
			sales.Row(r)[i] = price / cost
		}
	}
	return source, costs.Code()
}

func matchCosts(sales, costs *table.Table) error {
	for _, pair := range [][2]*table.Table{{sales, costs}, {costs, sales}} {
		a, b := pair[0], pair[1]
		for _, name := range a.Names {
			if text.Index(b.Names, name) < 0 && (len(a.Names) != 1 || len(b.Names) != 1) {
				return input.Errorf(b.File, "has no column %s, which %s has; sales and costs need the same products",
					text.Quote(name), a.File)
			}
		}
		for r, time := range a.Times {
			if _, found := slices.BinarySearch(b.Times, time); !found && b.Times != nil {
				return a.Errorf(r, 0, "%s has no row for this date; sales and costs need the same periods", b.File)
			}
		}
	}
	if sales.Rows() != costs.Rows() {
		return fmt.Errorf("%s has %s and %s has %d; sales and costs need the same periods",
			sales.File, text.Count(sales.Rows(), "row"), costs.File, costs.Rows())
	}
	return nil
}
