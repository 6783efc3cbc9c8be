// Package bestcrp finds the best constant-rebalanced portfolio: the point x of the
// simplex that maximises f(x) = Σ_t ln⟨c_t, x⟩. With g the gradient of f over T
// periods, any x has
//
//	0 ≤ f* − f(x) ≤ gap = T · ln(max_i g_i / T),
//
// and every solve stops on that certificate, taken over all assets.
//
// The work is done on a face: a few assets whose columns are packed together.
// Stages of barrier subgradient steps alternate with passes over all assets, which
// drop assets from the face and admit others. Only if those steps stall, as they do
// between near-twins, do Newton steps finish. A warm start takes Newton steps alone.
package bestcrp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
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

	rows   []float64 // row-major relatives
	face   face
	pass   fullPass
	newton newton
	result Result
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
	s.begin(rows)
	s.face.forgetColumns()
	return s.cold(ctx)
}

// Resolve is Solve, started from the last answer.
func (s *Solver) Resolve(ctx context.Context, rows []float64) (Result, error) {
	s.face.forgetColumns()
	return s.Extend(ctx, rows)
}

// Extend is Resolve for rows that begin with the last solve's rows, whose packed
// columns it reuses.
func (s *Solver) Extend(ctx context.Context, rows []float64) (Result, error) {
	s.begin(rows)
	if k := len(s.face.assets); k > 0 && k <= newtonMaxAssets {
		s.face.keep(func(j int) bool { return s.face.x[j] > 0 })
		s.face.load(rows, s.Assets)
		if s.face.evaluate() {
			if err := s.finish(ctx); err != nil || s.result.Converged {
				return s.result, err
			}
		}
	}
	return s.cold(ctx)
}

// Certify returns the log wealth and the gap of the weights x.
func Certify(rows, x []float64) (logWealth, gap float64) {
	var p fullPass
	return p.run(rows, x)
}

func (s *Solver) begin(rows []float64) {
	s.Tol, s.MaxSteps = cmp.Or(s.Tol, DefaultTol), cmp.Or(s.MaxSteps, DefaultMaxSteps)
	s.rows, s.result = rows, Result{Weights: resize(s.result.Weights, s.Assets)}
}

// cold solves from equal weights.
func (s *Solver) cold(ctx context.Context) (Result, error) {
	for i := range s.result.Weights {
		s.result.Weights[i] = 1 / float64(s.Assets)
	}
	s.face.keep(func(int) bool { return false })
	if s.certify(); s.result.Converged {
		return s.result, nil
	}
	s.firstFace()

	var watch secant.Watch
	for stage, lambda := 0, 0.0; !s.Newton; stage++ {
		if err := ctx.Err(); err != nil {
			return s.result, err
		}
		lambda = s.stage(ctx, stage, lambda)
		s.prune()
		if s.certifyFace(); s.exhausted() || s.result.Converged && s.face.clean(s.Tol) {
			return s.result, ctx.Err()
		}
		if watch.Stalled(s.result.Gap, len(s.face.assets)) && len(s.face.assets) <= newtonMaxAssets {
			break
		}
		if s.result.Converged && len(s.face.assets) > newtonMaxAssets {
			return s.result, nil
		}
		s.admit(s.entrants(), min(entrantShare, s.result.Gap))
	}
	err := s.finish(ctx)
	return s.result, err
}

// finish takes Newton steps on the face, and admits assets, until the certificate
// holds or rounding stops all progress.
func (s *Solver) finish(ctx context.Context) error {
	for stuck := 0; ; {
		before := s.face.value
		s.newtonSteps(ctx)
		s.certifyFace()
		if s.result.Converged || s.exhausted() || ctx.Err() != nil {
			return ctx.Err()
		}
		if !(s.face.value > before) {
			if stuck++; stuck > 3 {
				return nil
			}
		}
		s.face.keep(func(j int) bool { return s.face.x[j] > 0 })
		s.admit(s.entrants(), 0)
	}
}

func (s *Solver) exhausted() bool { return s.result.Steps+s.result.NewtonSteps >= s.MaxSteps }

// certifyFace makes the face's point the result.
func (s *Solver) certifyFace() {
	clear(s.result.Weights)
	sum := floats.Sum(s.face.x)
	for j, i := range s.face.assets {
		s.result.Weights[i] = s.face.x[j] / sum
	}
	s.certify()
}

func (s *Solver) certify() {
	r := &s.result
	r.LogWealth, r.Gap = s.pass.run(s.rows, r.Weights)
	r.Converged = r.Gap <= s.Tol
	if s.Progress != nil {
		s.Progress(r.Gap)
	}
}

// gapOf turns slopes g − T into the certificate.
func gapOf(slopes []float64, periods int) float64 {
	t := float64(periods)
	return t * math.Log1p(max(0, floats.Max(slopes))/t)
}

func resize(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }
