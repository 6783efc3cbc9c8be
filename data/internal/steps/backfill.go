package steps

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Backfill gives Fund the returns of Index, in the periods before it has one of its own.
type Backfill struct{ Fund, Index string }

// Backfilled is a backfill that was made, up to a period.
type Backfilled struct {
	Backfill
	Until int
}

func (b Backfill) is(other Backfill) bool {
	return strings.EqualFold(b.Fund, other.Fund) && strings.EqualFold(b.Index, other.Index)
}

func (s Steps) validateBackfills() error {
	if slices.ContainsFunc(s.Backfill, func(b Backfill) bool { return b.Fund == "" || b.Index == "" }) {
		return message.Errorf("%s needs a fund and its index", message.Setting("Backfill"))
	}
	_, err := s.backfillsInOrder()
	return err
}

// backfillsInOrder puts the backfills of an index before those that use it.
func (s Steps) backfillsInOrder() (ordered []Backfill, _ error) {
	var done []string
	var visit func(path []string) error
	visit = func(path []string) error {
		name, before := path[len(path)-1], path[:len(path)-1]
		if at := text.Index(before, name); at >= 0 {
			return message.Errorf("%s goes in a circle: %s; give each fund an index that is older than it",
				message.Setting("Backfill"), text.Clean(strings.Join(path[at:], " takes from ")))
		}
		if text.Index(done, name) >= 0 {
			return nil
		}
		for _, b := range s.Backfill {
			if !strings.EqualFold(b.Fund, name) {
				continue
			}
			if err := visit(append(slices.Clip(path), b.Index)); err != nil {
				return err
			}
			ordered = append(ordered, b)
		}
		done = append(done, name)
		return nil
	}
	for _, b := range s.Backfill {
		if err := visit([]string{b.Fund}); err != nil {
			return nil, err
		}
	}
	return ordered, nil
}

func (s Steps) withBackfills(m *market.Market) (*market.Market, error) {
	ordered, err := s.backfillsInOrder()
	if err != nil {
		return nil, err
	}
	for _, b := range ordered {
		m, err = s.withBackfill(m, b)
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (s Steps) withBackfill(m *market.Market, b Backfill) (c *market.Market, err error) {
	fund, index, younger := text.Index(m.Assets, b.Fund), text.Index(m.Assets, b.Index), text.Index(m.Younger, b.Fund)
	switch {
	case index < 0 || fund < 0 && younger < 0:
		return m, nil
	case fund < 0:
		fund = len(m.Assets)
		c, err = m.CopyWith(m.Younger[younger], market.NoAsset)
	default:
		c, err = m.CopyAll()
	}
	if err != nil {
		return nil, err
	}
	b = Backfill{Fund: c.Assets[fund], Index: c.Assets[index]}
	from, until := c.FirstListed(index), c.FirstListed(fund)
	if c.Listings[fund].From == c.Periods { // it starts after the market ends
		until = min(until, c.Listings[index].To)
		c.Listings[fund] = market.Listing{From: until, To: until, Currency: c.Listings[index].Currency}
	}
	if from >= until {
		return m, nil
	}
	followsGap := c.Timeline().FollowsGap(until)
	if end := c.Listings[index].To; end < until || followsGap && c.Listings[fund].Listed(until) {
		return nil, message.Setting("Backfill").Errorf("%s ends on %s, and the first return of %s is that of %s; "+
			"give an index that reaches the fund's start",
			text.Quote(b.Index), c.When(max(0, end-1)), text.Quote(b.Fund), c.When(until))
	}
	lengthen(c, fund, index, from, until)
	s.Changes.Backfilled = append(s.Changes.Backfilled, Backfilled{b, max(0, until)})
	own, other := c.Listings[fund].Currency, c.Listings[index].Currency
	if own != "" && other != "" && !sameMoney(own, other) {
		c.Warnf("%s is in %s, and is backfilled with returns in %s; %s converts both first",
			text.Short(b.Fund, 30), text.Short(own, 12), text.Short(other, 12), message.Setting("Currency"))
	}
	return c, nil
}

// sameMoney is true of pounds and pence too, whose returns are the same.
func sameMoney(a, b string) bool {
	first, known := parse.MoneyOf(a)
	second, _ := parse.MoneyOf(b)
	return known && first.Code == second.Code || parse.SameCurrency(a, b)
}

// lengthen gives a fund an index's relatives and halts in the periods from ≤ t < until.
func lengthen(m *market.Market, fund, index, from, until int) {
	for t := from; t < until; t++ {
		m.RowAt(t)[fund] = m.RowAt(t)[index]
	}
	if from < 0 {
		m.Earlier.Listings[fund].From = from - m.FirstPeriod()
	}
	if until <= 0 {
		return
	}
	// The fund's own first quote ends the last of these periods, so that one is no halt.
	quoted := until - 1
	if m.Listings[fund].To == until {
		quoted = until
	}
	m.Listings[fund].From = min(until, m.Listings[index].From)
	for _, h := range m.Halts {
		if h.Asset == index {
			m.AddHalt(fund, h.From, min(h.To, quoted))
		}
	}
	m.SortHalts()
}
