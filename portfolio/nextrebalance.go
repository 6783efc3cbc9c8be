package portfolio

import (
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// nextRebalance is the run's first rebalance after the coming period, as in [Ticket].
func nextRebalance(l *timeline.Timeline, r *Run, terms Terms) (date time.Time, periods int) {
	coming, every := l.Periods, terms.Rebalance.every
	switch {
	case r.Targets != nil:
		for _, row := range r.Targets.Rows {
			if wait := terms.Delay - (coming - row.Period); wait > 0 {
				return time.Time{}, wait
			}
		}
		return time.Time{}, 0
	case terms.Rebalance.Never():
		return time.Time{}, 0
	case every.Unit == timeline.None || !l.Dated():
		step := max(1, every.Periods)
		return time.Time{}, step - coming%step
	}
	return l.NextOpening(every.Unit), 0
}
