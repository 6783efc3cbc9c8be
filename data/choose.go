package data

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/text"
)

// withChosen is the last of the steps. It keeps the named assets, or all, and says afresh which
// are late, halted or gone.
func (m *Market) withChosen(chosen []string, missing Missing) (*Market, error) {
	if len(chosen) == 0 {
		chosen = slices.Concat(m.Assets, m.outOfRange)
	}
	position := make(map[string]int, len(m.Assets))
	for i, name := range m.Assets {
		position[name] = i
	}
	var names, absent []string
	var sources []int
	taken := make([]bool, len(m.Assets))
	for _, name := range chosen {
		i, found := position[name]
		if !found {
			i = text.Index(m.Assets, name)
		}
		switch {
		case i < 0:
			absent = append(absent, name)
		case taken[i]:
		case m.Listings[i].From == m.Listings[i].To:
			absent, taken[i] = append(absent, name), true
		default:
			names, sources, taken[i] = append(names, m.Assets[i]), append(sources, i), true
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s: has no whole period between `From` and `To`", text.Few(absent))
	}
	c, err := m.copyOf(names, sources)
	if err != nil {
		return nil, err
	}
	c.Missing, c.outOfRange, c.ownPeriods = missing, absent, nil
	c.fillUnlisted()
	c.trimEarlier()

	c.Warnings = slices.DeleteFunc(c.Warnings, func(warning string) bool { return slices.Contains(m.aboutListings, warning) })
	isLost := func(asset int) bool { return c.Row(c.Listings[asset].To - 1)[asset] == 0 }
	c.aboutListings = nil
	c.warnAboutListings(slices.Concat(c.rangeWarnings(), c.listingWarnings(isLost), c.currencyWarnings()))
	return c, nil
}

// trimEarlier keeps the earlier periods as far back as they make a market.
func (m *Market) trimEarlier() {
	if m.earlier == nil {
		return
	}
	e, first := m.earlier, m.earlier.Periods()
	oldest := 0
	if m.Missing == Common {
		oldest, _ = e.allListed()
	}
	isUsable := func(row []float64) bool {
		return slices.Max(row) > 0 && !slices.ContainsFunc(row, func(c float64) bool { return !series.IsRelative(c) })
	}
	for first > oldest && isUsable(e.Row(first-1)) {
		first--
	}
	m.earlier = nil
	if first < e.Periods() {
		m.earlier = e.cut(first, e.Periods())
		m.earlier.Missing = m.Missing
	}
}

// checkResult refuses a market that the steps have made impossible, or that the policy [Refuse] does.
func (m *Market) checkResult() error {
	for t := range m.Periods() {
		row := m.Row(t)
		if !slices.ContainsFunc(m.Listings, func(l Listing) bool { return l.Listed(t) }) {
			return fmt.Errorf("none of the chosen assets is listed on %s; add one that is to `Assets`, or shorten the market with `From` or `To`", m.when(t))
		}
		for i, c := range row {
			if m.Listings[i].Listed(t) && !series.IsRelative(c) {
				return fmt.Errorf("%s on %s: the value grows %g times in one period, which cannot be right; check `Funds` and `Rates`", text.Quote(m.Assets[i]), m.when(t), c)
			}
		}
		if slices.Max(row) == 0 {
			return fmt.Errorf("%s on %s: every asset is 0 in this period, so every portfolio loses everything; add another to `Assets`, or end before it with `To`",
				text.Few(m.Assets), m.when(t))
		}
	}
	if t, asset, found := m.firstAbsence(); found && m.Missing == Refuse {
		return fmt.Errorf("%s on %s: %s", text.Quote(m.Assets[asset]), m.when(t), refusedAbsence)
	}
	return nil
}

// withinChosenDates cuts a market to the periods that the chosen assets will have once they are
// backfilled. It finds them by taking the steps that decide who is listed when.
func (s Steps) withinChosenDates(m *Market, options Options) (*Market, error) {
	trial, err := Steps{Funds: s.Funds}.withGearedFunds(m)
	if err == nil {
		trial, err = s.withBackfills(trial)
	}
	if err == nil {
		trial, err = trial.withChosen(options.Assets, options.Missing)
	}
	if err != nil {
		return nil, err
	}
	from, to := m.Periods(), 0
	for _, l := range trial.Listings {
		from, to = min(from, l.From), max(to, l.To)
	}
	all := to - from
	if options.Missing == Common {
		from, to = trial.allListed()
		for _, h := range trial.Halts { // the first period starts on a date on which every asset has a quote
			if h.From < from && from <= h.To {
				from = h.To + 1
			}
		}
	}
	if from >= to {
		return nil, calendar.ErrNoCommon
	}
	c := m.cut(from, to)
	if from > 0 && m.Dates != nil {
		c.earlier = m.before(from)
	}
	if to-from < all {
		c.warnf("--missing common kept %s, in which all assets are listed", text.Count(to-from, "period"))
	}
	return c, nil
}

// cut returns the periods from ≤ t < to, whose relatives it shares with m.
func (m *Market) cut(from, to int) *Market {
	c, n := *m, len(m.Assets)
	c.Relatives, c.Listings, c.Halts, c.Warnings = m.Relatives[from*n:to*n:to*n], slices.Clone(m.Listings), nil, slices.Clone(m.Warnings)
	if m.Dates != nil {
		c.Dates = m.Dates[from:to:to]
	}
	if m.Dates != nil && from > 0 {
		c.Start, c.earlier = m.Dates[from-1], nil
	}
	if start, found := m.restartOf(from); found {
		c.Start = start
	}
	if to < m.Periods() {
		c.LastFraction = 0
	}
	place := func(t int) int { return min(max(t, from), to) - from }
	for i, l := range m.Listings {
		for t := max(to, l.From); t < l.To && m.Row(t)[i] > 0; t++ {
			c.Listings[i].Price /= m.Row(t)[i]
		}
		c.Listings[i].From, c.Listings[i].To, c.Listings[i].Gaps = place(l.From), place(l.To), 0
	}
	for _, h := range m.Halts {
		c.addHalt(h.Asset, place(h.From), place(h.To))
	}
	return &c
}

// addHalt does nothing if the halt has no period.
func (m *Market) addHalt(asset, from, to int) {
	if from < to {
		m.Halts = append(m.Halts, Halt{Asset: asset, From: from, To: to})
		m.Listings[asset].Gaps += to - from
	}
}

// before is what [Market.Earlier] would be, if the market started with that period.
func (m *Market) before(start int) *Market {
	e, count := m.cut(0, start), m.earlierPeriods()
	e.Halts, e.Sources, e.Warnings, e.earlier = nil, nil, nil, nil
	if earlier := m.Earlier(); earlier != nil {
		e.Start, e.Dates, e.Relatives = earlier.Start, slices.Concat(earlier.Dates, e.Dates), slices.Concat(earlier.Relatives, e.Relatives)
	}
	for i, l := range m.Listings {
		from := count + start
		if l.Listed(start-1) && l.From == 0 {
			from = count + m.firstListed(i)
		} else if l.Listed(start - 1) {
			from = count + l.From
		}
		e.Listings[i] = Listing{From: from, To: count + start, Currency: l.Currency}
	}
	return e
}
