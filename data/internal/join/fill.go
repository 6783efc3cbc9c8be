package join

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// fill checks the relatives, and gives each asset that is not listed the mean of those
// that are.
func (j *joiner) fill() error {
	m := j.market
	if t, asset, found := m.FirstAbsence(); found && j.Missing == market.Refuse {
		return j.errorAt(t, asset, market.RefusedAbsence)
	}
	from, to := m.AllListed()
	for t := range m.Periods {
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
				return j.errorAt(t, i, message.New("the value grows %g times in one period, which cannot be right; "+
					"correct it, or say with %s what the values are", c, message.Setting("Kind")))
			}
			sum, present = sum+c, present+1
		}
		if sum == 0 {
			problem := message.New("every asset is 0 in this period, so every portfolio loses everything; " +
				"correct the row")
			if t > 0 {
				problem = message.New("%v, or end before it with %s", problem, message.Setting("To"))
			}
			asset := slices.IndexFunc(m.Listings, func(l market.Listing) bool { return l.Listed(t) })
			return j.errorAt(t, asset, problem)
		}
		for i, listing := range m.Listings {
			if !listing.Listed(t) {
				row[i] = sum / float64(present)
			}
		}
	}
	return nil
}

// errorAt names the place in the input of an asset's value for a period.
func (j *joiner) errorAt(t, asset int, problem *message.Message) error {
	member := j.members[asset]
	p := j.parts[member.part]
	if r, found := slices.BinarySearch(member.group.Times, j.calendar.Ends[t]); found {
		return p.Errorf(r, member.column, "%v", problem)
	}
	return input.Errorf(p.File, "%s on %s: %v", text.Quote(member.name), j.market.When(t), problem)
}
