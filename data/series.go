package data

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// Series goes beside a market without being one of its assets: a rate of interest, a price
// index or a benchmark. It ends no periods.
//
// Each method that loads one takes a column's name, which may be empty if the file has only one.
// Of the options, Stdin and Checksums apply, and those for dates, numbers and the encoding if the
// file cannot be read without them. Dates that are always the 1st, or always Monday, stand for
// their whole month, quarter, year or week, in the series and in the market alike.
type Series struct {
	Name string
	// Growth is what one unit becomes in each of the market's periods.
	Growth []float64
	// Earlier is Growth for the periods of [Market.Earlier]. Before a file begins, its first value counts.
	Earlier []float64
	// Source has no name if the series is not from a file.
	Source   Source
	Reading  Reading
	Warnings []string
	messages
}

// Reading is how a file beside the market was understood.
type Reading struct {
	// Columns are those that were read.
	Columns []string
	// Meaning says what their values were taken for. Its words are for people, and may change.
	Meaning string
	// First and Last are the file's own dates, or zero if it has none.
	First, Last time.Time
}

// Steady is the series that grows at an annual rate.
func (m *Market) Steady(rate float64) *Series {
	s := &Series{Name: fmt.Sprintf("%.4g%% a year", 100*rate)}
	s.setGrowth(m, slices.Repeat([]float64{math.Pow(1+rate, 1/m.PeriodsPerYear)}, m.earlierPeriods()+m.Periods()))
	s.shortenLast(m)
	return s
}

// setGrowth takes the growth in each period of a market's timeline.
func (s *Series) setGrowth(m *Market, growth []float64) {
	earlier := len(growth) - m.Periods()
	s.Growth = growth[earlier:]
	if earlier > 0 {
		s.Earlier = growth[:earlier:earlier]
	}
}

// shortenLast gives a last period that was cut short its fraction of a whole one's growth.
func (s *Series) shortenLast(m *Market) {
	if last := len(s.Growth) - 1; m.LastFraction > 0 {
		s.Growth[last] = math.Pow(s.Growth[last], m.LastFraction)
	}
}

// needDates returns an error unless both a series and the market have dates.
func (m *Market) needDates(q *quotes) error {
	if q.times == nil || m.Dates == nil {
		return fmt.Errorf("%s: it and the market both need dates; without them give one rate, such as 3%%", q.Source.Name)
	}
	return nil
}
