package strategy

import (
	"math"
	"time"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Estimate is roughly how long an entry's own work takes on two cores of today. It goes by
// the market's size alone, so it is the same on any machine. It is zero for a strategy that
// does little more than read the data.
func Estimate(b *portfolio.Backtest, entry portfolio.Entry) time.Duration {
	m := b.Market
	size := size{float64(m.Periods()), float64(len(m.Assets)), float64(b.Rebalances(entry)), m.PeriodsPerYear}
	return time.Duration(min(size.nanoseconds(entry.Strategy), math.MaxInt64/2))
}

type size struct{ periods, assets, rebalances, perYear float64 }

// nanoseconds has factors that were fitted to BenchmarkNYSE and to markets of 500 assets.
func (z size) nanoseconds(strategy portfolio.Strategy) (sum float64) {
	pairs := z.periods * z.periods / 2
	switch s := strategy.(type) {
	case *mix:
		for _, member := range s.members {
			sum += z.nanoseconds(member)
		}
		if s.atOnce {
			sum /= 1.6
		}
	case *blend:
		for _, member := range s.members {
			sum += z.nanoseconds(member.Strategy)
		}
	case *corn:
		sum = pairs * (10 + 0.8*z.assets)
	case *bnn:
		sum = pairs * (8 + 0.22*z.assets)
	case *bnnU:
		sum = pairs * float64(s.longest) * (30 + float64(s.sizes)*(1+0.3*z.assets))
	case *sspo:
		sum = z.periods * (60_000 + 500*z.assets) // with more assets it takes fewer inner steps
	case *up:
		sum = z.periods * z.assets * float64(s.samples) * 0.7
	case *ons:
		sum = z.periods * z.assets * z.assets * 1.8
	case *anticor:
		sum = z.periods * z.assets * float64(s.window) * (150 + z.assets*(0.15+0.012*float64(s.window)))
	case *allocation:
		window := float64(s.window(z.perYear))
		each := 3 * window * z.assets
		_, goesByRisk := s.rule.(riskRule)
		if _, deviationsOnly := s.rule.(*invVol); goesByRisk && !deviationsOnly {
			each += z.assets * z.assets * (40 + 0.1*window)
		}
		sum = each * z.rebalances * max(0, 1-window/z.periods)
	}
	return sum
}
