package portfolio

import (
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

// timetableOn lays the flows on a timeline. Regular says when each falls that is not paid only once.
func (p *planner) timetableOn(l *timeline.Timeline, regular func(plannedFlow) timeline.Payments) *cashflow.Timetable {
	timings := make([]cashflow.Timing, len(p.flows))
	for k, f := range p.flows {
		timings[k] = cashflow.Timing{Window: f.window(l), Payments: func(int) int { return 1 }}
		if !f.Once {
			timings[k].Payments = regular(f)
		}
	}
	return cashflow.NewTimetable(l, p.rules.Flows, timings)
}

// runTimetable is that of the run itself.
func (p *planner) runTimetable() *cashflow.Timetable {
	return p.timetableOn(p.time, func(f plannedFlow) timeline.Payments {
		paysNow := p.FirstPayment == PayNow || p.FirstPayment == DepositNow && f.kind == cashflow.Deposit
		switch {
		case f.kind == cashflow.SafeRate: // only replays and futures have one
			return func(int) int { return 0 }
		case paysNow:
			return p.time.OnAnniversaries(f.Every.every)
		}
		return p.time.OnCalendar(f.Every.every)
	})
}

// replayTimetable is that of the replay over a span.
func (p *planner) replayTimetable(s cashflow.Span) *cashflow.Timetable {
	part := p.time.Slice(s.From, s.To)
	return p.timetableOn(part, func(f plannedFlow) timeline.Payments { return part.OnAnniversaries(f.Every.every) })
}

// futureTimetable is that of each drawn future.
func (p *planner) futureTimetable(stepsPerYear float64) *cashflow.Timetable {
	future := timeline.Even(float64(p.Horizon), stepsPerYear)
	return p.timetableOn(future, func(f plannedFlow) timeline.Payments { return future.AtRate(f.perYear(p.time)) })
}

// window is the periods in which the flow may fall.
func (f DatedFlow) window(l *timeline.Timeline) cashflow.Span {
	window := cashflow.Span{From: l.AfterYears(f.From.Year - 1), To: l.Periods}
	if !f.From.Date.IsZero() {
		window.From = l.FirstEndingFrom(f.From.Date)
	}
	switch {
	case f.Once && f.isOverAtStart(l):
		return cashflow.Span{}
	case f.Once:
		window.To = min(l.Periods, window.From+1)
	case f.Until.Year > 0:
		window.To = l.AfterYears(f.Until.Year)
	case !f.Until.Date.IsZero():
		window.To = l.FirstEndingFrom(justAfter(f.Until.Date))
	}
	return window
}

// isOverAtStart reports whether a flow's dates lie before the first period. A year whose last close
// is the start is over, though a few of its days may be left.
func (f DatedFlow) isOverAtStart(l *timeline.Timeline) bool {
	until, first := f.Until.Date, l.Period(0)
	if until.IsZero() {
		return false
	}
	endsWithStart := !f.From.Date.After(first.Start) && until.Before(first.Start.AddDate(0, 0, 7))
	return (!until.After(first.Start) || endsWithStart) && !justAfter(until).After(first.End)
}

// perYear is how often the flow falls in a year, or zero if it falls once.
func (f DatedFlow) perYear(l *timeline.Timeline) float64 {
	if f.Once {
		return 0
	}
	return l.PerYearOf(f.Every.every)
}
