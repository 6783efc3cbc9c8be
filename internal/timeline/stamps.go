package timeline

import (
	"math"
	"slices"
)

// Stamps is what the dates of a market or of a series stand for.
type Stamps struct {
	// Unit is the stretch of the calendar in which there is one date.
	Unit Unit
	// Opened is the unit whose first day each stamp is, and for all of which it stands. It is None
	// if the dates count as written.
	Opened Unit
}

// StampsOf judges ascending moments.
func StampsOf(times []int64) Stamps {
	for i := 1; i < len(times); i++ {
		if Midnight(times[i]) == Midnight(times[i-1]) {
			return Stamps{}
		}
	}
	if len(times) < 2 {
		return Stamps{Unit: Day}
	}
	s := Stamps{Unit: max(Day, UnitOf(MedianStep(times)))}
	if OpensUnit(times, s.Unit) {
		s.Opened = s.Unit
	}
	return s
}

// OpensUnit reports whether stamps are always Monday, or always the 1st. The last of
// several may be another day: some vendors end with today's quote.
func OpensUnit(times []int64, unit Unit) bool {
	const several = 4
	if len(times) >= several {
		times = times[:len(times)-1]
	}
	return unit >= Week && !slices.ContainsFunc(times, func(t int64) bool { return min(unit, Month).Start(t) != t })
}

// Close is when a period with that stamp really ends. A week that is dated Monday ends on its
// Friday, and a month, quarter or year that is dated the 1st on its last day.
func (s Stamps) Close(t int64) int64 {
	switch {
	case s.Opened == None || min(s.Opened, Month).Start(t) != Midnight(t):
		return t
	case s.Opened == Week:
		return Midnight(t) + 4*OneDay
	}
	return s.Opened.LastDay(t)
}

// End is the last moment that a stamp stands for: the end of the day of its Close.
func (s Stamps) End(t int64) int64 {
	if s.Unit == None {
		return t
	}
	return Day.End(s.Close(t))
}

// MedianStep is the median distance between ascending moments, of which there are two or more.
func MedianStep(times []int64) float64 {
	steps := make([]int64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	slices.Sort(steps)
	return float64(steps[(len(steps)-1)/2]+steps[len(steps)/2]) / 2
}

// Rate is how many of two or more ascending moments fall in a year.
func Rate(times []int64) float64 {
	return OneYear * float64(len(times)-1) / float64(times[len(times)-1]-times[0])
}

// UsualCount is the number of weeks, fortnights, months and so on in a year, if the step
// is one of those, and else zero.
func UsualCount(step float64) float64 {
	for _, count := range []float64{52, 26, 12, 4, 2, 1} {
		if math.Abs(step*count/OneYear-1) < 0.16 {
			return count
		}
	}
	return 0
}
