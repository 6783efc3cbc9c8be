package levered

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// floor holds the wealth at the end of one period to the LowestShare of what its stretch opened with.
// That wealth is taken to be linear in the variables, which it is but for the costs of borrowing.
type floor struct {
	period int
	// The wealth is offset + ⟨slopes, point⟩.
	slopes []float64
	offset float64
	// With e its shortfall, the penalty is the greatest μe − (μ − center)²/(2·stiffness) over μ ≥ 0.
	center, stiffness float64
	// multiplier is that μ at the last point.
	multiplier float64
}

// floors are the penalty that keeps a search from ruin inside a stretch.
type floors []floor

// evaluate returns the penalty at the point x of some variables, and takes its slopes off those given.
func (fs floors) evaluate(slopes, x []float64, variables []int) (penalty float64) {
	for k := range fs {
		f, wealth := &fs[k], fs[k].offset
		for place, variable := range variables {
			wealth += f.slopes[variable] * x[place]
		}
		f.multiplier = max(0, f.center+f.stiffness*(LowestShare-wealth))
		penalty += (f.multiplier*f.multiplier - f.center*f.center) / (2 * f.stiffness)
		for place, variable := range variables {
			slopes[place] += f.multiplier * f.slopes[variable]
		}
	}
	return penalty
}

// addAll adds the slopes of minus the penalty for all variables, at the last point.
func (fs floors) addAll(slopes []float64) {
	for _, f := range fs {
		kernel.Axpy(slopes, f.multiplier, f.slopes)
	}
}

// addHessian adds the penalty's Hessian at some places to the lower triangle of dst.
func (fs floors) addHessian(dst []float64, places, variables []int) {
	for _, f := range fs {
		if f.multiplier == 0 {
			continue
		}
		for row, j := range places {
			for column, l := range places[:row+1] {
				dst[row*len(places)+column] += f.stiffness * f.slopes[variables[j]] * f.slopes[variables[l]]
			}
		}
	}
}

// floorStiffness is that of a new floor whose slopes are no more than 1.
const floorStiffness = 100

// newFloor is that of a period, for a search near a point.
func (s *Solver) newFloor(period int, point []float64) floor {
	m := s.Market
	growths := slices.Repeat([]float64{1}, m.width())
	for t := m.Starts[m.stretchOf(period)]; t <= period; t++ {
		floats.Mul(growths, m.Returns[t*m.width():][:m.width()])
	}
	f, steepest := floor{period: period}, 1.0
	for side := range s.active.Set {
		for _, growth := range growths {
			slope := signs[side] * (growth - growths[m.cash()])
			if point[len(f.slopes)] > 0 {
				steepest = max(steepest, math.Abs(slope))
			}
			f.slopes = append(f.slopes, slope)
		}
	}
	f.stiffness = floorStiffness / (steepest * steepest)
	return f
}

// searchAboveFloors looks for the best point that keeps the LowestShare inside every stretch, from one
// that does not. Each round adds a floor at each stretch's lowest period, if that is too low, and
// takes a step of the method of multipliers. The answer may still fall a little short.
func (s *Solver) searchAboveFloors(ctx context.Context, point []float64) []float64 {
	const nearEnough = 1e-5 // in log wealth, and in the share that is kept
	o := &s.objective
	defer func() { o.floors = nil }()
	for round := 0; round < maxRounds && !s.active.Exhausted(ctx); round++ {
		shares, settled := s.Market.shares(weightsOf(s.active.Set, point), s.periods), true
		for k := range s.stretches() {
			stretch := s.Market.stretch(k).below(s.periods)
			period := stretch.from + floats.MinIdx(shares[stretch.from:stretch.to])
			if shares[period] >= LowestShare-nearEnough {
				continue
			}
			settled = false
			if !slices.ContainsFunc(o.floors, func(f floor) bool { return f.period == period }) {
				o.floors = append(o.floors, s.newFloor(period, point))
			}
		}
		for k := range o.floors {
			f := &o.floors[k]
			f.offset = shares[f.period] - kernel.Dot(f.slopes, point)
			if !float.Finite(f.offset) {
				return point
			}
			settled = settled && f.center*(shares[f.period]-LowestShare) < nearEnough
			f.stiffness *= 1.5
		}
		if settled {
			break
		}
		point = s.maximize(ctx, point, s.Tol).point
		s.exactValue(point)
		for k := range o.floors {
			o.floors[k].center = o.floors[k].multiplier
		}
	}
	return point
}
