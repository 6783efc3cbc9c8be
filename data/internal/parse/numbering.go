package parse

import (
	"math"
	"slices"
	"time"
)

// Numbering is a way to write dates as numbers.
type Numbering uint8

// The numberings. Zero is none.
const (
	Years        Numbering = iota + 1 // 2024
	Months                            // 202401
	Days                              // 20240131
	Serial                            // a spreadsheet's days since 1900
	Serial1904                        // the same in a workbook that counts from 1904
	Seconds                           // Unix time
	Milliseconds                      // Unix time
	Microseconds                      // Unix time
	Nanoseconds                       // Unix time
	YearDotMonth                      // 1871.01, in which 1871.1 is October
	// The rest are a year and the part of it that has passed, as R and Stata write the time of a series.
	QuarterFractions // 2024.25 for the second quarter
	MonthFractions   // 2024.083 for February, or 2024.125 for its middle
	DayFractions     // 2024.0192 for the 8th of January
)

// NumberingOf returns the numbering under which all values are dates, or zero.
func NumberingOf(values []float64) Numbering {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(v))
	}
	if len(values) > 0 && largest < 3000 && !slices.ContainsFunc(values, func(v float64) bool { _, ok := YearDotMonth.Date(v); return !ok }) {
		return YearDotMonth
	}
	var numbering Numbering
	for i, from := range []float64{
		Years: 1000, Months: 1e5, Days: 1e7, Serial: 3000, Seconds: 1e8, Milliseconds: 1e10, Microseconds: 1e13, Nanoseconds: 1e16,
	} {
		if from > 0 && largest >= from && (Numbering(i) != Serial || numbering == Years) {
			numbering = Numbering(i)
		}
	}
	for _, v := range values {
		if _, ok := numbering.Date(v); !ok {
			return 0
		}
	}
	return numbering
}

// Date reads v under the numbering.
func (n Numbering) Date(v float64) (Stamp, bool) {
	if n >= QuarterFractions {
		return n.ofFraction(v)
	}
	if n == YearDotMonth {
		months := math.Round(100 * v)
		stamp, ok := Months.Date(months)
		return stamp, ok && math.Abs(100*v-months) < 1e-6
	}
	if n >= Years && n <= Days {
		whole := int(v)
		switch {
		case v != math.Trunc(v) || v < 0 || v > 1e8:
			return Stamp{}, false
		case n == Years:
			return fixed(whole, 12, 31)
		case n == Months:
			return fixed(whole/100, whole%100, 0)
		case whole%100 == 0:
			return Stamp{}, false
		}
		return fixed(whole/10000, whole/100%100, whole%100)
	}

	var micros float64
	switch n {
	case Serial:
		micros = math.Round((v-25569)*86400) * 1e6
	case Serial1904:
		micros = math.Round((v-24107)*86400) * 1e6
	case Seconds, Milliseconds, Microseconds, Nanoseconds:
		micros = v * math.Pow(1000, float64(Microseconds)-float64(n))
	default:
		return Stamp{}, false
	}
	if !(math.Abs(micros) < 6e15) || n <= Serial1904 && v < 1 { // within two centuries of 1970
		return Stamp{}, false
	}
	t := time.UnixMicro(int64(math.Round(micros))).UTC()
	stamp, ok := fixed(t.Year(), int(t.Month()), t.Day())
	stamp.Clock = t.Sub(t.Truncate(24 * time.Hour))
	if n >= Seconds {
		stamp.Zone = UTC
	}
	return stamp, ok
}
