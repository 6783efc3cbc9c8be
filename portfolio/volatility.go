package portfolio

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// The usual window of a volatility is so many months, and at least so many periods.
const usualVolatilityMonths, leastVolatilityPeriods = 3, 12

// volatilityTargets aim at a yearly volatility. At each rebalance they multiply other targets' weights w in
// the assets by
//
//	min(most, aim/σ),   σ = √P · deviation of ⟨w, c − 1⟩ over the window's relatives c,
//
// and put the rest in cash. Until the window is full they multiply by min(most, 1).
type volatilityTargets struct {
	leveredTargets
	terms         engine.Terms
	aim, most     float64
	perYear       float64
	window, delay int
	// places are the assets that can have a weight.
	places []int
	// history has the returns of those in the last periods, the oldest first. With a delay, the newest
	// are not yet known to a trade.
	history [][]float64
	// wasFull is set once a rebalance has had a whole window.
	wasFull bool
	// Space that is used again.
	weights, returns []float64
	listed, seen     []bool
}

func (s simulator) newVolatilityTargets(t trading, entry Entry) (*volatilityTargets, error) {
	m, own, priced := s.market, entry.modifiers(), s.market.Priced()
	if own.WindowMonths == 0 && own.WindowPeriods == 0 {
		own.WindowMonths, own.WindowPeriods = usualVolatilityMonths, leastVolatilityPeriods
	}
	hasBadWindow := min(own.WindowMonths, own.WindowPeriods) < 0
	if float.NotAmount(own.Volatility) || float.NotAmount(entry.Leverage) || hasBadWindow {
		return nil, unsuitedf("its volatility, its window and its leverage must not be negative")
	}
	months := math.Round(min(value.LongestWindow, m.PeriodsPerYear*float64(own.WindowMonths)/12))
	v := &volatilityTargets{
		terms: t.terms, aim: own.Volatility, most: cmp.Or(entry.Leverage, 1), perYear: m.PeriodsPerYear,
		window: max(2, own.WindowPeriods, int(months)), delay: min(s.terms.Delay, m.Periods()),
		places: t.terms.Among, listed: make([]bool, priced),
	}
	v.leveredTargets = leveredTargets{t.targets, min(v.most, 1), priced, make([]float64, priced+1)}
	if _, isBlend := entry.Strategy.(blended); v.places == nil || isBlend {
		v.places = nil
		for i := range priced {
			v.places = append(v.places, i)
		}
	}
	if earlier := earlierPeriods(m, priced); earlier != nil {
		for period := range earlier(v.window) {
			v.remember(period)
		}
	}
	return v, nil
}

func (v *volatilityTargets) Target(t int) []float64 {
	if known := len(v.history) - min(v.delay, t); v.terms.Due[t] && known >= v.window {
		v.weights, v.returns = pick(v.weights, v.Targets.Target(t), v.places), v.returns[:0]
		for _, returns := range v.history[known-v.window : known] {
			v.returns = append(v.returns, floats.Dot(v.weights, returns))
		}
		v.leverage, v.wasFull = v.most, true
		if volatility := math.Sqrt(v.perYear) * stat.StdDev(v.returns, nil); volatility*v.most > v.aim {
			v.leverage = v.aim / volatility
		}
	}
	return v.leveredTargets.Target(t)
}

func (v *volatilityTargets) Observe(status *engine.Status) error {
	m, t := status.Market, status.Period
	v.remember(Period{Relatives: m.Row(t), Listed: listedIn(m.Market, t, v.listed), CashGrowth: m.CashGrowth(t)})
	return v.Targets.Observe(status)
}

// remember moves the history on by a period.
func (v *volatilityTargets) remember(p Period) {
	var spare []float64
	if len(v.history) == v.window+v.delay {
		spare, v.history = v.history[0], v.history[1:]
	}
	v.seen = pick(v.seen, p.Listed, v.places)
	p.Relatives, p.Listed = pick(spare, p.Relatives, v.places), v.seen
	fillUnlisted(p, v.terms.Waits)
	floats.AddConst(-1, p.Relatives)
	v.history = append(v.history, p.Relatives)
}

// warn adds to a window's warnings if no rebalance had a whole window for the volatility. It does nothing
// for an entry that aims at none.
func (v *volatilityTargets) warn(w *Window) {
	if v != nil && !v.wasFull {
		message.Add(w, &w.Warnings, message.New("the window of %s for its volatility is never full at a rebalance, "+
			"so %s changes nothing; give more history, or a shorter %s",
			text.Count(v.window, "period"), message.Param("vol"), message.Param("vol-window")))
	}
}
