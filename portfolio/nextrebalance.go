package portfolio

import (
	"time"

	"github.com/bsm-backtest/backtest/data"
)

// nextRebalance is the run's first rebalance after the coming period, as in [Ticket].
func nextRebalance(m *data.Market, r *Run, terms Terms) (date time.Time, periods int) {
	coming, schedule := m.Periods(), terms.Rebalance
	switch {
	case r.Targets != nil:
		for _, row := range r.Targets.Rows {
			if wait := terms.Delay - (coming - row.Period); wait > 0 {
				return time.Time{}, wait
			}
		}
		return time.Time{}, 0
	case schedule.unit == "" || m.Dates == nil:
		every := max(1, schedule.every)
		return time.Time{}, every - coming%every
	}
	week := weekOf(m)
	date = week.comingDate(m).Truncate(24 * time.Hour)
	if monthsIn(m.Frequency()) > 0 {
		date = time.Date(date.Year(), date.Month()+1, 0, 0, 0, 0, 0, time.UTC) // the coming period takes up its whole month
	}
	for unit := schedule.bucket(date, week); schedule.bucket(date, week) == unit; {
		date = date.AddDate(0, 0, 1)
	}
	return date, 0
}
