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
	from, to := m.allListed()
	if err := j.refuseMissing(from, to); err != nil {
		return err
	}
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

// refuseMissing is the policy [Refuse]. All assets are listed in the periods from ≤ t < to.
func (j *joiner) refuseMissing(from, to int) error {
	const problem = "there is no value, and `Missing` error refuses that; `Missing` wait or common would go on"
	switch m := j.market; {
	case j.Missing != Refuse:
		return nil
	case from > 0:
		return j.errorAt(0, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.From > 0 }), problem)
	case len(m.Halts) > 0:
		return j.errorAt(m.Halts[0].From, m.Halts[0].Asset, problem)
	case to < m.Periods():
		return j.errorAt(to, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.To == to }), problem)
	}
	return nil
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
