package timeline_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

var (
	weekly  = timeline.Every{Unit: timeline.Week}
	monthly = timeline.Every{Unit: timeline.Month}
	yearly  = timeline.Every{Unit: timeline.Year}
)

func day(written string) time.Time {
	date, err := time.Parse(time.DateOnly, written)
	if err != nil {
		panic(err)
	}
	return date
}

// datesOf takes the start, and then the end of each period.
func datesOf(perYear float64, written string) timeline.Dates {
	var stamps []time.Time
	for field := range strings.FieldsSeq(written) {
		stamps = append(stamps, day(field))
	}
	return timeline.Dates{Periods: len(stamps) - 1, Start: stamps[0], Stamps: stamps[1:], PerYear: perYear}
}

func weekdays(start string, periods int) *timeline.Timeline {
	d := timeline.Dates{Periods: periods, Start: day(start), PerYear: 260}
	for date := d.Start.AddDate(0, 0, 1); len(d.Stamps) < periods; date = date.AddDate(0, 0, 1) {
		if !timeline.IsWeekend(date.UnixMicro()) {
			d.Stamps = append(d.Stamps, date)
		}
	}
	return timeline.New(d)
}

func counts(l *timeline.Timeline, payments timeline.Payments) (all []int) {
	for t := range l.Periods {
		all = append(all, payments(t))
	}
	return all
}

func TestAPeriodEndsWhenItsStampMeans(t *testing.T) {
	for _, c := range []struct{ name, stamps, start, end, frequency string }{
		{"Mondays", "2019-12-23 2019-12-30 2020-01-06", "2019-12-27", "2020-01-03", "weekly"},
		{"Fridays", "2019-12-27 2020-01-03 2020-01-10", "2019-12-27", "2020-01-03", "weekly"},
		{"the 1st", "2020-01-01 2020-02-01 2020-03-01", "2020-01-31", "2020-02-29", "monthly"},
		{"quarters", "2020-01-01 2020-04-01 2020-07-01", "2020-03-31", "2020-06-30", "quarterly"},
		{"years", "2019-01-01 2020-01-01 2021-01-01", "2019-12-31", "2020-12-31", "yearly"},
		{"fortnights", "2020-01-03 2020-01-17 2020-01-31", "2020-01-03", "2020-01-17", "dated"},
	} {
		l := timeline.New(datesOf(12, c.stamps))
		if p := l.Period(0); !p.Start.Equal(day(c.start)) || !p.End.Equal(day(c.end)) || l.Frequency() != c.frequency {
			t.Errorf("%s: %s, from %v to %v; want %s, from %s to %s", c.name, l.Frequency(), p.Start, p.End, c.frequency, c.start, c.end)
		}
	}
}

func TestAWeekBelongsToTheYearOfItsFriday(t *testing.T) {
	l := timeline.New(datesOf(52, "2019-12-16 2019-12-23 2019-12-30 2020-01-06"))
	if year, month := l.YearAndMonth(1); year != 2020 || month != 1 {
		t.Errorf("the week dated 2019-12-30 is in %d-%d", year, month)
	}
	if got := l.Openings(yearly); !slices.Equal(got, []bool{true, true, false, false}) {
		t.Errorf("years open at %v", got)
	}
}

func TestNoPaymentIsLost(t *testing.T) {
	for _, c := range []struct {
		name, stamps string
		every        timeline.Every
		later, now   []int
	}{
		{"Good Friday", "2020-03-27 2020-04-03 2020-04-09 2020-04-17", weekly, []int{0, 1, 1}, []int{1, 1, 1}},
		{"a closed week", "2020-03-20 2020-03-27 2020-04-03 2020-04-17", weekly, []int{0, 1, 2}, []int{1, 1, 2}},
		{"a new year", "2020-09-30 2020-10-31 2020-11-30 2020-12-31 2021-01-31", yearly, []int{0, 0, 0, 1}, []int{1, 0, 0, 0}},
	} {
		l := timeline.New(datesOf(52, c.stamps))
		later, now := counts(l, l.OnCalendar(c.every)), counts(l, l.OnAnniversaries(c.every))
		if !slices.Equal(later, c.later) || !slices.Equal(now, c.now) {
			t.Errorf("%s: %v on the calendar and %v on anniversaries; want %v and %v", c.name, later, now, c.later, c.now)
		}
	}
}

func TestAStartInMidMonthPaysOnItsDay(t *testing.T) {
	l := weekdays("2021-01-14", 45)
	var paid []string
	for period, count := range counts(l, l.OnAnniversaries(monthly)) {
		if count > 0 {
			paid = append(paid, l.Label(period))
		}
	}
	if want := []string{"2021-01-15", "2021-02-15", "2021-03-15"}; !slices.Equal(paid, want) {
		t.Errorf("paid on %v; want %v", paid, want)
	}
	if got := l.WholeMonths(); !slices.Equal(got, []int{11, 31}) {
		t.Errorf("whole months begin at %v; want the 1st of February and of March", got)
	}
}

func TestAnEvenTimelinePaysAllOfAStepAtOnce(t *testing.T) {
	l := timeline.Even(1, 4)
	if got := counts(l, l.AtRate(6)); !slices.Equal(got, []int{2, 1, 2, 1}) {
		t.Errorf("six payments a year fall as %v", got)
	}
}

func TestARateAccruesOverAShortLastPeriod(t *testing.T) {
	d := timeline.Dates{Periods: 3, PerYear: 1, LastFraction: 0.5}
	growths, whole := d.Growths(0.21), d.Compound(0.21, 0, 3)
	if growths[0] != 1.21 || math.Abs(growths[2]-1.1) > 1e-15 || math.Abs(whole-0.61051) > 1e-15 {
		t.Errorf("21%% a year gives %v, and %v in all", growths, whole)
	}
}

func TestASliceKeepsItsPlaceInTime(t *testing.T) {
	d := datesOf(12, "2020-01-01 2020-02-01 2020-03-01 2020-04-01 2020-05-01")
	d.LastFraction = 0.5
	part := timeline.New(d).Slice(1, 3)
	if p := part.Period(0); !p.Start.Equal(day("2020-02-29")) || !p.End.Equal(day("2020-03-31")) || part.EndsShort() {
		t.Errorf("the slice begins with %+v, and ends short: %v", p, part.EndsShort())
	}
	if got := timeline.Even(2, 12).Slice(5, 9).Label(0); got != "6" {
		t.Errorf("the sixth period is labelled %s", got)
	}
}

func TestTheComingPeriodSkipsTheWeekend(t *testing.T) {
	l := weekdays("2021-01-04", 19) // ends on Friday 29 January
	if !l.Openings(monthly)[l.Periods] || !l.NextOpening(timeline.Month).Equal(day("2021-03-01")) {
		t.Errorf("the coming period does not open February; the next month opens on %v", l.NextOpening(timeline.Month))
	}
}

func TestLastMonthsRunFromOneMonthsEndToAnother(t *testing.T) {
	l := weekdays("2021-01-04", 84) // ends on 30 April
	if from, found := l.LastMonths(1); !found || l.Label(from) != "2021-04-01" {
		t.Errorf("the last month begins with period %d; found: %v", from, found)
	}
	if _, found := l.LastMonths(6); found {
		t.Error("four months hold six")
	}
}
