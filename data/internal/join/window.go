package join

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// This file has what From and To, or FirstPeriod and LastPeriod, select.

// window finds the rows that are wanted.
func (j *joiner) window(t *table.Table) (series.Window, error) {
	err := cmp.Or(checkBound(t, "From", j.From, j.FirstPeriod), checkBound(t, "To", j.To, j.LastPeriod))
	if err != nil {
		return series.Window{}, err
	}
	if t.Times == nil {
		end := min(cmp.Or(j.LastPeriod, t.Rows()), t.Rows())
		return series.Window{From: min(max(0, j.FirstPeriod-1), end), To: end, InPeriods: true}, nil
	}
	from, to := j.bounds(true)
	first, _ := slices.BinarySearch(t.Times, from)
	end := sort.Search(len(t.Times), func(r int) bool { return t.Times[r] > to })
	return series.Window{From: min(first, end), To: end}, nil
}

// checkBound refuses a date for a table without dates, and a period's number for one with them.
func checkBound(t *table.Table, bound message.Setting, date time.Time, number int) error {
	switch {
	case t.Times == nil && number == 0 && !date.IsZero():
		return input.Errorf(t.File, "has no dates, so %s needs the number of a period, counted from 1", bound)
	case t.Times != nil && number != 0 && date.IsZero():
		return bound.Errorf("%d is %w, and %s has dates; write one such as 2020-01-31, 2020-01 or 2020",
			number, timeline.ErrNoDate, t.File)
	}
	return nil
}

// bounds are the first and the last moment at which a period may end.
func (j *joiner) bounds(dated bool) (from, to int64) {
	from, to = math.MinInt64, math.MaxInt64
	if !dated {
		if j.FirstPeriod > 1 {
			from = int64(j.FirstPeriod - 1)
		}
		if j.LastPeriod > 0 {
			to = int64(j.LastPeriod - 1)
		}
		return from, to
	}
	place := func(t time.Time) int64 {
		if micros := t.UnixMicro(); micros != timeline.Midnight(micros) {
			return j.clock.Local(micros)
		}
		return t.UnixMicro()
	}
	if !j.From.IsZero() {
		from = place(j.From)
	}
	if !j.To.IsZero() {
		to = place(j.To)
		if j.To.UnixMicro() == timeline.Midnight(j.To.UnixMicro()) {
			to += timeline.OneDay - 1
		}
	}
	return from, to
}

// number gives the periods of a market without dates their numbers in the input.
func (j *joiner) number() {
	m := j.market
	m.Skipped = int(j.calendar.Ends[0])
	if j.LastPeriod > m.InputPeriods {
		j.warnf("there are no dates, so %s counts periods; %d is past the last, which is %d",
			message.Setting("To"), j.LastPeriod, m.InputPeriods)
	}
	if !j.skipsRows() {
		return
	}
	m.InputPeriods = 0
	if j.FirstPeriod+j.LastPeriod > 0 {
		j.warnf("rows in which no chosen asset has a value were left out, so the periods after them are shown with "+
			"lower numbers than %s and %s go by", message.Setting("From"), message.Setting("To"))
	}
}

// skipsRows reports whether some row of an undated input lies among the periods, and ends none.
func (j *joiner) skipsRows() bool {
	rows := slices.Concat(j.calendar.Earlier, j.calendar.Starts[:1], j.calendar.Ends)
	if rows[0] == calendar.Unknown {
		rows = rows[1:]
	}
	return rows[len(rows)-1]-rows[0] >= int64(len(rows))
}

func (j *joiner) noPeriods() error {
	p := j.parts[0]
	if periods := j.market.InputPeriods; periods > 0 && j.FirstPeriod+j.LastPeriod > 0 {
		return input.Errorf(j.files(), "has no dates, so %s and %s count its periods, which run from 1 to %d; "+
			"none of those chosen has a value", message.Setting("From"), message.Setting("To"), periods).
			At(atBound(j.FirstPeriod == 0))
	}
	if j.dated() && (!j.From.IsZero() || !j.To.IsZero()) && p.Rows() > 0 {
		isToAtFault := j.From.IsZero() || !j.To.IsZero() && j.To.UnixMicro() <= p.Times[0]
		return input.Errorf(j.files(), "no period ends between %s and %s; the dates run from %s to %s",
			message.Setting("From"), message.Setting("To"), timeline.Format(p.Times[0]),
			timeline.Format(p.Times[p.Rows()-1])).At(atBound(isToAtFault))
	}
	if j.Frequency != timeline.None {
		return input.Errorf(j.files(), "there is no whole period at %s; ask for a shorter one",
			message.Setting("Frequency").To(j.Frequency))
	}
	return input.Errorf(j.files(), "there is no whole period; read as %s, an asset needs at least %s (%s)",
		p.Kind, text.Count(1+p.firstPeriod(), "value"), message.Setting("Kind"))
}

// atBound is the place of To, or else of From.
func atBound(isTo bool) message.Place {
	if isTo {
		return message.Place{Setting: "To"}
	}
	return message.Place{Setting: "From"}
}
