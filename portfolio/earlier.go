package portfolio

import (
	"iter"
	"sync"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// earlierPeriods is [Setup].Earlier for that many assets of a market, or nil if nothing is known of the
// time before it.
func earlierPeriods(m *engine.Market, assets int) func(periods int) iter.Seq[Period] {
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
