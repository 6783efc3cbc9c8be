package reports

import (
	"context"
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
)

// Convergence is a chart of a bracket closing on an optimum.
type Convergence struct {
	Title string
	// Value is what is bracketed, for the axis.
	Value string
	// Brackets are what [bsm.Settings].Progress was told; at least one.
	Brackets []bsm.Bracket
}

// Save draws the chart into a file that is not one of the inputs.
func (c Convergence) Save(ctx context.Context, path string, format Format, inputs ...string) error {
	if len(c.Brackets) == 0 {
		return errors.New("reports: a chart of convergence needs at least one bracket")
	}
	chart := figure.Bracket(c.Title, c.Value, c.Brackets)
	return outdir.WriteFile(ctx, path, func(w io.Writer) error { return format.draw(w, chart) }, inputs)
}
