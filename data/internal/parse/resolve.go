package parse

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Order is the order of day, month and year in a date such as 01/02/03.
type Order string

// The orders. Empty is undecided.
const (
	DMY Order = "dmy"
	MDY Order = "mdy"
	YMD Order = "ymd"
)

// Resolution is a column of dates, decided.
type Resolution struct {
	// Times are microseconds since 1970, on the clock as written.
	Times []int64
	// Order is how day and month were read; it is empty if no date needed it.
	Order Order
	// Guessed is set if another order was possible, though less likely.
	Guessed bool
	// Bad is the index of a date that fits no order together with those before it,
	// or, if Ambiguous, of one whose order nothing settles; else it is −1.
	Bad       int
	Ambiguous bool
}

// Resolve decides a column of stamps, under order if that is given.
// 01/02/2024 could be January or February, so the whole column decides. If it cannot, the result is Ambiguous.
func Resolve(stamps []Stamp, order Order) Resolution {
	orders := []Order{DMY, MDY, YMD}
	if order != "" {
		orders = []Order{order}
	}
	open := false
	for i, s := range stamps {
		if s.is(loose) {
			open = true
			orders = slices.DeleteFunc(orders, func(o Order) bool { return !s.fits(o) })
			if len(orders) == 0 {
				return Resolution{Bad: i}
			}
		}
	}
	best := Resolution{Times: times(stamps, orders[0]), Bad: -1}
	if !open {
		return best
	}
	best.Order = orders[0]

	for _, o := range orders[1:] {
		other := Resolution{Times: times(stamps, o), Order: o, Bad: -1, Guessed: true}
		mine, theirs := unevenness(best.Times), unevenness(other.Times)
		switch {
		case slices.Equal(best.Times, other.Times):
		case o == YMD: // rare, so it must be both even and dense to win
			if theirs <= 2*mine && 4*span(other.Times) < span(best.Times) {
				best = other
			}
		case theirs > 5*mine:
			best.Guessed = true
		case mine > 5*theirs:
			best = other
		default:
			best.Ambiguous = true
			for best.Bad = 0; best.Times[best.Bad] == other.Times[best.Bad]; {
				best.Bad++
			}
		}
	}
	return best
}

// unevenness is the longest step between distinct dates over the median step.
func unevenness(times []int64) float64 {
	days := make([]int64, len(times))
	for i, t := range times {
		days[i] = timeline.Midnight(t)
	}
	slices.Sort(days)
	days = slices.Compact(days)
	if len(days) < 2 {
		return 1
	}
	for i := range len(days) - 1 {
		days[i] = days[i+1] - days[i]
	}
	steps := days[:len(days)-1]
	slices.Sort(steps)
	return float64(steps[len(steps)-1]) / float64(steps[(len(steps)-1)/2])
}

func span(times []int64) int64 { return slices.Max(times) - slices.Min(times) }

func (s Stamp) read(o Order) (year, month, day int) {
	a, b, c := int(s.parts[0]), int(s.parts[1]), int(s.parts[2])
	switch {
	case !s.is(loose) || o == YMD:
		return a, b, c
	case o == DMY:
		return c, b, a
	}
	return c, a, b
}

func (s Stamp) fits(o Order) bool {
	year, month, day := s.read(o)
	if s.is(shortYear) {
		year += 2000
	}
	_, ok := fixed(year, month, day)
	return ok && day > 0 && (o != YMD || s.is(shortYear))
}

func times(stamps []Stamp, o Order) []int64 {
	newest := newestYear(stamps, o)
	out := make([]int64, len(stamps))
	for i, s := range stamps {
		year, month, day := s.read(o)
		if s.is(shortYear) {
			year = newest - (newest-year)%100
		}
		if day == 0 {
			month++
		}
		out[i] = time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Add(s.Clock).UnixMicro()
	}
	return out
}

// newestYear places two-digit years in the century that keeps them together: the
// newest is the one before the longest run of unused years, and it is in 1950–2049.
func newestYear(stamps []Stamp, o Order) int {
	var used [100]bool
	for _, s := range stamps {
		if s.is(shortYear) {
			year, _, _ := s.read(o)
			used[year] = true
		}
	}
	newest, longest := 49, 0
	for year := range used {
		run := 0
		for used[year] && !used[(year+run+1)%100] {
			run++
		}
		if run > longest {
			newest, longest = year, run
		}
	}
	if newest < 50 {
		return 2000 + newest
	}
	return 1900 + newest
}
