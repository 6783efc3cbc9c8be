package bestfixed

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
)

const (
	// entrantShare is the most weight that moves when assets leave their bounds.
	entrantShare = 0.05
	// leftover is the weight below which one that is still falling is not yet settled.
	leftover = 1e-4
)

func (s *Solver) exhausted(ctx context.Context) bool {
	return s.result.Steps+s.result.NewtonSteps >= s.MaxSteps || ctx.Err() != nil
}

// maximize solves the face's objective over all assets, to within tol. Stages of barrier
// subgradient steps alternate with certificates, which admit assets. Newton steps take over
// after a stall, and for the true objective, which has no certificate.
func (s *Solver) maximize(ctx context.Context, tol float64) {
	f := &s.face
	s.upper = math.Inf(1)
	if !f.evaluate() {
		return
	}
	var watch secant.Watch
	newton := s.Newton || f.goal == exact
	for stage, stuck, best := 0, 0, math.Inf(-1); ; stage++ {
		if newton {
			s.newtonSteps(ctx, tol)
		} else {
			s.stage(ctx, stage, tol)
			f.snap()
		}
		f.dropZeros()
		entrants, shares := s.entrants(tol)
		gap := s.upper - f.value()
		if s.Progress != nil && f.goal == majorant {
			s.Progress(gap)
		}
		if f.value() > best+tol/100 {
			best = f.value()
		} else if newton {
			stuck++
		}
		settled := gap <= tol && (newton || f.clean(tol)) || f.goal == exact && (len(entrants) == 0 || stuck > 0)
		if settled || stuck > 3 || s.exhausted(ctx) {
			return
		}
		newton = newton || watch.Stalled(gap, len(f.assets))
		f.release(entrants, shares, min(entrantShare, max(gap, leftover)))
	}
}

// free lists the places of the weights that are off their bounds.
func (f *face) free() (places []int) {
	for j, x := range f.x {
		if x > 0 && x < f.caps[j] {
			places = append(places, j)
		}
	}
	return places
}

// stage takes barrier subgradient steps in the weights that are off their bounds.
func (s *Solver) stage(ctx context.Context, number int, tol float64) {
	f := &s.face
	free := f.free()
	y, slopes, caps, mass := make([]float64, len(free)), make([]float64, len(free)), make([]float64, len(free)), 0.0
	for _, j := range free {
		mass += f.x[j]
	}
	for p, j := range free {
		y[p], slopes[p], caps[p] = f.x[j]/mass, mass*f.slopes[j], f.caps[j]/mass
	}
	if len(free) < 2 || floats.Sum(caps) < 1+1e-12 {
		return
	}
	var set bsm.Set = bsm.CappedSimplex(caps)
	if floats.Min(caps) >= 1 {
		set = bsm.Simplex(len(free))
	}
	s.step = secant.Stage{
		Lambda: s.step,
		Set:    set, X: y, Slopes: slopes,
		Evaluate: func() (float64, bool) {
			for p, j := range free {
				f.x[j] = min(mass*y[p], f.caps[j])
			}
			ok := f.evaluate()
			for p, j := range free {
				slopes[p] = mass * f.slopes[j]
			}
			return f.value(), ok
		},
		Proceed: func() bool {
			if set.Support(slopes)-floats.Dot(slopes, y) <= tol/4 || s.exhausted(ctx) {
				return false
			}
			s.result.Steps++
			return true
		},
	}.Run(f.value(), secant.Length(number, len(free)))
}

// slack is a weight's distance from the nearer bound, and that bound.
func (f *face) slack(j int) (distance, bound float64) {
	if f.caps[j] < 1 && f.x[j] > f.caps[j]/2 {
		return f.caps[j] - f.x[j], f.caps[j]
	}
	return f.x[j], 0
}

// level is the slope that the free weights will share, going by those with most room.
func (f *face) level(free []int) float64 {
	if len(free) == 0 {
		return f.margin(len(f.x))
	}
	var sum, weights float64
	for _, j := range free {
		distance, _ := f.slack(j)
		sum, weights = sum+distance*distance*f.slopes[j], weights+distance*distance
	}
	return sum / weights
}

// pull is how hard a weight is drawn to its nearer bound; negative if away from it.
func (f *face) pull(j int, level float64) float64 {
	if _, bound := f.slack(j); bound > 0 {
		return f.slopes[j] - level
	}
	return level - f.slopes[j]
}

// clean reports that no weight is a mere leftover on its way to a bound.
func (f *face) clean(tol float64) bool {
	free := f.free()
	level := f.level(free)
	return !slices.ContainsFunc(free, func(j int) bool {
		distance, _ := f.slack(j)
		return distance < leftover && f.pull(j, level) > 10*tol
	})
}

// snap puts the weights that are drawn to a bound on it, unless that lowers the value. The
// barrier alone would take them there only slowly.
func (f *face) snap() {
	free := f.free()
	level, repelled, widest := f.level(free), 0.0, 0.0
	for _, j := range free {
		distance, _ := f.slack(j)
		repelled, widest = max(repelled, -f.pull(j, level)), max(widest, distance)
	}
	before, value, tried := slices.Clone(f.x), f.value(), slices.Clone(f.x)
	for _, reach := range []float64{widest, 0.3 * widest, 0.01 * widest} {
		x := slices.Clone(before)
		for _, j := range free {
			if distance, bound := f.slack(j); distance <= reach && f.pull(j, level) > repelled {
				x[j] = bound
			}
		}
		if slices.Equal(x, before) || slices.Equal(x, tried) {
			continue
		}
		if copy(tried, x); f.resum(x) {
			if copy(f.x, x); f.evaluate() && f.value() >= value {
				return
			}
			copy(f.x, before)
			f.evaluate()
		}
	}
}

// resum brings the sum of x back to 1 through its free weights, if they have the room.
func (f *face) resum(x []float64) bool {
	missing, rooms := 1-floats.Sum(x), make([]float64, len(x))
	for j, weight := range x {
		if weight > 0 && weight < f.caps[j] {
			if rooms[j] = weight; missing > 0 {
				rooms[j] = min(f.caps[j]-weight, weight/max(missing, 1e-9))
			}
			if missing > 0 && f.caps[j] >= 1 {
				rooms[j] = weight / (1 - missing)
			}
		}
	}
	room := floats.Sum(rooms)
	if room < math.Abs(missing)-1e-13 {
		return false
	}
	for j := range x {
		if rooms[j] > 0 {
			x[j] = min(max(x[j]+missing*rooms[j]/room, 0), f.caps[j])
		}
	}
	return true
}

// release moves about that share of wealth to the entrants, and off the caps that no
// longer bind.
func (f *face) release(entrants []int, shares []float64, share float64) {
	free := f.free()
	level, x := f.level(free), slices.Clone(f.x)
	var donors []int
	for j, weight := range x {
		if weight >= f.caps[j] && (f.slopes[j] < level || len(free) == 0 && f.slopes[j] == level && len(entrants) > 0) {
			donors = append(donors, j)
		}
	}
	if len(entrants)+len(donors) == 0 {
		return
	}
	if len(donors) == 0 {
		donors = free
	}
	takers := slices.DeleteFunc(slices.Clone(free), func(j int) bool { return slices.Contains(donors, j) })
	offered, wanted := 0.0, make([]float64, len(x), len(x)+len(entrants))
	for _, j := range donors {
		offered += share * x[j]
	}
	for _, j := range takers {
		if len(entrants) == 0 {
			wanted[j] = min(offered/float64(len(takers)), (f.caps[j]-x[j])/2)
		}
	}
	for e, i := range entrants {
		x, wanted = append(x, 0), append(wanted, min(offered*shares[e], f.Caps[i]/2))
	}
	for _, j := range donors {
		x[j] *= 1 - share*floats.Sum(wanted)/offered
	}
	floats.Add(x, wanted)
	f.set(slices.Concat(f.assets, entrants), x)
}
