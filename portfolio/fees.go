package portfolio

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// MaxBreakEvenFee is the highest fee for which a run can be repriced.
const MaxBreakEvenFee = 0.25

// trade is a move from drifted weights d to target weights x. It keeps the share μ of
// wealth that solves
//
//	μ = 1 − fee · V(μ),   V(μ) = Σ |μ x_i − d_i|.
//
// V is piecewise linear. Neither x nor d depends on the fee, so V's pieces near μ = 1
// are all it takes to price the trade exactly at any fee.
type trade struct {
	slope, offset float64 // V(μ) = slope·μ − offset, just below μ = 1
	kinks         []kink
	// share is the part of wealth that the weights stand for; the rest is not touched.
	share float64
}

// kink is a purchase so small that it becomes a sale once μ < d/x.
type kink struct{ x, d float64 }

// newTrade records the move for fees up to maxFee. Its kinks are appended to buffer.
func newTrade(x, d []float64, maxFee float64, buffer []kink) trade {
	t := trade{kinks: buffer}
	for i, target := range x {
		side := math.Copysign(1, target-d[i])
		t.slope += side * target
		t.offset += side * d[i]
	}
	// V changes by at most as much as μ does, which bounds how far μ can fall.
	reach := maxFee*(t.slope-t.offset)/(1-maxFee) + 1e-15
	for i, target := range x {
		if step := target - d[i]; math.Abs(2*step-reach*target) <= reach*target && target > 0 {
			t.kinks = append(t.kinks, kink{target, d[i]})
		}
	}
	return t
}

// price returns μ and the value traded, V(μ). Each round is a Newton step on a convex,
// piecewise linear equation, so it ends exactly.
func (t trade) price(fee float64) (kept, traded float64) {
	slope, offset := t.slope, t.offset
	for sales := 0; ; {
		kept = min(1, (1+fee*offset)/(1+fee*slope))
		count, x, d := 0, 0.0, 0.0
		for _, k := range t.kinks {
			if k.d > kept*k.x {
				count, x, d = count+1, x+k.x, d+k.d
			}
		}
		if count <= sales {
			return kept, slope*kept - offset
		}
		sales, slope, offset = count, t.slope-2*x, t.offset-2*d
	}
}

// ledger is a run's trades.
type ledger struct {
	trades []trade
	spare  []kink // the unused end of the current block of kinks
	// holding is set for a portfolio that is bought once and held.
	holding *holding
}

// add records a trade in a share of wealth, unless it is mere rounding, and prices it.
func (l *ledger) add(x, d []float64, share, fee float64) (kept, traded float64) {
	if cap(l.spare) < len(x) {
		l.spare = make([]kink, 0, max(1024, 16*len(x)))
	}
	t := newTrade(x, d, max(fee, MaxBreakEvenFee), l.spare)
	if t.slope-t.offset < 1e-13 {
		return 1, 0
	}
	l.spare, t.kinks, t.share = t.kinks[len(t.kinks):], slices.Clip(t.kinks), share
	l.trades = append(l.trades, t)
	return t.price(fee)
}

// LogWealthAt is the log wealth that the run's targets would have reached under
// another fee, up to [MaxBreakEvenFee]. It does not run the strategy again. It is exact,
// unless a rebalanced portfolio meets a halt or, between rebalances, a listing: the fee then
// comes out of part of the holdings, and their weights are taken to be the run's own.
func (r *Run) LogWealthAt(fee float64) float64 {
	if !(fee >= 0 && fee <= MaxBreakEvenFee) {
		return math.NaN()
	}
	if r.ledger.holding != nil {
		return r.LogWealth + r.ledger.holding.change(fee)
	}
	logWealth := r.gross
	var kept [512]float64
	for trades := range slices.Chunk(r.ledger.trades, len(kept)) {
		for i, t := range trades {
			left, _ := t.price(fee)
			kept[i] = 1 - t.share*(1-left)
		}
		logWealth += kernel.LogSum(kept[:len(trades)])
	}
	return logWealth
}

// breakEven finds the lowest fee at which r's lead over the benchmark, which pays
// that fee too, is gone.
func breakEven(r, benchmark *Run) float64 {
	lead := func(fee float64) float64 { return r.LogWealthAt(fee) - benchmark.LogWealthAt(fee) }
	low, atLow := 0.0, lead(0)
	if !(atLow > 1e-12) {
		return math.NaN()
	}
	high := MaxBreakEvenFee / 64
	atHigh := lead(high)
	for atHigh > 0 {
		if high == MaxBreakEvenFee {
			return math.Inf(1)
		}
		low, atLow, high = high, atHigh, 4*high
		atHigh = lead(high)
	}
	// The lead is nearly linear in the fee, so secant steps close in fast.
	for range 50 {
		fee := low + (high-low)*atLow/(atLow-atHigh)
		at := lead(fee)
		if math.Abs(at) < 1e-10 {
			return fee
		}
		if at > 0 {
			low, atLow = fee, at
		} else {
			high, atHigh = fee, at
		}
	}
	return low + (high-low)*atLow/(atLow-atHigh)
}
