package portfolio

import (
	"iter"
	"sync"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// earlierPeriods is [Setup].Earlier for a market, or nil if nothing is known of the time before it.
func earlierPeriods(m *engine.Market) func(periods int) iter.Seq[Period] {
	earlier := m.Earlier()
	if earlier == nil {
		return nil
	}
	n, all, dates := len(m.Assets), earlier.Periods(), sync.OnceValue(earlier.Timeline)
	cashGrowth := func(t int) float64 {
		switch {
		case m.Cash:
			return earlier.Row(t)[n-1]
		case len(m.RiskFree.Earlier) == all:
			return m.RiskFree.Earlier[t]
		}
		return m.CashGrowth(0)
	}
	return func(periods int) iter.Seq[Period] {
		return func(yield func(Period) bool) {
			relatives, listed := make([]float64, n), make([]bool, n)
			for t := all - min(max(0, periods), all); t < all; t++ {
				copy(relatives, earlier.Row(t))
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
