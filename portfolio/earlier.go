package portfolio

import (
	"iter"
	"sync"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// earlierPeriods is [Setup].Earlier for that many assets of a market, or nil if nothing is known of the
// time before it.
func earlierPeriods(m *engine.Market, assets int) func(periods int) iter.Seq[Period] {
	if m.Whole != nil {
		return periodsBefore(m.Whole, m.Offset, assets)
	}
	earlier := m.Earlier()
	if earlier == nil {
		return nil
	}
	priced, all, dates := m.Priced(), earlier.Periods(), sync.OnceValue(earlier.Timeline)
	cashGrowth := func(t int) float64 {
		switch {
		case m.Cash:
			return earlier.Row(t)[priced]
		case len(m.RiskFree.Earlier) == all:
			return m.RiskFree.Earlier[t]
		}
		return m.CashGrowth(0)
	}
	return func(periods int) iter.Seq[Period] {
		return func(yield func(Period) bool) {
			relatives, listed := make([]float64, assets), make([]bool, assets)
			for t := all - min(max(0, periods), all); t < all; t++ {
				copy(relatives, earlier.Row(t))
				if assets > priced {
					relatives[priced] = cashGrowth(t)
				}
				period := Period{
					Relatives: relatives, Listed: listedIn(earlier, t, listed), Date: dates().Stamp(t), CashGrowth: cashGrowth(t),
				}
				if !yield(period) {
					return
				}
			}
		}
	}
}

// periodsBefore is [earlierPeriods] for a slice that starts with some period of a market.
func periodsBefore(m *engine.Market, first, assets int) func(periods int) iter.Seq[Period] {
	earlier := earlierPeriods(m, assets)
	return func(periods int) iter.Seq[Period] {
		return func(yield func(Period) bool) {
			if periods > first && earlier != nil {
				for period := range earlier(periods - first) {
					if !yield(period) {
						return
					}
				}
			}
			p := Period{Relatives: make([]float64, assets), Listed: make([]bool, assets)}
			for t := first - min(max(0, periods), first); t < first; t++ {
				copy(p.Relatives, m.Row(t))
				p.Listed, p.Date, p.CashGrowth = listedIn(m.Market, t, p.Listed), m.Time.Stamp(t), m.CashGrowth(t)
				if assets > m.Priced() {
					p.Relatives[m.Priced()] = p.CashGrowth
				}
				if !yield(p) {
					return
				}
			}
		}
	}
}
