package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Expense is a fund's yearly charge. With P periods a year, it multiplies each relative by
// (1 − Rate)^(1/P).
type Expense struct {
	// Asset is empty for every asset but cash.
	Asset string
	Rate  float64
}

// highExpense is more than funds charge. Such a rate is likelier a percentage without its sign.
const highExpense = 0.05

func (s Steps) validateExpenses() error {
	for k, e := range s.Expenses {
		who := text.Short(cmp.Or(e.Asset, "every asset"), 60)
		if !(e.Rate >= 0 && e.Rate < 1) {
			return fmt.Errorf("`Expenses`: the rate for %s is %v; it must be from 0 to below 100%%", who, e.Rate)
		}
		if slices.ContainsFunc(s.Expenses[:k], func(other Expense) bool { return strings.EqualFold(other.Asset, e.Asset) }) {
			return fmt.Errorf("`Expenses`: there are two rates for %s; give their sum", who)
		}
	}
	return nil
}

func (s Steps) withExpenses(m *Market) (*Market, error) {
	if len(s.Expenses) == 0 {
		return m, nil
	}
	c, err := m.copyAll()
	if err != nil {
		return nil, err
	}
	for _, e := range s.Expenses {
		charged := c.everyAsset()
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
		c.scale(charged, c.Steady(-e.Rate).growthAt)
		c.Changes.Expenses = append(slices.Clip(c.Changes.Expenses), e)
		s.warnOfExpense(c, e)
	}
	return c, nil
}

func (s Steps) warnOfExpense(m *Market, e Expense) {
	if e.Rate >= highExpense {
		m.warnf("an expense of %.4g%% a year is more than funds charge; check it, since %.4g without a %% sign means %.4[1]g%%", 100*e.Rate, e.Rate)
	}
	at := slices.IndexFunc(s.Backfill, func(b Backfill) bool { return strings.EqualFold(b.Fund, e.Asset) })
	if at < 0 {
		return
	}
	fund, index := text.Short(e.Asset, 30), text.Short(s.Backfill[at].Index, 30)
	if !m.Changes.isSimulated(e.Asset) {
		m.warnf("--expense charges %s only where it has prices of its own, and a real fund's are already net of its expenses; "+
			"to charge the backfilled years, name its index: --expense %s=%.4g%%", fund, index, 100*e.Rate)
	} else if !slices.ContainsFunc(s.Expenses, func(other Expense) bool { return strings.EqualFold(other.Asset, s.Backfill[at].Index) }) {
		m.warnf("--expense does not charge %s in its backfilled years; for those, add --expense %s=%.4g%%", fund, index, 100*e.Rate)
	}
}
