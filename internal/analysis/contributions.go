package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Contributions say where a run's return and risk came from.
type Contributions struct {
	// Assets are those that were ever held, by the size of their part in the return.
	Assets []AssetContribution
	// Cash is that of all cash, whether or not the market has an asset for it. It is nil if none was held.
	Cash *portfolio.Contribution
	// Fees is the part of the CAGR that the fees took, which is zero or less.
	Fees float64
}

// AssetContribution is that of the asset of one index.
type AssetContribution struct {
	Asset int
	portfolio.Contribution
}

// leastCash is the mean weight of cash that is more than rounding.
const leastCash = 1e-9

func contributionsOf(m *data.Market, run *portfolio.Run) *Contributions {
	all := run.Contributions()
	if all == nil || len(all.Assets) != len(m.Assets) {
		return nil
	}
	c, cash := &Contributions{Fees: all.Fees}, all.Cash
	for i, own := range all.Assets {
		if isCash := m.Cash && i == len(m.Assets)-1; isCash {
			cash = Sum(cash, own)
		} else if own.Weight != 0 {
			c.Assets = append(c.Assets, AssetContribution{i, own})
		}
	}
	slices.SortStableFunc(c.Assets, func(a, b AssetContribution) int {
		return cmp.Compare(math.Abs(b.Return), math.Abs(a.Return))
	})
	if math.Abs(cash.Weight) > leastCash {
		c.Cash = &cash
	}
	return c
}

// Sum is what two holdings added between them.
func Sum(a, b portfolio.Contribution) portfolio.Contribution {
	return portfolio.Contribution{Weight: a.Weight + b.Weight, Return: a.Return + b.Return, Risk: a.Risk + b.Risk}
}
