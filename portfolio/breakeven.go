package portfolio

import (
	"context"
	"math"
	"sync"

	"github.com/bsm-backtest/backtest/internal/kind"
)

// breakEven finds the lowest fee at which r's lead over the benchmark, which pays
// that fee too, is gone.
func breakEven(r, benchmark *Run) float64 {
	lead := func(fee float64) float64 { return r.LogWealthAt(fee) - benchmark.LogWealthAt(fee) }
	if r.rerun != nil || benchmark.rerun != nil {
		return firstCrossing(lead)
	}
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

// firstCrossing is [breakEven] for a lead that comes and goes. It doubles the fee from one basis point
// until the lead is gone, and then bisects.
func firstCrossing(lead func(fee float64) float64) float64 {
	const leastLead, firstFee, halvings = 1e-9, 1e-4, 14
	isAhead := func(fee float64) bool { return lead(fee) >= leastLead }
	if !isAhead(0) {
		return math.NaN()
	}
	low, high := 0.0, firstFee
	for isAhead(high) {
		if high == MaxBreakEvenFee {
			return math.Inf(1)
		}
		low, high = high, min(2*high, MaxBreakEvenFee)
	}
	for range halvings {
		if middle := (low + high) / 2; isAhead(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// dependsOnFee reports whether an entry must be run again to know its wealth at another fee. A program
// never is, though it is told the fee.
func dependsOnFee(entry Entry) bool {
	traits := kind.TraitsOf(entry.Strategy)
	return traits.ReadsFee && !traits.IsProgram
}

// runAtAnyFee runs an entry, and lets the run repeat itself at other fees. The lock guards its strategy.
func (s simulator) runAtAnyFee(ctx context.Context, entry Entry, lock *sync.Mutex) (*Run, error) {
	lock.Lock()
	defer lock.Unlock()
	r, err := s.run(ctx, entry)
	if err != nil {
		return nil, err
	}
	modifiers, known := entry.modifiers(), map[float64]float64{r.Terms.Fee: r.LogWealth}
	s.progress, entry.Modifiers, entry.KeepWeights, entry.TryDelay = nil, &modifiers, 0, false
	r.rerun = func(fee float64) float64 {
		lock.Lock()
		defer lock.Unlock()
		if _, found := known[fee]; !found {
			s.terms.Fee, modifiers.Fee, known[fee] = fee, &fee, math.NaN()
			if again, err := s.run(context.WithoutCancel(ctx), entry); err == nil {
				known[fee] = again.LogWealth
			}
		}
		return known[fee]
	}
	return r, nil
}
