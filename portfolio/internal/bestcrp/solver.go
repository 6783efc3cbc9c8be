// Package bestcrp finds the best constant-rebalanced portfolio: the point x of the
// simplex that maximises f(x) = Σ_t ln⟨c_t, x⟩. With g the gradient of f over T
// periods, any x has
//
//	0 ≤ f* − f(x) ≤ gap = T · ln(max_i g_i / T),
//
// and every solve stops on that certificate, taken over all assets.
//
// Package activeset does the work. A warm start takes Newton steps alone.
package bestcrp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/activeset"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Defaults for the zero values in a [Solver].
const (
	DefaultTol      = 1e-6
	DefaultMaxSteps = 100_000
)

// Solver solves problems in a fixed number of assets and keeps its buffers, and its
// last answer, between them. It must not be used by two goroutines at once.
type Solver struct {
	Assets   int
	Tol      float64           // the gap to reach, in log wealth
	MaxSteps int               // the limit on steps of both kinds
	Newton   bool              // take only Newton steps
	Progress func(gap float64) // if set, called after each pass over all assets

	table     logwealth.Table
	objective logwealth.Objective
	search    activeset.Solver
	weights   []float64 // the last answer
	warmStart bool      // set if the next solve can start from it
}

// Result is a portfolio with its certificate.
type Result struct {
	Weights     []float64 // the solver's own slice: the next solve overwrites it
	LogWealth   float64
	Gap         float64
	Converged   bool
	Steps       int // barrier subgradient steps
	NewtonSteps int
}

// Solve finds the optimum of the row-major relatives, of which no row may be all
// zero. Its only error is ctx's.
func (s *Solver) Solve(ctx context.Context, rows []float64) (Result, error) {
	s.table.Reset(split(rows, s.Assets))
	s.begin()
	return s.cold(ctx)
}

// Resolve is Solve, started from the last answer.
func (s *Solver) Resolve(ctx context.Context, rows []float64) (Result, error) {
	s.table.Reset(split(rows, s.Assets))
	return s.warm(ctx)
}

// Extend is Resolve for rows that begin with the last solve's rows, whose packed
// columns it reuses.
func (s *Solver) Extend(ctx context.Context, rows []float64) (Result, error) {
	s.table.Extend(split(rows, s.Assets))
	return s.warm(ctx)
}

// Certify returns the log wealth and the gap of the weights x.
func Certify(rows, x []float64) (logWealth, gap float64) {
	var table logwealth.Table
	table.Reset(split(rows, len(x)))
	return certify(&table, make([]float64, len(x)), x)
}

func certify(table *logwealth.Table, slopes, x []float64) (logWealth, gap float64) {
	logWealth = table.Evaluate(slopes, x)
	if !float.Finite(logWealth + floats.Sum(slopes)) {
		return logWealth, math.Inf(1)
	}
	return logWealth, tighten(max(0, floats.Max(slopes)), table.Periods())
}

// tighten turns the gap that concavity gives, max_i g_i − T, into the certificate.
func tighten(gap float64, periods int) float64 {
	return float64(periods) * math.Log1p(gap/float64(periods))
}

// split parts the last row from those before it.
func split(rows []float64, assets int) (before, last []float64) {
	return rows[:len(rows)-assets], rows[len(rows)-assets:]
}

func (s *Solver) begin() {
	s.Tol, s.MaxSteps = cmp.Or(s.Tol, DefaultTol), cmp.Or(s.MaxSteps, DefaultMaxSteps)
	search := &s.search
	if search.Set == nil {
		search.Set = simplices.Product{simplices.Standard(s.Assets)}
	}
	s.objective.Table, search.Objective = &s.table, &s.objective
	search.Terms, search.MaxSteps, search.Progress = s.table.Periods(), s.MaxSteps, s.Progress
	search.Steps, search.NewtonSteps = 0, 0
}

// widestWarmStart is the most assets held from which Newton steps are worth taking.
const widestWarmStart = 4096

func (s *Solver) warm(ctx context.Context) (Result, error) {
	s.begin()
	held := floats.Count(func(weight float64) bool { return weight > 0 }, s.weights)
	if s.warmStart && held <= widestWarmStart && float.Finite(s.search.MoveTo(s.weights)) {
		s.search.Newton = true
		if r, err := s.maximize(ctx); err != nil || r.Converged {
			return r, err
		}
	}
	return s.cold(ctx)
}

// cold solves from the assets that are steepest at equal weights, unless those weights are the answer.
func (s *Solver) cold(ctx context.Context) (Result, error) {
	s.weights, s.warmStart = slices.Repeat([]float64{1 / float64(s.Assets)}, s.Assets), false
	slopes := make([]float64, s.Assets)
	logWealth, gap := certify(&s.table, slopes, s.weights)
	if s.Progress != nil {
		s.Progress(gap)
	}
	if gap <= s.Tol {
		return s.result(logWealth, gap), nil
	}
	start := activeset.Start(s.search.Set, slopes)
	if !float.Finite(s.search.MoveTo(start)) {
		s.search.MoveTo(s.table.Widen(start, s.search.Set[0].Caps))
	}
	s.search.Newton, s.warmStart = s.Newton, true
	return s.maximize(ctx)
}

func (s *Solver) maximize(ctx context.Context) (Result, error) {
	proof := s.search.Maximize(ctx, s.Tol)
	return s.result(s.search.Point(s.weights), tighten(proof.Gap, s.table.Periods())), ctx.Err()
}

func (s *Solver) result(logWealth, gap float64) Result {
	return Result{
		Weights: s.weights, LogWealth: logWealth, Gap: gap, Converged: gap <= s.Tol,
		Steps: s.search.Steps, NewtonSteps: s.search.NewtonSteps,
	}
}
