package portfolio

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
)

// curveParts is how many runs of warm-started solves a curve is cut into. It is
// fixed, so that the answers do not depend on the number of cores.
const curveParts = 8

// Curve is the optimum of each of several prefixes of a market. Regret on a day is
// measured against the best CRP up to that day: against the final optimum it is often
// negative for years, and bounds nothing.
type Curve struct {
	// Periods are the prefixes' last periods, from 0, ascending. The last is the market's.
	Periods []int
	// LogWealth is each prefix's optimum.
	LogWealth []float64
	// Gap is the largest of their certificates.
	Gap float64
}

// CurveSettings control [BestSoFar]. The zero value works.
type CurveSettings struct {
	// Points is the number of evenly spaced prefixes. Zero means 256; as many as the
	// market has periods, or more, means all.
	Points int
	// Tol is as in [Solver].
	Tol float64
	// Progress, if set, is told how many prefixes are solved. It is called from several goroutines.
	Progress func(done, total int)
}

// BestSoFar solves the prefixes, each started from the one before.
func BestSoFar(ctx context.Context, m *data.Market, settings CurveSettings) (*Curve, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	relatives := offeredRelatives(m)
	return solvePrefixes(m.Periods(), settings, func() prefixSolver {
		solver := bestcrp.Solver{Assets: m.Offered(), Tol: settings.Tol, Newton: true}
		return func(t int) (logWealth, gap float64, err error) {
			r, err := solver.Extend(ctx, relatives[:(t+1)*m.Offered()])
			return r.LogWealth, r.Gap, err
		}
	})
}

// prefixSolver solves the periods up to t. It is given ever longer prefixes.
type prefixSolver func(t int) (logWealth, gap float64, err error)

func solvePrefixes(periods int, settings CurveSettings, newSolver func() prefixSolver) (*Curve, error) {
	points := settings.Points
	if points <= 0 {
		points = 256
	}
	points = min(points, periods)
	c := &Curve{Periods: make([]int, points), LogWealth: make([]float64, points)}
	for p := range points {
		c.Periods[p] = int((int64(p+1)*int64(periods)+int64(points)-1)/int64(points)) - 1
	}

	var done atomic.Int64
	var gaps [curveParts]float64
	err := parallel.For(curveParts, func(job int) error {
		part := curveParts - 1 - job // the longest prefixes first
		solve := newSolver()
		for p := part * points / curveParts; p < (part+1)*points/curveParts; p++ {
			logWealth, gap, err := solve(c.Periods[p])
			if err != nil {
				return err
			}
			c.LogWealth[p], gaps[part] = logWealth, max(gaps[part], gap)
			if settings.Progress != nil {
				settings.Progress(int(done.Add(1)), points)
			}
		}
		return nil
	})
	for _, gap := range gaps {
		c.Gap = max(c.Gap, gap)
	}
	return c, err
}

// Regret is a run's regret at each point of the curve. It is nil if the curve is, or if the run
// has no path that long.
func (c *Curve) Regret(r *Run) []float64 {
	if c == nil || r == nil || len(c.Periods) == 0 || len(r.Path) <= slices.Max(c.Periods) {
		return nil
	}
	regret := make([]float64, len(c.Periods))
	for p, t := range c.Periods {
		regret[p] = c.LogWealth[p] - r.Path[t]
	}
	return regret
}
