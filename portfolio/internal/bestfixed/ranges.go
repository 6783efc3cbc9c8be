package bestfixed

import (
	"context"
	"math"

	"github.com/bsm-backtest/backtest/internal/float"
)

// Range is the least and the greatest weight of an asset.
type Range struct{ Low, High float64 }

// Ranges finds, for some assets, the weights that they have among the allowed portfolios whose
// majorant is at least a floor. The weights inside must be such a portfolio. Each range contains the
// true one, and each end is within the precision of the true end.
func (s *Solver) Ranges(
	ctx context.Context, h History, inside []float64, floor float64, assets []int, precision float64,
) ([]Range, error) {
	s.begin(h)
	if err := s.checkVolatility(ctx); err != nil {
		return nil, err
	}
	s.active.Newton, s.active.MaxSteps, s.active.Progress = true, math.MaxInt, nil
	s.aimAt(bound)
	r := rangeSearch{Solver: s, center: s.measure(inside), floor: floor, precision: precision, distance: 0.15}
	if s.MaxVolatility > 0 { // each search then starts from the center's price of variance
		s.withinVolatility(ctx, r.tol())
		r.centerLambda = s.lambda
	}
	ranges := make([]Range, len(assets))
	for k, i := range assets {
		ranges[k] = Range{max(0, -r.farthest(ctx, i, -1)), min(1, r.farthest(ctx, i, 1))}
	}
	s.objective.tilt = tilt{}
	return ranges, ctx.Err()
}

// rangeSearch finds the ends of ranges. It maximises the majorant U plus a tilt t·v, where v is an
// asset's weight or minus that. With B the bound on that sum, no portfolio above the floor has a v
// beyond (B − floor)/t. And since U is concave, the line between two answers is above the floor as
// far as their values say. The two close in on the end.
type rangeSearch struct {
	*Solver
	center           point
	centerLambda     float64
	floor, precision float64
	// distance is how far the last end lay from the center. It is the guess for the next.
	distance float64
}

// reach is a portfolio's v, and how far its majorant is above the floor.
type reach struct{ v, spare float64 }

// maxTilts limits the tilts that are tried for one end.
const maxTilts = 40

// tol is a gap that moves an end by less than the precision.
func (r *rangeSearch) tol() float64 { return (r.center.growth - r.floor) * r.precision / 2 }

// farthest is the greatest sign·x[asset].
func (r *rangeSearch) farthest(ctx context.Context, asset int, sign float64) float64 {
	start := reach{sign * r.center.weights[asset], r.center.growth - r.floor}
	inside, outside := start, reach{v: math.NaN()}
	reached, limit := start.v, r.farthestAllowed(asset, sign)
	// Along a parabola, this tilt would end on the floor at that distance.
	slope, weights := 2*start.spare/min(r.distance, limit-start.v), r.center.weights
	r.lambda = r.centerLambda
	for round := 0; round < maxTilts && limit-reached > r.precision && ctx.Err() == nil; round++ {
		r.objective.tilt = tilt{asset, sign * slope}
		r.active.MoveTo(weights)
		found, upper := r.withinVolatility(ctx, slope*r.precision/3)
		now := reach{v: sign * found.weights[asset]}
		now.spare, weights = found.growth-slope*now.v-r.floor, found.weights
		limit = min(limit, (upper-r.floor)/slope)
		if now.spare < 0 {
			outside = now
		} else if now.v > inside.v {
			inside = now
		}
		reached = max(reached, inside.v)
		if math.IsNaN(outside.v) {
			// The loss grows as the tilt's square. To overshoot a little gives the other side.
			slope *= min(8, 1.03*math.Sqrt(start.spare/max(start.spare-now.spare, 1e-300)))
			continue
		}
		chord := (inside.spare - outside.spare) / (outside.v - inside.v)
		reached = max(reached, inside.v+inside.spare/chord)
		if alongParabola := round == 0; alongParabola {
			slope *= 0.98 * math.Sqrt(start.spare/(start.spare-now.spare))
		} else {
			slope = chord
		}
		if !(slope > 0 && float.Finite(slope)) {
			break
		}
	}
	if moved := limit - start.v; moved > 2*r.precision && limit < r.farthestAllowed(asset, sign) {
		r.distance = moved
	}
	return max(limit, start.v)
}

// farthestAllowed is the greatest sign·x[asset] of all weights within the caps and the limits on groups.
func (r *rangeSearch) farthestAllowed(asset int, sign float64) float64 {
	slopes := make([]float64, len(r.Caps))
	slopes[asset] = sign
	return sign * r.active.Set.Start(slopes, 1)[asset]
}
