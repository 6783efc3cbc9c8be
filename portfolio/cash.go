package portfolio

import (
	"iter"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
)

// assetsOf is how many assets a strategy sets weights for: those that the market offers to all, and
// cash if the strategy has its own need of it. So neither another row nor a limit changes what it holds.
func (s simulator) assetsOf(strategy Strategy) int {
	traits := kind.TraitsOf(strategy)
	_, isGiven := strategy.(constant)
	if mayBorrow := s.limits.levered() && (traits.IsProgram || isGiven); mayBorrow || traits.HoldsCash {
		return s.market.Priced() + 1
	}
	return s.market.Offered()
}

// setupFor is what a strategy with that many assets knows before the first period.
func (s simulator) setupFor(assets int) Setup {
	m := s.market
	names := append(slices.Clone(m.Assets), "cash")
	if !m.Cash && text.Index(m.Assets, "cash") >= 0 {
		names[len(m.Assets)] = "cash (risk-free)"
	}
	return Setup{
		Assets: names[:assets], Fee: s.terms.Fee, Seed: s.seed, PeriodsPerYear: m.PeriodsPerYear,
		Cash: assets > m.Priced(), cashIsOwn: assets > m.Offered(), market: m.Market,
		MaxLeverage: s.limits.MaxLeverage, MaxShort: s.limits.MaxShort,
		Listed: listedIn(m.Market, 0, make([]bool, assets)), Earlier: earlierPeriods(m, assets),
	}
}

// For is the setup of a strategy inside the one that was given s. It is without cash, if that is there
// only for some other part of the whole. [Observe] shortens each period to suit.
func (s Setup) For(part Strategy) Setup {
	if traits := kind.TraitsOf(part); !s.cashIsOwn || traits.HoldsCash || traits.CanUseCash && s.hasSafe {
		return s
	}
	n, earlier := len(s.Assets)-1, s.Earlier
	s.Assets, s.Listed, s.Cash, s.cashIsOwn = s.Assets[:n], s.Listed[:min(n, len(s.Listed))], false, false
	if earlier != nil {
		s.Earlier = func(periods int) iter.Seq[Period] {
			return func(yield func(Period) bool) {
				earlier(periods)(func(p Period) bool { return yield(p.ofFirst(n)) })
			}
		}
	}
	return s
}

// ofFirst is the period of at most that many assets.
func (p Period) ofFirst(assets int) Period {
	p.Relatives, p.Listed = p.Relatives[:min(assets, len(p.Relatives))], p.Listed[:min(assets, len(p.Listed))]
	return p
}

// offeredRelatives are the rows of a market, without any cash that is reserved.
func offeredRelatives(m *data.Market) []float64 {
	if m.Offered() == len(m.Assets) {
		return m.Relatives
	}
	relatives := make([]float64, 0, m.Periods()*m.Offered())
	for t := range m.Periods() {
		relatives = append(relatives, m.Row(t)[:m.Offered()]...)
	}
	return relatives
}

// forEveryAsset gives reserved cash its weight of zero, after the weights of the offered assets.
func forEveryAsset(m *data.Market, weights []float64) []float64 {
	if len(weights) == m.Offered() && m.Offered() < len(m.Assets) {
		return append(slices.Clip(weights), 0)
	}
	return weights
}
