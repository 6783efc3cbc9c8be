package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// fixedSolver finds the best fixed weights of a [fixedProblem]: [investedSolver] those that are long
// and fully invested, and [leveredSolver] those that may borrow or sell short. Each solve starts from
// the last answer, so a solver serves one goroutine.
type fixedSolver interface {
	// solve finds the best weights of the first periods. The Value is the log wealth that they reach
	// when they are simulated, and the Upper is a whole log wealth too.
	solve(ctx context.Context, periods int) (search.Result, error)
	// rivals are those of some plain weights that are within the limits, and may beat the last answer.
	// They can, where a climb ends on a lesser peak.
	rivals(found search.Result, plain func() [][]float64) [][]float64
	// frontier traces the best outcomes by ascending volatility, up to that of the best weights.
	frontier(ctx context.Context, best []float64) ([]Outcome, error)
}

// newSolver chooses the solver that suits the limits.
func (p *fixedProblem) newSolver(effort search.Effort) fixedSolver {
	if p.limits.levered() {
		return p.newLeveredSolver(effort)
	}
	return p.newInvestedSolver(effort)
}

// askedEffort is what the settings ask of the search for the best fixed portfolio.
func (p *fixedProblem) askedEffort() search.Effort {
	return search.Effort{
		Tol: cmp.Or(p.solver.Tol, bestcrp.DefaultTol), MaxSteps: cmp.Or(p.solver.MaxIter, bestcrp.DefaultMaxSteps),
		Newton: p.solver.Newton, Progress: p.solver.Progress,
	}
}

// quickEffort is for the further solves of a report. It takes Newton steps, as many as it needs.
func (p *fixedProblem) quickEffort() search.Effort {
	return search.Effort{Tol: p.askedEffort().Tol, MaxSteps: math.MaxInt, Newton: true}
}

// chartTol is the gap that is enough for a point on a chart.
const chartTol = 1e-4

// explainVolatility turns a solver's refusal of the limit on volatility into advice.
func (p *fixedProblem) explainVolatility(err error) error {
	tooVolatile, refused := errors.AsType[search.TooVolatile](err)
	if !refused {
		return err
	}
	const problem = "no weights within the limits have a volatility of %.4g%%; the least that works is %s"
	asked, least := 100*p.limits.MaxVolatility, tooVolatile.Least
	limit := setting("MaxVolatility")
	switch {
	case p.limits.levered():
		return unsuited(limit.Errorf("the rate of cash varies, so "+problem, asked, percentAtLeast(least*(1+1e-6))))
	case p.market.Cash:
		return unsuited(limit.Errorf(problem, asked, percentAtLeast(least*(1+1e-8))))
	}
	return unsuited(limit.Errorf(problem+", or add %s", asked, percentAtLeast(least*(1+1e-8)), setting("Cash")))
}
