package data

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// GearedFund is an asset that resets to a multiple of another on each date of that one's file, before
// [Options].Frequency. If the source's relative is c and cash grows by K, the fund's relative is
// L·c + (1 − L)·K, and no less than 0. If L > 1, K includes [Steps].BorrowSpread.
type GearedFund struct {
	Name, Source string
	// Multiple is L. It is negative for an inverse fund.
	Multiple float64
}

// Simulated is a geared fund that was added to a market.
type Simulated struct {
	GearedFund
	// Reset is the [Market.Frequency] at which it returns to its multiple.
	Reset string
}

func (c Changes) isSimulated(name string) bool {
	return slices.ContainsFunc(c.Simulated, func(s Simulated) bool { return strings.EqualFold(s.Name, name) })
}

func (s Steps) fundNamed(name string) int {
	return slices.IndexFunc(s.Funds, func(f GearedFund) bool { return strings.EqualFold(f.Name, name) })
}

func (s Steps) validateFunds() error {
	if !(s.BorrowSpread >= 0) || math.IsInf(s.BorrowSpread, 0) {
		return fmt.Errorf("`BorrowSpread` is %v; it must be zero or more", s.BorrowSpread)
	}
	for k, fund := range s.Funds {
		name := text.Quote(fund.Name)
		switch {
		case fund.Name == "" || fund.Source == "":
			return errors.New("`Funds`: a fund needs a name and a source")
		case math.IsNaN(fund.Multiple) || math.IsInf(fund.Multiple, 0):
			return fmt.Errorf("`Funds`: the multiple of %s is not a number", name)
		case strings.EqualFold(fund.Name, "cash"):
			return errors.New("`Funds`: the name cash is kept for money; give the fund another")
		case s.fundNamed(fund.Name) < k:
			return fmt.Errorf("`Funds`: two funds have the name %s", name)
		case s.fundNamed(fund.Source) == k:
			return fmt.Errorf("`Funds`: %s cannot be its own source; give the simulated fund another name", name)
		case s.fundNamed(fund.Source) > k:
			return fmt.Errorf("`Funds`: %s is made from %s, so give that one first", name, text.Quote(fund.Source))
		}
	}
	return nil
}

func (s Steps) withGearedFunds(m *Market) (_ *Market, err error) {
	for _, fund := range s.Funds {
		m, err = s.withGearedFund(m, fund)
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

// withGearedFund adds a fund, which is listed and halted when its source is, and has its currency.
func (s Steps) withGearedFund(m *Market, fund GearedFund) (*Market, error) {
	source := text.Index(m.Assets, fund.Source)
	if source < 0 { // it has no period in the range
		return m, nil
	}
	fund.Source = m.Assets[source]
	c, err := m.copyWith(fund.Name, source)
	if err != nil {
		return nil, err
	}
	added := len(m.Assets)
	c.Listings[added].Price = 0

	resets, asset := c, added
	if own := m.ownPeriods[fund.Source]; own != nil {
		resets, err = own.copyOf([]string{fund.Name}, []int{0})
		if err != nil {
			return nil, err
		}
		asset, c.ownPeriods[fund.Name] = 0, resets
	}
	if err := s.gear(resets, asset, fund.Multiple); err != nil {
		return nil, err
	}
	if resets != c {
		c.compound(added, resets)
	}
	made := Simulated{fund, resets.Frequency()}
	c.Changes.Simulated = append(slices.Clip(c.Changes.Simulated), made)
	s.warnOfGearing(c, made)
	return c, nil
}

// gear replaces an asset's relatives by those of a fund that holds a multiple of it.
func (s Steps) gear(m *Market, asset int, multiple float64) (err error) {
	cash, spread := m.Steady(0), m.Steady(0)
	if s.RiskFree != nil {
		cash, err = s.RiskFree(m)
		if err != nil {
			return err
		}
		if cash == nil || len(cash.Growth) != m.Periods() {
			return errors.New("`RiskFree` must give a series of the market that it is asked about")
		}
	}
	if multiple > 1 {
		spread = m.Steady(s.BorrowSpread)
	}
	for t := m.firstPeriod(); t < m.Periods(); t++ {
		row := m.rowAt(t)
		row[asset] = max(0, multiple*row[asset]+(1-multiple)*cash.growthAt(t)*spread.growthAt(t))
	}
	return nil
}

// warnOfGearing tells how the market's last asset, a simulated fund, differs from a real one.
func (s Steps) warnOfGearing(m *Market, fund Simulated) {
	if fund.Multiple == 1 {
		return
	}
	asset, name := len(m.Assets)-1, text.Short(fund.Name, 30)
	if isDaily := fund.Reset == "daily" || m.Dates == nil && m.PeriodsPerYear >= 250; !isDaily {
		m.warnf("%s resets in each of the files' %s periods, and real geared funds reset daily, so it is no likeness of one; give daily prices", name, fund.Reset)
	}
	if fund.Multiple > 1 && s.RiskFree == nil && s.BorrowSpread == 0 {
		m.warnf("%s borrows for nothing, which no fund can; give --risk-free and --borrow-spread", name)
	}
	if quoted, known := currencyOf(m.Listings[asset].Currency); known && s.Currency != "" && quoted.code != s.home() {
		does := "borrows"
		if fund.Multiple < 1 {
			does = "earns interest"
		}
		m.warnf("%s is in %s, but %s at the home rate, that of --risk-free; a real fund has the rate of %[2]s", name, quoted.code, does)
	}
	for t := m.Listings[asset].From; t < m.Listings[asset].To; t++ {
		if m.Row(t)[asset] == 0 {
			m.warnf("%s loses everything on %s; a real fund would close, and this one goes on for those who buy it again", name, m.when(t))
			return
		}
	}
}
