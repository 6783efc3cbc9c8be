package layout

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file has what the rules can ask about a sample's columns.

// usual is the commonest class of a column's filled cells in rows.
func usual(rows []Row, column int) parse.Class {
	var count [parse.Text + 1]int
	for _, row := range rows {
		count[row.classAt(column)]++
	}
	count[parse.Missing] = 0
	best := parse.Missing
	for _, c := range []parse.Class{parse.Dated, parse.Numeric, parse.Text} {
		if count[c] > count[best] {
			best = c
		}
	}
	return best
}

func (s Sample) usual(column int) parse.Class {
	if slices.Contains(s.Late, column) {
		return parse.Numeric
	}
	return usual(s.Data, column)
}

// howMany counts a column's cells of a class.
func (s Sample) howMany(column int, class parse.Class) (count int) {
	for _, row := range s.Data {
		if row.classAt(column) == class {
			count++
		}
	}
	return count
}

// width is the commonest number of cells in a row of data.
func (s Sample) width() int {
	counts, best := map[int]int{}, 0
	for _, row := range s.Data {
		n := len(row.Text)
		counts[n]++
		if counts[n] > counts[best] {
			best = n
		}
	}
	return best
}

// number reads a cell with a decimal mark, or failing that with the other. It is NaN if neither fits.
func number(written string, mark parse.Mark) (value float64, percent bool) {
	for _, m := range []parse.Mark{mark, mark.Other()} {
		if v, percent, ok := parse.Number([]byte(written), m); ok {
			return v, percent
		}
	}
	return math.NaN(), false
}

// numbers returns a column's values if every row has one, apart from totals and the last.
func (s Sample) numbers(column int) []float64 {
	var values []float64
	for i, row := range s.Data {
		if v, percent := number(row.At(column), parse.Point); !math.IsNaN(v) && !percent {
			values = append(values, v)
		} else if i == 0 || i < len(s.Data)-1 && !isTotal(row.At(0)) {
			return nil
		}
	}
	return values
}

// allCells reports whether every filled cell of a column meets a condition, and some do.
func (s Sample) allCells(column int, meets func(cell string) bool) bool {
	filled := false
	for _, row := range s.Data {
		if row.classAt(column) == parse.Missing || isTotal(row.At(0)) {
			continue
		}
		filled = true
		if !meets(row.At(column)) {
			return false
		}
	}
	return filled
}

// distinct counts the different values of some columns, taken together.
func (s Sample) distinct(columns ...int) int {
	seen := map[string]bool{}
	for _, row := range s.Data {
		var joined string
		for _, i := range columns {
			joined += strconv.Quote(row.At(i))
		}
		seen[joined] = true
	}
	return len(seen)
}

// runs counts the stretches of equal cells in a column.
func (s Sample) runs(column int) int {
	runs := 1
	for i := 1; i < len(s.Data); i++ {
		if s.Data[i].At(column) != s.Data[i-1].At(column) {
			runs++
		}
	}
	return runs
}

func isWhole(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}

// stepsBy reports whether there are values, and each is the one before plus a step.
func stepsBy(values []float64, step float64) bool {
	for i, v := range values {
		if v != values[0]+step*float64(i) {
			return false
		}
	}
	return len(values) > 0
}

// counts reports whether values go up in ones from 0 or 1.
func counts(values []float64) bool { return stepsBy(values, 1) && (values[0] == 0 || values[0] == 1) }

// monotone reports whether values never go both up and down, and do change.
func monotone(values []float64) bool {
	falling := slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
	return len(values) == 1 || slices.IsSorted(values) != falling
}

func repeats(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names)
}

// Decimals is the decimal mark that a sample suggests.
type Decimals struct {
	Mark parse.Mark
	// Proved is set if some cell can be read with no other.
	Proved bool
	// Usual is set where an assumption needs no warning: a point, among commas or blanks.
	Usual bool
}

func (s Sample) decimals(given parse.Mark) Decimals {
	if given != 0 {
		return Decimals{Mark: given, Proved: true}
	}
	const enough = 200
	points, commas, doubtfulCommas := 0, 0, 0
	for _, row := range s.Data {
		for i, class := range row.Class[:min(len(row.Class), enough)] {
			if class != parse.Numeric || points+commas > enough {
				continue
			}
			switch mark, ambiguous := parse.Evidence([]byte(row.Text[i])); {
			case mark == parse.Point:
				points++
			case mark == parse.Comma:
				commas++
			case ambiguous && strings.Contains(row.Text[i], ","):
				doubtfulCommas++
			}
		}
	}
	d := Decimals{Mark: parse.Point, Proved: points+commas > 0, Usual: doubtfulCommas == 0 && s.Separator != ';'}
	// A workbook's real numbers always have a point, so they say nothing of those in its text.
	inText := s.Serials != 0 && commas > 0
	if commas > points || inText || !d.Proved && doubtfulCommas > 0 && s.Separator != ',' {
		d.Mark = parse.Comma
	}
	return d
}

// Constant reports whether a column is the same in every row.
func (s Sample) Constant(column int) bool { return s.runs(column) == 1 }

// runsLikeDates reports whether numbers are dates in order, from years that prices are known for.
func runsLikeDates(values []float64) bool {
	numbering := parse.NumberingOf(values)
	if len(values) < 2 || numbering == 0 || !monotone(values) {
		return false
	}
	return numbering != parse.Years || slices.Min(values) > 1700 && slices.Max(values) < 2100
}

// looksLikeDate reports whether a label that is no date may be a misspelt one. "3 years" is not.
func looksLikeDate(label string) bool {
	digits, letters := 0, 0
	for _, r := range label {
		if unicode.IsDigit(r) {
			digits++
		} else if unicode.IsLetter(r) {
			letters++
		}
	}
	return digits > 0 && (digits >= 5 || digits >= letters && (digits > 2 || letters == 0))
}
