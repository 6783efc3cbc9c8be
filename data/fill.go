package data

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/text"
)

// fill checks the relatives, and gives each asset that is not listed the mean of those
// that are.
func (j *joiner) fill() error {
	m := j.market
	if t, asset, found := m.firstAbsence(); found && j.Missing == Refuse {
		return j.errorAt(t, asset, refusedAbsence)
	}
	from, to := m.allListed()
	for t := range m.Periods() {
		row := m.Row(t)
		if t >= from && t < to && series.Within(row, series.Smallest, series.Largest) {
			continue
		}
		sum, present := 0.0, 0
		for i, c := range row {
			if !m.Listings[i].Listed(t) {
				continue
			}
			if !series.IsRelative(c) {
				return j.errorAt(t, i, fmt.Sprintf("the value grows %g times in one period, which cannot be right; correct it, or say with `Kind` what the values are", c))
			}
			sum, present = sum+c, present+1
		}
		if sum == 0 {
			problem := "every asset is 0 in this period, so every portfolio loses everything; correct the row"
			if m.Dates != nil && t > 0 {
				problem += ", or end before it with `To`"
			}
			return j.errorAt(t, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.Listed(t) }), problem)
		}
		for i, listing := range m.Listings {
			if !listing.Listed(t) {
				row[i] = sum / float64(present)
			}
		}
	}
	return nil
}

// refusedAbsence is what the policy [Refuse] says.
const refusedAbsence = "there is no value, and `Missing` error refuses that; `Missing` wait or common would go on"

// firstAbsence finds a period for which an asset has no value.
func (m *Market) firstAbsence() (t, asset int, found bool) {
	switch from, to := m.allListed(); {
	case from > 0:
		return 0, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.From > 0 }), true
	case len(m.Halts) > 0:
		return m.Halts[0].From, m.Halts[0].Asset, true
	case to < m.Periods():
		return to, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.To == to }), true
	}
	return 0, 0, false
}

// errorAt names the place in the input of an asset's value for a period.
func (j *joiner) errorAt(t, asset int, problem string) error {
	member := j.members[asset]
	p := j.parts[member.part]
	if r, found := slices.BinarySearch(member.group.Times, j.calendar.Ends[t]); found {
		return p.Errorf(r, member.column, "%s", problem)
	}
	return fmt.Errorf("%s: %s on %s: %s", p.File, text.Quote(member.name), j.market.when(t), problem)
}
