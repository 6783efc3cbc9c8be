package data

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Table is a file's numbers, taken as they are.
type Table struct {
	Columns []string
	// Values is row-major, sorted by date if the file has dates.
	Values []float64
	// Rows labels each row with its date, or else its number from 1.
	Rows     []string
	Warnings []string
	messages
}

// LoadTable reads a file in any shape that [Load] knows, without turning its values
// into relatives. Each must be present and not negative.
func LoadTable(ctx context.Context, path string, options Options) (*Table, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	t, _, err := inputAt(path, options.Stdin).readPlain(ctx, options)
	if err != nil {
		return nil, err
	}
	if len(t.Names) == 0 {
		return nil, fmt.Errorf("%s: has none of the columns %s", t.File, text.List(options.Assets))
	}
	if _, err := series.Percentages(t); cmp.Or(err, t.Code()) != nil {
		return nil, cmp.Or(err, t.Code())
	}
	out := &Table{Columns: t.Names, Values: t.Values}
	message.Add(out, &out.Warnings, t.Warnings...)
	for r := range t.Rows() {
		if i := slices.IndexFunc(t.Row(r), math.IsNaN); i >= 0 {
			return nil, t.Errorf(r, i, "the value is missing; every cell needs a number")
		}
		if i := slices.IndexFunc(t.Row(r), func(v float64) bool { return v < 0 }); i >= 0 {
			return nil, t.Errorf(r, i, "%v is negative; every value must be zero or more", t.Row(r)[i])
		}
		out.Rows = append(out.Rows, fmt.Sprint(r+1))
		if t.Times != nil {
			out.Rows[r] = calendar.Format(t.Times[r])
		}
	}
	return out, nil
}

// divideByCosts turns sale prices into the relatives of production cycles, as in
// §6.3 of "Barrier subgradient method".
func divideByCosts(ctx context.Context, sales *table.Table, o Options) (Source, error) {
	costs, source, err := inputAt(o.UnitCosts, o.Stdin).readPlain(ctx, o)
	if err != nil {
		return source, err
	}
	source.Kind, source.Evidence = Relatives, "the unit costs that divide the sale prices"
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
				return fmt.Errorf("%s: has no column %s, which %s has; sales and costs need the same products", b.File, text.Quote(name), a.File)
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
