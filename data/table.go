package data

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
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
	t, _, err := input.At(path, options.Stdin).ReadPlain(ctx, options.plain().Options)
	if err != nil {
		return nil, err
	}
	if len(t.Names) == 0 {
		return nil, input.Errorf(t.File, "has none of the columns %s", text.List(options.Assets))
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
			out.Rows[r] = timeline.Format(t.Times[r])
		}
	}
	return out, nil
}
