package chart

import (
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Ticker returns ascending ticks from low to high: about as many as there is room for.
type Ticker func(low, high float64, room int) []plot.Tick

// Unit is what the values of an axis are.
type Unit string

// The units.
const (
	Number    Unit = "number"
	Percent   Unit = "percent" // shares
	Logarithm Unit = "logarithm"
	Time      Unit = "time" // [Seconds]
)

// In labels an axis, and gives it the ticks of a unit.
func (a Axis) In(unit Unit, label string) Axis {
	a.Unit, a.Label, a.Ticks = unit, label, Numbers
	switch unit {
	case Percent:
		a.Ticks = Percents
	case Logarithm:
		a.Ticks = Logarithms
	case Time:
		a.Ticks = Dates
	}
	return a
}

// roundStep is the least of 1, 2, 5, 10, ... that cuts a span into at most that many parts.
func roundStep(span float64, parts int) float64 {
	least := span / float64(parts)
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= least*(1-1e-9) {
			return multiple * power
		}
	}
	return 10 * power
}

func stepTicks(low, high, step float64, label func(v float64) string) (ticks []plot.Tick) {
	first := math.Ceil(low/step - 1e-9)
	for k := 0.0; (first+k)*step <= high+1e-9*step && k < 100; k++ {
		v := (first + k) * step
		ticks = append(ticks, plot.Tick{Value: min(max(v, low), high), Label: label(v)})
	}
	return ticks
}

// decimal writes v with the digits that a step needs, and a true minus sign.
func decimal(v, step float64) string {
	digits := max(0, int(-math.Floor(math.Log10(step)+1e-9)))
	var s string
	switch size := math.Abs(v); {
	case size < step/2:
		return "0"
	case size >= 1e7 || size < 1e-5:
		s = Powers(strconv.FormatFloat(size, 'g', 4, 64))
	case digits == 0:
		s = text.Grouped(int(math.Round(size)))
	default:
		s = strconv.FormatFloat(size, 'f', digits, 64)
	}
	if v < 0 {
		return "−" + s
	}
	return s
}

// Numbers ticks at round numbers.
func Numbers(low, high float64, room int) []plot.Tick {
	step := roundStep(high-low, room)
	return stepTicks(low, high, step, func(v float64) string { return decimal(v, step) })
}

// Integers ticks at round whole numbers.
func Integers(low, high float64, room int) []plot.Tick {
	step := max(1, roundStep(high-low, room))
	return stepTicks(low, high, step, func(v float64) string { return decimal(v, step) })
}

// Years is [Integers] without commas.
func Years(low, high float64, room int) []plot.Tick {
	return stepTicks(low, high, max(1, roundStep(high-low, room+3)), func(v float64) string { return strconv.Itoa(int(v)) })
}

// Percents is [Numbers] for shares, labelled in percent.
func Percents(low, high float64, room int) []plot.Tick {
	step := roundStep(high-low, room)
	return stepTicks(low, high, step, func(v float64) string { return decimal(100*v, 100*step) + "%" })
}

// Logarithms ticks an axis of natural logarithms at round values of what they are
// logarithms of, which need not fit a float.
func Logarithms(low, high float64, room int) (ticks []plot.Tick) {
	decades := (high - low) / math.Ln10
	if decades < 0.8 && math.Abs(low) < 600 {
		for _, tick := range Numbers(math.Exp(low), math.Exp(high), room) {
			ticks = append(ticks, plot.Tick{Value: min(max(math.Log(tick.Value), low), high), Label: tick.Label})
		}
		return ticks
	}
	multiples, step := []float64{1}, max(1, roundStep(decades, room))
	if 3*decades <= float64(room)+1 {
		multiples = []float64{1, 2, 5}
	} else if 2*decades <= float64(room) {
		multiples = []float64{1, 3}
	}
	plain := low > -4.5*math.Ln10 && high < 6.9*math.Ln10
	for power := step * math.Floor(low/math.Ln10/step); power*math.Ln10 <= high; power += step {
		for _, multiple := range multiples {
			tick := plot.Tick{Value: power*math.Ln10 + math.Log(multiple), Label: scientific(multiple, int(power))}
			if plain {
				tick.Label = decimal(multiple*math.Pow(10, power), math.Pow(10, power))
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func scientific(multiple float64, power int) string {
	if power == 0 || power == 1 {
		return decimal(multiple*math.Pow10(power), 1)
	}
	return Powers(decimal(multiple, 1) + "e" + strconv.Itoa(power))
}

// Labels ticks at 0, 1, 2, ... with those labels, skipping some where all do not fit.
func Labels(labels []string) Ticker {
	return func(_, _ float64, room int) (ticks []plot.Tick) {
		// From every label, when there is most room, to about three.
		step := max(1, int(math.Round(math.Pow(float64(len(labels))/2, float64(9-room)/8))))
		for i := 0; i < len(labels); i += step {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: text.Short(labels[i], 48)})
		}
		return ticks
	}
}

// Seconds is a time's place on an axis of [Dates].
func Seconds(t time.Time) float64 { return float64(t.UnixMicro()) / 1e6 }

// Dates ticks an axis of [Seconds] at the start of years, months, days or less.
func Dates(low, high float64, room int) []plot.Tick {
	const day, month = 86400, 30.44 * 86400
	least := (high - low) / float64(room)
	for _, step := range []float64{1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, 12 * 3600, day, 2 * day, 7 * day, 14 * day} {
		if step < least || step < day && high-low >= 2*day {
			continue
		}
		layout := "2 Jan 2006"
		if step < 60 {
			layout = time.TimeOnly
		} else if step < day {
			layout = "2 Jan 15:04"
		}
		return stepTicks(low, high, step, func(v float64) string { return time.Unix(int64(v), 0).UTC().Format(layout) })
	}
	for _, months := range []int{1, 2, 3, 6} {
		if float64(months)*month >= least {
			return monthTicks(low, high, months, "Jan 2006")
		}
	}
	return monthTicks(low, high, 12*int(max(1, roundStep((high-low)/month/12, room))), "2006")
}

func monthTicks(low, high float64, step int, layout string) (ticks []plot.Tick) {
	for months := time.Unix(int64(low), 0).UTC().Year() * 12 / step * step; ; months += step {
		date := time.Date(months/12, time.Month(1+months%12), 1, 0, 0, 0, 0, time.UTC)
		if at := Seconds(date); at > high {
			return ticks
		} else if at >= low {
			ticks = append(ticks, plot.Tick{Value: at, Label: date.Format(layout)})
		}
	}
}
