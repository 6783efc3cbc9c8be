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

// pageLength is how many trades a [page] holds.
const pageLength = 256

// ledger is a run's trades, in pages so that growing copies nothing.
type ledger struct {
	pages []page
	spare []kink // the last page's kinks, until it is full
	// holding is set for a portfolio that is bought once and held.
	holding *holding
	// forgets is set if the trades are only to be priced.
	forgets bool
}

// page is some trades, with their kinks one after another.
type page struct {
	lines []line
	kinks []kink
}

// line is a [trade] in a share of wealth; the rest is not touched.
type line struct {
	slope, offset, share float64
	kinks                int
}

// add records a trade in a share of wealth, unless it is mere rounding, and prices it.
func (l *ledger) add(x, d []float64, share, fee float64) (kept, traded float64) {
	if l.forgets && fee == 0 {
		return 1, 0
	} else if l.forgets {
		t := newTrade(x, d, fee, l.spare[:0])
		l.spare = t.kinks
		return t.price(fee)
	}
	t := newTrade(x, d, max(fee, MaxBreakEvenFee), l.spare)
	if t.slope-t.offset < 1e-13 {
		return 1, 0
	}
	if len(l.pages) == 0 || len(l.pages[len(l.pages)-1].lines) == pageLength {
		l.pages = append(l.pages, page{lines: make([]line, 0, pageLength)})
	}
	p := &l.pages[len(l.pages)-1]
	l.spare, t.kinks = t.kinks, t.kinks[len(l.spare):]
	p.lines, p.kinks = append(p.lines, line{t.slope, t.offset, share, len(t.kinks)}), l.spare
	if len(p.lines) == pageLength {
		p.kinks, l.spare = slices.Clone(l.spare), l.spare[:0]
	}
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
	var kept [pageLength]float64
	for _, p := range r.ledger.pages {
		for i, l := range p.lines {
			left, _ := trade{l.slope, l.offset, p.kinks[:l.kinks]}.price(fee)
			kept[i], p.kinks = 1-l.share*(1-left), p.kinks[l.kinks:]
		}
		logWealth += kernel.LogSum(kept[:len(p.lines)])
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
