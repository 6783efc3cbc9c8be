package book

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// maxColumns is Excel's own limit.
const maxColumns = 16_384

// notAvailable is the result of =NA(), which is known even if the writer has not stored it.
const notAvailable = "#N/A"

// dateSystem is how a workbook numbers its days. The systems of 1900 agree from March 1900 on.
// Excel has no earlier year, and counts a 29 February 1900 that never was, so its writers differ before that.
type dateSystem uint8

const (
	// excel1900 has 1 January 1900 as day 1. Negative days count from 30 December 1899, as in openpyxl.
	excel1900 dateSystem = iota
	// libreOffice1900 counts all days from 30 December 1899.
	libreOffice1900
	// xlsxWriter1900 counts the early days from 31 December 1899.
	xlsxWriter1900
	excel1904
)

// moment is the time that a serial number stands for.
func (s dateSystem) moment(serial float64) time.Time {
	const march1900 = 61
	unixEpoch := 25569.0
	switch {
	case s == excel1904:
		unixEpoch = 24107
	case serial < march1900-1 && (s == xlsxWriter1900 || s == excel1900 && serial >= 0):
		unixEpoch--
	}
	return time.UnixMilli(int64(math.Round((serial - unixEpoch) * 86400e3))).UTC()
}

// row collects the cells of each row of a workbook's sheet.
type row struct {
	cell.Builder
	dates dateSystem
	// lastSerial is that of the last date, or 0.
	lastSerial float64
}

// skipTo makes the next cell that of a column, from 0.
func (r *row) skipTo(column int) error {
	if column >= maxColumns || column < r.Len() {
		return source.Damaged(fmt.Errorf("a cell is out of place, in column %d", column+1))
	}
	for r.Len() < column {
		r.AddEmpty()
	}
	return nil
}

// addStored adds a number that is stored as text.
func (r *row) addStored(stored []byte, format numberFormat) {
	if v, err := strconv.ParseFloat(string(stored), 64); err == nil {
		r.addNumber(v, format)
	} else {
		r.AddText(stored)
	}
}

// addNumber writes a number as its format shows it, but with all its digits.
func (r *row) addNumber(v float64, format numberFormat) {
	// The years from 1000 to 2994.
	const firstSerial, lastSerial = -328_000, 400_000
	dst := r.Begin()
	isDated, withinADay := format.style == date || format.style == timeOfDay, v >= 0 && v < 1
	switch {
	case format.style == percent:
		dst = append(cell.AppendFloat(dst, hundredfold(v), 64), '%')
	case format.style == percentSign:
		dst = append(cell.AppendFloat(dst, v, 64), '%')
	case format.style == date && withinADay && r.nearDayZero():
		dst = cell.AppendTime(dst, r.dayZero(v))
	case withinADay && (isDated || format.style == elapsed):
		dst = time.Unix(int64(math.Round(v*86400)), 0).UTC().AppendFormat(dst, time.TimeOnly)
	case isDated && v > firstSerial && v < lastSerial:
		dst, r.lastSerial = cell.AppendTime(dst, r.dates.moment(v)), v
	case format.currency != "":
		dst = append(append(cell.AppendFloat(dst, v, 64), ' '), format.currency...)
	default:
		dst = cell.AppendFloat(dst, v, 64)
	}
	r.End(dst)
}

// nearDayZero reports whether the dates so far lead up to day 0. Elsewhere a serial below 1 is
// a time of day, or a formula's reference to an empty cell.
func (r *row) nearDayZero() bool { return r.lastSerial != 0 && math.Abs(r.lastSerial) < 400 }

// dayZero is the time of a serial below 1. XlsxWriter gives that number to 1 January 1900 too,
// which is meant if the date before it was the first of its month.
func (r *row) dayZero(serial float64) time.Time {
	if r.dates == xlsxWriter1900 && r.dates.moment(r.lastSerial).Day() == 1 {
		serial++
	}
	return r.dates.moment(serial)
}

// hundredfold moves the decimal point, so that 0.07 gives 7 and not 7.000000000000001.
func hundredfold(v float64) float64 {
	var buffer [32]byte
	moved, err := strconv.ParseFloat(string(append(strconv.AppendFloat(buffer[:0], v, 'f', -1, 64), "e2"...)), 64)
	if err != nil {
		return 100 * v
	}
	return moved
}
