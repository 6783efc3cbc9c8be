package layout

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/indices"
)

// This file recognises dates that are bare digits, in one column or in one for each part.

// numericFormat recognises the dates that only their digits tell: 240305, which as a year
// and a month would lie in another century; 2023.2 and 2023.10 for February and October; and
// 1947.1 to 1947.4 for quarters.
func (d *detector) numericFormat(i int) parse.Format {
	fits := func(format parse.Format) bool {
		return d.allCells(i, func(cell string) bool { _, ok := format.Date([]byte(cell)); return ok })
	}
	values := d.numbers(i)
	if len(values) == 0 {
		return ""
	}
	numbering := parse.NumberingOf(values)
	yearsAndMonths := numbering == parse.Months && slices.Min(values) >= 1700_00 && slices.Max(values) < 2100_00
	hasDigits := func(count int) bool { return d.allCells(i, func(cell string) bool { return len(cell) == count }) }
	recent := d.allCells(i, func(cell string) bool { return isYear(cell[:min(4, len(cell))]) && cell >= "19" })
	switch {
	case hasDigits(14) && recent && fits("%Y%m%d%H%M%S"):
		return "%Y%m%d%H%M%S"
	case hasDigits(12) && recent && fits("%Y%m%d%H%M"):
		return "%Y%m%d%H%M"
	case hasDigits(10) && recent && fits("%Y%m%d%H"):
		return "%Y%m%d%H"
	case hasDigits(8) && numbering != parse.Days && fits("%d%m%Y") && !fits("%m%d%Y"):
		return "%d%m%Y"
	case hasDigits(8) && numbering != parse.Days && fits("%m%d%Y") && !fits("%d%m%Y"):
		return "%m%d%Y"
	case hasDigits(6) && !yearsAndMonths && fits("%y%m%d"):
		return "%y%m%d"
	case numbering != 0 || slices.Max(values) > 3000:
		return ""
	case len(values) > 4 && fits("%Y.%q"):
		return "%Y.%q"
	case fits("%Y.%m"):
		return "%Y.%m"
	}
	return ""
}

// The words for the parts of a date.
var (
	monthWords   = strings.Fields("month mon mm mo monat mois mes mese maand miesiac 月 月份")
	quarterWords = strings.Fields("quarter qtr q quartal trimestre kwartaal kwartal 季度")
	dayWords     = strings.Fields("day dd tag jour dia giorno dag dzien 日")
)

// datesInParts also takes a year that is written only in its first row.
func datesInParts(d *detector) bool {
	part := func(words []string, fits func(cell string) bool) int {
		return slices.IndexFunc(indices.Below(min(len(d.Names), mostFields)), func(i int) bool {
			return slices.Contains(words, key(d.Names[i])) && d.allCells(i, fits)
		})
	}
	upTo := func(most int) func(string) bool {
		return func(cell string) bool { return monthOf(cell) >= 1 && monthOf(cell) <= most }
	}
	years := d.where(func(i int) bool {
		return d.fields[i] == dateField && d.allCells(i, func(cell string) bool { return isYear(strings.TrimSuffix(cell, ".0")) })
	})
	month, quarter := part(monthWords, upTo(12)), part(quarterWords, upTo(12))
	if len(years) == 0 || month == Absent && quarter == Absent {
		return false
	}
	d.Dates.Month, d.Dates.Day, d.Dates.Numbering = month, part(dayWords, upTo(31)), parse.Years
	if month == Absent {
		d.Dates.Month, d.Dates.Day, d.Dates.Quarters = quarter, Absent, true
	}
	for _, i := range []int{month, quarter, d.Dates.Day} {
		if i != Absent {
			d.Roles[i] = DatePart
		}
	}
	return d.dateAt(years[0])
}
