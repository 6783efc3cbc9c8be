package bestfixed

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
)

// certify takes the slopes of all assets at the face's point, and tightens the upper bound.
// An asset's slope without the fee is no less than with it, and far cheaper, so the fee is
// worked out only for those that it could keep out.
func (s *Solver) certify() {
	f := &s.face
	s.slopes = resize(s.slopes, len(s.Caps))
	clear(s.slopes)
	offFace := len(f.assets) < len(s.slopes)
	if offFace && f.lambda > 0 {
		f.risk.addAll(s.slopes, -f.lambda, f)
	}
	if offFace && f.goal != noGrowth {
		margin := f.margin(len(f.assets))
		for i, free := range f.slopesWithoutFee() {
			if s.slopes[i]+free > margin && s.Fee > 0 && !slices.Contains(f.assets, i) {
				free = f.slopeOf(i)
			}
			s.slopes[i] += free
		}
	}
	for j, i := range f.assets {
		s.slopes[i] = f.slopes[j]
	}
	if upper := f.value() + max(0, bsm.CappedSimplex(s.Caps).Support(s.slopes)-floats.Dot(f.slopes, f.x)); upper < s.upper || f.goal == exact {
		s.upper = upper
	}
}

func (f *face) slopesWithoutFee() []float64 {
	const run = 1024
	slopes, ones := make([]float64, len(f.Open)), 0.0
	for k, proceeds := range f.proceeds {
		kernel.Axpy(slopes, 1/proceeds, f.row(k))
		if f.goal == exact {
			ones += f.levels[k] / proceeds
		} else {
			ones++
		}
		if k%run == run-1 || k == len(f.proceeds)-1 {
			floats.AddConst(-ones, slopes)
			ones = 0
		}
	}
	return slopes
}

// slopeOf is the growth's slope in an asset that is off the face.
func (f *face) slopeOf(asset int) float64 {
	slope, span := -f.entryCost(asset), f.Charged[asset]
	var c charge
	for k, level := range f.levels {
		if k == 0 || k == span.From || k == span.To || k == len(f.levels)-1 {
			c = f.chargeOf(asset, k)
		}
		r := f.row(k)[asset]
		if f.goal == exact {
			slope += c.price(r, level) * (r - level) / f.proceeds[k]
		} else {
			a := c.priced(r, level)
			slope += a/f.proceeds[k] - 1 - c.logPrice(r, a, level)
		}
	}
	return slope
}

// steeper lists the steepest assets off the face that the certificate says are worth
// holding, by more than the face's own error. The face can double, but no more.
func (s *Solver) steeper(held int, least float64) (assets []int) {
	f := &s.face
	margin := f.margin(held)
	for i, slope := range s.slopes {
		if slope > margin+least && !slices.Contains(f.assets, i) {
			assets = append(assets, i)
		}
	}
	return falling(assets, s.slopes)[:min(len(assets), max(firstAssets/2, len(f.assets)))]
}

// dust is the weight at which assets are tried: enough to settle ties, too little to matter.
const dust = 1e-11

// entrants certifies the face's point, and returns the assets to admit with their shares.
//
// In a stretch where the assets held grew within the fee of each other, the majorant has
// many supergradients, and the wrong one makes others look steep. So those are tried from
// just inside the simplex, where the supergradient is unique. If no mix of them rises, the
// certificate taken there is the tighter one.
func (s *Solver) entrants(tol float64) (assets []int, shares []float64) {
	f := &s.face
	held, x, least := slices.Clone(f.assets), slices.Clone(f.x), max(tol, f.gap())/4
	s.certify()
	assets = s.steeper(len(held), least)
	if len(assets) == 0 || !f.hasTies() {
		return assets, slices.Repeat([]float64{1 / float64(len(assets))}, len(assets))
	}
	defer f.set(held, x)
	for {
		if shares, rises := s.sift(held, x, assets, least); rises {
			return assets, shares
		}
		s.certify()
		more := s.steeper(len(held), least)
		if len(more) == 0 {
			return nil, nil
		}
		assets = append(assets, more...)
	}
}

func (f *face) hasTies() (found bool) {
	if f.Fee > 0 && f.goal == majorant {
		f.each(func(_ int, row []float64) { found = found || tied(row, f.x, f.charges) })
	}
	return found
}

// sift puts candidates on the face as dust, and seeks the mix of them that rises fastest.
// It stops when one does rise, or when none of them is steep any more.
func (s *Solver) sift(held []int, x []float64, candidates []int, least float64) (shares []float64, rises bool) {
	f, k := &s.face, len(held)
	shares = slices.Repeat([]float64{1 / float64(len(candidates))}, len(candidates))
	gains := make([]float64, len(shares))
	assets, weights := slices.Concat(held, candidates), slices.Concat(x, shares)
	floats.Scale(1-dust, weights[:k])
	evaluate := func() (float64, bool) {
		floats.ScaleTo(weights[k:], dust, shares)
		ok := f.set(assets, weights)
		copy(gains, f.slopes[k:])
		floats.AddConst(-f.margin(k), gains)
		return floats.Dot(gains, shares), ok
	}
	value, _ := evaluate()
	secant.Stage{
		Set: bsm.Simplex(len(shares)), X: shares, Slopes: gains, Evaluate: evaluate,
		Proceed: func() bool { return floats.Max(gains) > least && floats.Dot(gains, shares) <= least/2 },
	}.Run(value, 60)
	return shares, floats.Max(gains) > least
}
