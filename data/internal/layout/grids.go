package layout

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file has the layouts in which a value's column gives its date, or a part of it.

// monthOf is the month with which a grid's column ends, or zero. A whole number is itself.
func monthOf(name string) int {
	name = strings.TrimSuffix(name, ".0")
	if isWhole(name) {
		number, _ := strconv.Atoi(name)
		return number
	}
	k := strings.TrimSuffix(key(name), "月")
	if strings.ContainsAny(name, ".,-") && isWhole(k) {
		return 0
	}
	if number, err := strconv.Atoi(strings.TrimPrefix(k, "m")); err == nil {
		return number
	}
	if len(k) == 2 && k[0] == 'q' {
		return 3 * int(k[1]-'0')
	}
	return parse.Month(k)
}

// monthColumns are the columns that are headed by a year's months or quarters, in order from
// the first. Step is the number of months in each.
func (d *detector) monthColumns() (picks []Pick, step int) {
	first := slices.IndexFunc(d.Names[:min(len(d.Names), leastRows)], func(name string) bool { return monthOf(name) == 1 || key(name) == "q1" })
	if first < 1 {
		return nil, 1
	}
	step = monthOf(d.Names[first])
	for i := first; i < len(d.Names) && len(picks) < 12/step; i++ {
		if month := monthOf(d.Names[i]); month == step*(len(picks)+1) {
			picks = append(picks, Pick{Column: i, Asset: d.flags.Stem, Date: Absent, Month: month})
		}
	}
	return picks, step
}

// yearsBefore lists the columns of years on the left of a column.
func (d *detector) yearsBefore(column int) []int {
	return d.where(func(i int) bool { return i < column && parse.NumberingOf(d.numbers(i)) == parse.Years })
}

// yearGrid takes a row for each year, and a column for each month or quarter. The year's total is passed over.
func yearGrid(d *detector) bool {
	picks, step := d.monthColumns()
	if len(picks) < 12/step {
		return false
	}
	years := d.yearsBefore(picks[0].Column)
	if len(years) == 0 {
		return false
	}
	d.Dates.Numbering = parse.Years
	d.take(Grid, picks)
	return d.dateAt(years[0])
}

// gridsSideBySide takes twelve columns for each asset, as in Oak_Jan to Oak_Dec.
func gridsSideBySide(d *detector) bool {
	if len(d.Names) < 13 || len(d.yearsBefore(1)) == 0 {
		return false
	}
	var picks []Pick
	for i := 1; i < len(d.Names); i++ {
		joint := strings.LastIndexAny(d.Names[i], "_ .")
		month := len(picks)%12 + 1
		if joint < 1 || monthOf(d.Names[i][joint+1:]) != month || isWhole(d.Names[i][joint+1:]) {
			return false
		}
		pick := Pick{Column: i, Asset: d.Names[i][:joint], Date: Absent, Month: month}
		if month > 1 && pick.Asset != picks[len(picks)-1].Asset {
			return false
		}
		picks = append(picks, pick)
	}
	d.Dates.Numbering = parse.Years
	return d.take(Grid, picks) && d.dateAt(0)
}

// dayGrid takes a row for each day of the month. The year comes from a column, the title or the file's name.
func dayGrid(d *detector) bool {
	picks, step := d.monthColumns()
	// Columns that are numbered 1, 2, 3 are more often assets than months.
	if len(picks) < 3 || step != 1 || parse.Month(d.Names[picks[0].Column]) == 0 && len(picks) < 12 {
		return false
	}
	column := picks[0].Column - 1
	days, named := d.numbers(column), parse.Month(d.Names[picks[0].Column]) > 0 || d.fields[column] == dateField && len(d.Names) < 16
	if !named || len(days) < 2 || !allWhole(days) || slices.Min(days) < 1 || slices.Max(days) > 31 || days[1] <= days[0] {
		return false
	}
	if years := d.yearsBefore(column); len(years) > 0 {
		d.Dates.Day, d.Roles[column] = column, DatePart
		d.take(DayGrid, picks)
		return d.dateAt(years[0])
	}
	d.Dates.Holds, d.Dates.Year = DayAlone, d.yearInTitle()
	if d.Dates.Year == 0 {
		return d.refuse("has days by months, but no one year; write the year on a line above the header, or in the file's name")
	}
	d.take(DayGrid, picks)
	return d.dateAt(column)
}

var digitRuns = regexp.MustCompile(`\d+`)

// yearInTitle is the year in the nearest title that names just one, or else in the file's name, or zero.
func (d *detector) yearInTitle() int {
	titles := []string{d.flags.Stem}
	for _, row := range d.Above {
		// A title such as "Printed on 5 January 2022" does not give the table's year.
		words := slices.DeleteFunc(slices.Clone(row.Text), func(cell string) bool {
			return len(digitRuns.FindAllString(cell, 3)) > 2 || parse.Classify([]byte(cell)) == parse.Dated
		})
		titles = append(titles, strings.Join(words, " "))
	}
	for _, title := range slices.Backward(titles) {
		if years := slices.DeleteFunc(digitRuns.FindAllString(title, -1), func(run string) bool { return !isYear(run) }); len(years) == 1 {
			year, _ := strconv.Atoi(years[0])
			return year
		}
	}
	return 0
}

func isYear(cell string) bool {
	return len(cell) == 4 && isWhole(cell) && cell > "1700" && cell < "2100"
}

// headings are the dates in a row, as picks. Dates that are numbers must be in order, and
// years must follow each other, since tickers can be numbers too.
func (r Row) headings(format parse.Format) (picks []Pick) {
	r = r.withoutPrefixes()
	if r.count[parse.Dated] > r.count[parse.Numeric] {
		for i, class := range r.Class {
			if class != parse.Dated {
				continue
			}
			if stamp, ok := format.Date([]byte(r.Text[i])); ok {
				picks = append(picks, Pick{Column: i, Date: Absent, Heading: stamp})
			}
		}
		return picks
	}
	var values []float64
	for i, class := range r.Class {
		if class != parse.Numeric {
			continue
		}
		v, _ := number(r.Text[i], parse.Point)
		if !isWhole(strings.TrimSuffix(r.Text[i], ".0")) {
			return nil
		}
		picks, values = append(picks, Pick{Column: i, Date: Absent}), append(values, v)
	}
	numbering := parse.NumberingOf(values)
	years := numbering == parse.Years && values[0] > 1700 && values[0] < 2100 && (stepsBy(values, 1) || stepsBy(values, -1))
	monthsOrDays := (numbering == parse.Months || numbering == parse.Days) && monotone(values)
	if !years && !monthsOrDays {
		return nil
	}
	for k, v := range values {
		picks[k].Heading, _ = numbering.Date(v)
	}
	return picks
}

// prefixedDate is a date in a header, as R, a company's accounts and the World Bank write it.
var prefixedDate = regexp.MustCompile(`^(?:X|FY ?)(\d{4}[\d.]*)$|^(\d{4}) \[YR\d{4}\]$`)

// withoutPrefixes is the row with X2024.01.31 as 2024.01.31, if it ends in such a date.
func (r Row) withoutPrefixes() Row {
	if !prefixedDate.MatchString(r.At(len(r.Text) - 1)) {
		return r
	}
	bare := Row{Row: r.Row}
	for _, cell := range r.Text {
		cell = prefixedDate.ReplaceAllString(cell, "$1$2")
		class := parse.Classify([]byte(cell))
		bare.Text, bare.Class = append(bare.Text, cell), append(bare.Class, class)
		bare.count[class]++
	}
	return bare
}

// headsWithDates reports whether a row has dates over the numbers of rows that have none of their own.
func headsWithDates(row Row, below []Row, format parse.Format) bool {
	picks := row.headings(format)
	if len(picks) < 2 || 2*len(picks) < len(row.Text)-picks[0].Column {
		return false
	}
	labelled, rest := false, Sample{Data: below}
	for i := range min(rest.width(), mostFields) {
		if rest.usual(i) == parse.Dated || i < picks[0].Column && (i == 0 || fieldOf(row.At(i)) == dateField) && runsLikeDates(rest.numbers(i)) {
			return false
		}
		labelled = labelled || i < picks[0].Column && (rest.usual(i) == parse.Text || fieldOf(row.At(i)) >= dateField)
	}
	numbers := slices.ContainsFunc(picks, func(p Pick) bool { return rest.usual(p.Column) == parse.Numeric })
	return numbers && (labelled || row.count[parse.Dated] >= 3)
}

// headerDates are the header's dates, if it has them and the rows do not.
func (d *detector) headerDates() []Pick {
	at := slices.IndexFunc(d.Above, func(row Row) bool { return row.Line == d.Line })
	if at < 0 || !headsWithDates(d.Above[at], d.Data, d.flags.DateFormat) {
		return nil
	}
	// The names have one more in front if the header has no cell over the rows' labels.
	picks, shift := d.Above[at].headings(d.flags.DateFormat), 0
	if d.Names[0] == "" && d.Cells[0] != "" {
		shift = 1
	}
	for k := range picks {
		picks[k].Column, picks[k].Asset = picks[k].Column+shift, d.flags.Stem
	}
	return picks
}

func headerOfDates(d *detector) bool {
	for k, row := range d.candidates() {
		// Two dates above another header are the range of a title.
		near := k == 0 || k == 1 && len(row.headings(d.flags.DateFormat)) > 2
		if near && len(row.Text) >= d.width()-1 && headsWithDates(row, d.Data, d.flags.DateFormat) {
			return d.useHeader(row)
		}
	}
	return false
}

func monthGrid(d *detector) bool {
	picks := d.headerDates()
	if picks == nil || !isYear(strings.TrimPrefix(strings.TrimSuffix(d.Names[picks[0].Column], ".0"), "X")) || picks[0].Column == 0 || len(d.Data) < 3 {
		return false
	}
	column := picks[0].Column - 1
	step := monthOf(d.Data[0].At(column))
	for k, row := range d.Data[:3] {
		if step != 1 && step != 3 || monthOf(row.At(column)) != step*(k+1) || isWhole(row.At(column)) && d.fields[column] != dateField {
			return false
		}
	}
	d.Dates.Holds = MonthAlone
	d.take(MonthGrid, picks)
	return d.dateAt(column)
}

func datesAcross(d *detector) bool {
	picks := d.headerDates()
	if picks == nil {
		return false
	}
	d.take(Across, picks)
	d.Permanent = true
	d.first(fieldRules)
	if d.flags.IDColumn != "" {
		return idByFlag(d)
	}
	labels := d.where(func(i int) bool { return i < picks[0].Column && d.howMany(i, parse.Missing) < len(d.Data) })
	// Of the labels that tell the rows apart, a symbol is best, then a name, then any words.
	merit := func(i int) int {
		rank := slices.Index([]field{permanentID, assetName, symbol}, d.fields[i]) + 2
		if rank == 1 && d.usual(i) != parse.Text {
			rank = 0
		}
		return 8*d.distinct(i) + rank
	}
	if len(labels) > 0 {
		d.ID = slices.MaxFunc(labels, func(a, b int) int { return merit(a) - merit(b) })
		d.Roles[d.ID] = ID
	}
	return true
}
