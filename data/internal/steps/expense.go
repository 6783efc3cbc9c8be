package steps

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Expense is a yearly charge on one asset, or without a name on all but cash.
type Expense struct {
	Asset string
	Rate  float64
}

// hasExpense reports whether one of some expenses has an asset's name.
func hasExpense(expenses []Expense, asset string) bool {
	return slices.ContainsFunc(expenses, func(e Expense) bool { return strings.EqualFold(e.Asset, asset) })
}

// highExpense is more than funds charge. Such a rate is likelier a percentage without its sign.
const highExpense = 0.05

func (s Steps) validateExpenses() error {
	for k, e := range s.Expenses {
		who := text.Short(cmp.Or(e.Asset, "every asset"), 60)
		if !(e.Rate >= 0 && e.Rate < 1) {
			return message.Setting("Expenses").Errorf("the rate for %s is %v; it must be from 0 to below 100%%",
				who, e.Rate)
		}
		if hasExpense(s.Expenses[:k], e.Asset) {
			return message.Setting("Expenses").Errorf("there are two rates for %s; give their sum", who)
		}
	}
	return nil
}

func (s Steps) withExpenses(m *market.Market) (*market.Market, error) {
	if len(s.Expenses) == 0 {
		return m, nil
	}
	c, err := m.CopyAll()
	if err != nil {
		return nil, err
	}
	for _, e := range s.Expenses {
		charged := c.EveryAsset()
		if c.Cash {
			charged = charged[:len(charged)-1]
		}
		if e.Asset != "" {
			asset := text.Index(c.Assets, e.Asset)
			if asset < 0 {
				continue
			}
			charged, e.Asset = []int{asset}, c.Assets[asset]
		}
		c.Scale(charged, c.Steady(-e.Rate).At)
		s.Changes.Expenses = append(s.Changes.Expenses, e)
		s.warnOfExpense(c, e)
	}
	return c, nil
}

func (s Steps) warnOfExpense(m *market.Market, e Expense) {
	if e.Rate >= highExpense {
		m.Warnf("an expense of %.4g%% a year is more than funds charge; check it, "+
			"since %.4g without a %% sign means %.4[1]g%%", 100*e.Rate, e.Rate)
	}
	at := slices.IndexFunc(s.Backfill, func(b Backfill) bool { return strings.EqualFold(b.Fund, e.Asset) })
	if at < 0 {
		return
	}
	fund, index := text.Short(e.Asset, 30), text.Short(s.Backfill[at].Index, 30)
	onIndex := message.Setting("Expenses").To(fmt.Sprintf("%s=%.4g%%", index, 100*e.Rate))
	if !s.Changes.isSimulated(e.Asset) {
		m.Warnf("%s charges %s only where it has prices of its own, "+
			"and a real fund's are already net of its expenses; to charge the backfilled years, name its index: %s",
			message.Setting("Expenses"), fund, onIndex)
	} else if !hasExpense(s.Expenses, s.Backfill[at].Index) {
		m.Warnf("%s does not charge %s in its backfilled years; for those, add %s",
			message.Setting("Expenses"), fund, onIndex)
	}
}
