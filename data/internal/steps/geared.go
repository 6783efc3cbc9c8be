package steps

import (
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// GearedFund is an asset that resets to a multiple of another.
type GearedFund struct {
	Name, Source string
	Multiple     float64
}

// Simulated is a geared fund that was added, and how often it resets.
type Simulated struct {
	GearedFund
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
		return message.Errorf("%s is %v; it must be zero or more", message.Setting("BorrowSpread"), s.BorrowSpread)
	}
	for k, fund := range s.Funds {
		name := text.Quote(fund.Name)
		switch {
		case fund.Name == "" || fund.Source == "":
			return message.Setting("Funds").Errorf("a fund needs a name and a source")
		case math.IsNaN(fund.Multiple) || math.IsInf(fund.Multiple, 0):
			return message.Setting("Funds").Errorf("the multiple of %s is not a number", name)
		case strings.EqualFold(fund.Name, "cash"):
			return message.Setting("Funds").Errorf("the name cash is kept for money; give the fund another")
		case s.fundNamed(fund.Name) < k:
			return message.Setting("Funds").Errorf("two funds have the name %s", name)
		case s.fundNamed(fund.Source) == k:
			return message.Setting("Funds").Errorf("%s cannot be its own source; give the simulated fund another name",
				name)
		case s.fundNamed(fund.Source) > k:
			return message.Setting("Funds").Errorf("%s is made from %s, so give that one first",
				name, text.Quote(fund.Source))
		}
	}
	return nil
}

// withGearedFunds adds the funds in one copy. Each is listed and halted when its source is, and has its currency.
func (s Steps) withGearedFunds(m *market.Market) (*market.Market, error) {
	names, origins := slices.Clone(m.Assets), m.EveryAsset()
	var funds []GearedFund
	var sources []int
	for _, fund := range s.Funds {
		if source := text.Index(names, fund.Source); source >= 0 { // else it has no period in the range
			fund.Source = names[source]
			names, origins = append(names, fund.Name), append(origins, origins[source])
			funds, sources = append(funds, fund), append(sources, source)
		}
	}
	if len(funds) == 0 {
		return m, nil
	}
	c, err := m.CopyOf(names, origins)
	if err != nil {
		return nil, err
	}
	for k, fund := range funds {
		added := len(m.Assets) + k
		made, err := s.simulate(c, fund, added, sources[k])
		if err != nil {
			return nil, err
		}
		s.Changes.Simulated = append(s.Changes.Simulated, made)
		c.Warnings = append(c.Warnings, s.gearingWarnings(c, added, made)...)
	}
	return c, nil
}

// simulate gives an asset the relatives of a fund on another, which may be a fund itself.
func (s Steps) simulate(c *market.Market, fund GearedFund, added, source int) (_ Simulated, err error) {
	c.Listings[added].Price = 0
	for t := c.FirstPeriod(); t < c.Periods; t++ {
		c.RowAt(t)[added] = c.RowAt(t)[source]
	}
	resets, asset := c, added
	if own := c.OwnPeriods[fund.Source]; own != nil {
		resets, err = own.CopyOf([]string{fund.Name}, []int{0})
		if err != nil {
			return Simulated{}, err
		}
		asset, c.OwnPeriods[fund.Name] = 0, resets
	}
	if err := s.gear(resets, asset, fund.Multiple); err != nil {
		return Simulated{}, err
	}
	if resets != c {
		compound(c, added, resets)
	}
	return Simulated{fund, resets.Timeline().Frequency()}, nil
}

// compound gives an asset, in each period, the product of the relatives of a market of one asset
// whose shorter periods end within it.
func compound(m *market.Market, asset int, shorter *market.Market) {
	line, own, k := m.WholeTimeline(), shorter.WholeTimeline(), 0
	endOfOwn := func(k int) int64 { return own.Meaning.End(own.Period(k).End.UnixMicro()) }
	for t := range line.Periods {
		period, product := line.Period(t), 1.0
		start, end := line.Meaning.End(period.Start.UnixMicro()), line.Meaning.End(period.End.UnixMicro())
		for ; k < own.Periods && endOfOwn(k) <= end; k++ {
			if endOfOwn(k) > start {
				product *= shorter.RowAt(shorter.FirstPeriod() + k)[0]
			}
		}
		m.RowAt(m.FirstPeriod() + t)[asset] = product
	}
}

// gear replaces an asset's relatives by those of a fund that holds a multiple of it.
func (s Steps) gear(m *market.Market, asset int, multiple float64) (err error) {
	cash, spread := m.Steady(0), m.Steady(0)
	if s.RiskFree != nil {
		cash, err = s.RiskFree(m)
		if err != nil {
			return err
		}
		if len(cash.Own) != m.Periods {
			return message.Errorf("%s must give a series of the market that it is asked about",
				message.Setting("RiskFree"))
		}
	}
	if multiple > 1 {
		spread = m.Steady(s.BorrowSpread)
	}
	for t := m.FirstPeriod(); t < m.Periods; t++ {
		row := m.RowAt(t)
		row[asset] = max(0, multiple*row[asset]+(1-multiple)*cash.At(t)*spread.At(t))
	}
	return nil
}

// gearingWarnings tell how a simulated fund differs from a real one.
func (s Steps) gearingWarnings(m *market.Market, asset int, fund Simulated) (warnings message.List) {
	if fund.Multiple == 1 {
		return nil
	}
	name := text.Short(fund.Name, 30)
	if isDaily := fund.Reset == "daily" || !m.Dated() && m.PerYear >= 250; !isDaily {
		warnings.Addf("%s resets in each of the files' %s periods, and real geared funds reset daily, "+
			"so it is no likeness of one; give daily prices", name, fund.Reset)
	}
	if fund.Multiple > 1 && s.RiskFree == nil && s.BorrowSpread == 0 {
		warnings.Addf("%s borrows for nothing, which no fund can; give %s and %s",
			name, message.Setting("RiskFree"), message.Setting("BorrowSpread"))
	}
	quoted, known := parse.MoneyOf(m.Listings[asset].Currency)
	if known && s.Currency != "" && quoted.Code != s.home() {
		does := "borrows"
		if fund.Multiple < 1 {
			does = "earns interest"
		}
		warnings.Addf("%s is in %s, but %s at the home rate, that of %s; a real fund has the rate of %[2]s",
			name, quoted.Code, does, message.Setting("RiskFree"))
	}
	for t := m.Listings[asset].From; t < m.Listings[asset].To; t++ {
		if m.Row(t)[asset] == 0 {
			warnings.Addf("%s loses everything on %s; a real fund would close, "+
				"and this one goes on for those who buy it again", name, m.When(t))
			break
		}
	}
	return warnings
}
