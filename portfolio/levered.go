package portfolio

import (
	"context"
	"errors"
)

var errLeveredIsNotBuilt = errors.New("the best levered portfolio is not built yet")

func (p *fixedProblem) solveLevered(context.Context, Optimum) (*FixedOptimum, error) {
	return nil, errLeveredIsNotBuilt
}

func (p *fixedProblem) leveredCurve(context.Context, Optimum, CurveSettings) (*Curve, error) {
	return nil, errLeveredIsNotBuilt
}

func (p *fixedProblem) leveredFrontier(context.Context, []float64) (*Frontier, error) {
	return nil, errLeveredIsNotBuilt
}

func (p *fixedProblem) leveredUpTo(context.Context, int) (constant, error) {
	return constant{}, errLeveredIsNotBuilt
}
