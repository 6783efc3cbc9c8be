package engine

import "math"

// Volume is the value V that is bought and sold in a move from the weights d to the weights x, in
// the assets that cost a fee. The move keeps the share μ of wealth that solves
//
//	μ = 1 − fee · V(μ),   V(μ) = Σ |μ x_i − d_i|.
//
// V is piecewise linear. Neither x nor d depends on the fee, so V's pieces near μ = 1
// are all it takes to price the trade exactly at any fee.
type Volume struct {
	slope, offset float64 // V(μ) = slope·μ − offset, just below μ = 1
	kinks         []kink
}

// kink is a position that grows so little that it shrinks instead once μ < d/x. A short
// position is given with both signs reversed, so x is always positive.
type kink struct{ x, d float64 }

// Purchase is the volume of a trade from cash to holdings that have that share in assets, long or short.
func Purchase(exposure float64) Volume { return Volume{slope: exposure} }

// Sale is that of a trade from such holdings back to cash.
func Sale(exposure float64) Volume { return Volume{offset: -exposure} }

// newVolume records the move for fees up to maxFee. Its kinks are appended to buffer.
func newVolume(x, d []float64, maxFee float64, buffer []kink) Volume {
	v, exposure := Volume{kinks: buffer}, 0.0
	for i, target := range x {
		side := math.Copysign(1, target-d[i])
		v.slope += side * target
		v.offset += side * d[i]
		exposure += math.Abs(target)
	}
	// V changes by at most the exposure times as much as μ does, which bounds how far μ can fall.
	// It never falls by more than 1. A greater reach would round small sales into kinks below.
	reach := 1.0
	if margin := 1 - maxFee*max(1, exposure); margin > 0 {
		reach = min(1, maxFee*(v.slope-v.offset)/margin+1e-15)
	}
	for i, target := range x {
		k := kink{target, d[i]}
		if target < 0 && target != d[i] { // a short position at its target was counted as shrinking
			k = kink{-target, -d[i]}
		}
		if withinReach := math.Abs(2*(k.x-k.d)-reach*k.x) <= reach*k.x; withinReach && k.x > 0 {
			v.kinks = append(v.kinks, k)
		}
	}
	return v
}

// Price returns μ and the value traded, V(μ). Each round is a Newton step on a convex,
// piecewise linear equation, so it ends exactly. If the fee takes all the wealth, μ is zero.
func (v Volume) Price(fee float64) (kept, traded float64) {
	slope, offset := v.slope, v.offset
	for passed := 0; ; {
		kept = min(1, (1+fee*offset)/(1+fee*slope))
		if !(kept > 0 && 1+fee*slope > 0) {
			return 0, 1 / fee
		}
		count, x, d := 0, 0.0, 0.0
		for _, k := range v.kinks {
			if k.d > kept*k.x {
				count, x, d = count+1, x+k.x, d+k.d
			}
		}
		if count <= passed {
			return kept, slope*kept - offset
		}
		passed, slope, offset = count, v.slope-2*x, v.offset-2*d
	}
}

// Kept is the μ of [Volume.Price].
func (v Volume) Kept(fee float64) float64 {
	kept, _ := v.Price(fee)
	return kept
}
