// Package reciprocal serves the problems whose optimum is 1/ψ*.
package reciprocal

import (
	"context"

	"github.com/bsm-backtest/backtest/bsm"
)

// Solve is [bsm.MaximizePositive] with every bracket turned into one of 1/ψ*.
func Solve(ctx context.Context, problem bsm.Problem, settings bsm.Settings) (bsm.Result, error) {
	if progress := settings.Progress; progress != nil {
		settings.Progress = func(b bsm.Bracket) { progress(invert(b)) }
	}
	result, err := bsm.MaximizePositive(ctx, problem, settings)
	result.Bracket = invert(result.Bracket)
	return result, err
}

func invert(b bsm.Bracket) bsm.Bracket {
	b.Lower, b.Upper = 1/b.Upper, 1/b.Lower
	return b
}
