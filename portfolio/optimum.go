package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Solver controls the search for the [Optimum]. The zero value works.
type Solver struct {
	// Tol is the gap to prove, in log wealth. Zero means 1e-6.
	Tol float64
	// MaxIter limits the steps. Zero means 100,000, or 10,000 with Paper.
	MaxIter int
	// Paper runs the paper's schedule (3.7) as written. It stops far short of the
	// optimum on daily prices, and is there to show that.
	Paper bool
	// Newton takes Newton steps alone. They are quicker than barrier subgradient steps,
	// and prove the same answer.
	Newton bool
	// Progress, if set, is told the gap from time to time.
	Progress func(gap float64)
}

// Optimum is the best constant-rebalanced portfolio in hindsight, without fees.
type Optimum struct {
	// Weights has an entry for each asset; those not held are exactly zero.
	Weights   []float64
	LogWealth float64
	// Gap proves the answer: no fixed weights end above LogWealth + Gap. Over T
	// periods it is T·ln max_i g_i, with g_i the mean of c_ti/⟨c_t, Weights⟩.
	Gap       float64
	Converged bool
	// Iterations counts barrier subgradient steps, and NewtonSteps those taken after a stall.
	Iterations, NewtonSteps int
	// Elapsed is the time of the solve alone.
	Elapsed time.Duration
}

// Best finds the optimum. Stopping at MaxIter is not an error: see Converged and Gap.
func Best(ctx context.Context, m *data.Market, solver Solver) (Optimum, error) {
	if err := m.Validate(); err != nil {
		return Optimum{}, err
	}
	return best(ctx, m, solver)
}

func best(ctx context.Context, m *data.Market, solver Solver) (Optimum, error) {
	start := time.Now()
	if solver.Paper {
		optimum, err := bestByPaper(ctx, m, solver)
		optimum.Weights, optimum.Elapsed = forEveryAsset(m, optimum.Weights), time.Since(start)
		return optimum, err
	}
	s := bestcrp.Solver{
		Assets: m.Offered(), Tol: solver.Tol, MaxSteps: solver.MaxIter, Newton: solver.Newton,
		Progress: solver.Progress,
	}
	r, err := s.Solve(ctx, offeredRelatives(m))
	return Optimum{
		Weights: forEveryAsset(m, r.Weights), LogWealth: r.LogWealth, Gap: r.Gap, Converged: r.Converged,
		Iterations: r.Steps, NewtonSteps: r.NewtonSteps, Elapsed: time.Since(start),
	}, err
}

// bestByPaper maximises the mean log wealth, whose gradients have M = 1.
func bestByPaper(ctx context.Context, m *data.Market, solver Solver) (Optimum, error) {
	tol, periods := cmp.Or(solver.Tol, bestcrp.DefaultTol), float64(m.Periods())
	wealth, relatives := make([]float64, m.Periods()), offeredRelatives(m)
	meanLogWealth := func(grad, x []float64) float64 {
		clear(grad)
		kernel.Rows(grad, wealth, relatives, x)
		floats.Scale(1/periods, grad)
		return kernel.LogSum(wealth) / periods
	}
	settings := bsm.Settings{Schedule: bsm.Paper{}, Tol: tol / periods, MaxSteps: cmp.Or(solver.MaxIter, 10_000)}
	if solver.Progress != nil {
		settings.Progress = func(b bsm.Bracket) { solver.Progress(periods * (b.Upper - b.Lower)) }
	}
	r, err := bsm.Maximize(ctx, meanLogWealth, bsm.Simplex(m.Offered()), settings)
	if err != nil {
		return Optimum{}, err
	}
	logWealth, gap := bestcrp.Certify(relatives, r.X)
	return Optimum{Weights: r.X, LogWealth: logWealth, Gap: gap, Converged: gap <= tol, Iterations: r.Steps}, nil
}

// bestStock returns the weights of the asset that ends highest.
func bestStock(m *engine.Market) []float64 {
	status, n := engine.NewStatus(m), len(m.Assets)
	logs, products, buffer := make([]float64, n), slices.Repeat([]float64{1}, n), make([]float64, n)
	for t := range m.Periods() {
		row := m.Row(t)
		if m.Missing != data.Spread {
			status.Open(t)
			row = status.Growth(buffer)
		}
		for i, c := range row {
			products[i] *= c
			if products[i] > 1e150 || products[i] < 1e-150 {
				logs[i], products[i] = logs[i]+math.Log(products[i]), 1
			}
		}
	}
	for i, product := range products {
		logs[i] += math.Log(product)
	}
	weights := make([]float64, n)
	weights[floats.MaxIdx(logs[:m.Offered()])] = 1
	return weights
}
