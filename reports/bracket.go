package reports

import (
	"context"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/convergence"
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
	return convergence.Chart(c).Save(ctx, path, string(format), inputs...)
}
