package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Dates is where a table's dates are, and how they are written.
type Dates struct {
	// Column has the date, or if there is a Month, the year.
	Column, Clock, Month, Day int
	Format                    parse.Format
	// Numbering is set for dates that are numbers. Serials is that of the numbers among a
	// workbook's written dates.
	Numbering, Serials parse.Numbering
	// Others are more columns of dates. Among the values, they must agree with the first.
	Others []int
	// Holds says what Column has in a grid, and Year is that of a grid of days.
	Holds Part
	Year  int
	// Quarters is set if the column Month has quarters.
	Quarters bool
}

// Part is how much of a date a grid's row gives.
type Part uint8

// The parts. Zero is a date or a year.
const (
	DayAlone Part = iota + 1
	MonthAlone
)

// dateRules find the dates.
var dateRules = []rule{
	{
		name: "the header says that this program wrote the file", apply: exportedDates,
		example: "date (relatives),Close\n2024-01-02,1.5", reads: "wide, dated by date (relatives): Close",
	},
	{
		name: "the column of dates was chosen", apply: datesByFlag, flags: Flags{DateColumn: "To"},
		example: "From,To,Oak\n2024-01-01,2024-01-02,5", reads: "wide, dated by To: Oak",
	},
	{
		name: "the rows are months and the columns years", apply: monthGrid,
		example: "Month,2022,2023\nJan,1.5,2\nFeb,3,4\nMar,5,6", reads: "months by years, dated by Month: x, x",
	},
	{
		name: "the dates run across the header", apply: datesAcross,
		example: "Asset,2024-01-02,2024-01-03,2024-01-04\nOak,5,6,7", reads: "dates across, by Asset: ",
	},
	{
		name: "a column fits the given format of dates", apply: datesByFormat, flags: Flags{DateFormat: "%d%m%Y"},
		example: "When,Oak\n02012024,5\n03012024,6", reads: "wide, dated by When: Oak",
	},
	{
		name: "the rows are days and the columns months", apply: dayGrid,
		example: "Oak in 2021\nDay,Jan,Feb,Mar\n1,,6,7\n2,5,6,7", reads: "days by months, dated by Day: x, x, x",
	},
	{
		name: "the header has the months or the quarters of a year", apply: yearGrid,
		example: "Year,Q1,Q2,Q3,Q4,Total\n2023,1,2,3,4,10", reads: "years by months, dated by Year: x, x, x, x",
	},
	{
		name: "each asset has a column for each month", apply: gridsSideBySide,
		example: "Year,A_m1,A_m2,A_m3,A_m4,A_m5,A_m6,A_m7,A_m8,A_m9,A_m10,A_m11,A_m12\n2023,1,2,3,4,5,6,7,8,9,8,7,6",
		reads:   "years by months, dated by Year: A, A, A, A, A, A, A, A, A, A, A, A",
	},
	{
		name: "each asset has a column of dates", apply: datesPerAsset,
		example: "Oak,,Elm,\nDate,Last,Date,Last\n2024-01-02,5,2024-01-03,7", reads: "a date column for each asset, dated by Date: Oak, Elm",
	},
	{name: "a column has written dates", apply: writtenDates, example: "Oak,Day\n5,2 Jan 2024", reads: "wide, dated by Day: Oak"},
	{
		name: "the year and the month or the quarter have a column each", apply: datesInParts,
		example: "Month,Year,Oak\nJan,2024,5\nFeb,2024,6", reads: "wide, dated by Year: Oak",
	},
	{name: "a column that is called a date has numbers that are dates", apply: calledDates, example: "Date,Oak\n1871.09,5\n1871.1,6", reads: "wide, dated by Date: Oak"},
	{name: "the first column has numbers that run like dates", apply: leadingDates, example: "Fund,Oak\n2021,5.5\n2022,6\n2023,7", reads: "wide, dated by Fund: Oak"},
	{
		name: "a column has years with fractions", apply: yearsWithFractions,
		example: "x,Oak\n2023.5,5\n2023.75,6\n2024,7\n2024.25,6", reads: "wide, dated by x: Oak",
	},
	{name: "a column has Unix times", apply: unixDates, example: "Oak,t\n5,1709528400\n6,1709614800\n7,1709701200", reads: "wide, dated by t: Oak"},
	// Dates that cannot be read must be an error, not a column of text to pass over.
	{name: "a column is called a date", apply: unreadableDates, example: "Date,Oak\nsoon,5\nlater,6", reads: "wide, dated by Date: Oak"},
}

func (d *detector) findDates() {
	d.first(dateRules)
	if d.Dates.Column == Absent && d.Shape == "" && d.flags.DateColumn == "" {
		d.mentionUnreadDates()
	}
	if d.Dates.Column == Absent || d.Exported || d.Shape != "" {
		return
	}
	if d.Dates.Numbering == parse.Serial {
		d.Dates.Numbering = cmp.Or(d.Serials, parse.Serial)
	}
	if clocks := d.where(d.isClock); len(clocks) > 0 {
		d.Dates.Clock, d.Roles[clocks[0]] = clocks[0], DatePart
	}
	for _, i := range d.where(d.repeatsDate) {
		d.Roles[i] = DatePart
		if d.usual(i) == parse.Dated && i > d.Dates.Column && d.flags.DateColumn == "" {
			d.Dates.Others = append(d.Dates.Others, i)
		}
	}
}

// mentionUnreadDates names a column of text that looks like dates, in a table that has no others.
func (d *detector) mentionUnreadDates() {
	for _, i := range d.where(func(i int) bool { return (i == 0 || d.fields[i] == dateField) && d.usual(i) == parse.Text }) {
		if d.fields[i] <= dateField && d.allCells(i, looksLikeDate) && d.distinct(i) > 1 {
			d.warnf("%s in column %d is no date that the reader knows, so the rows were taken in their order, "+
				"without dates (%s)", text.Quote(d.Data[0].At(i)), i+1, message.Setting("DateFormat"))
			return
		}
	}
}

// isClock reports whether a column has the time of day: 09:30, or under that name, 93000.
func (d *detector) isClock(i int) bool {
	sample := d.Data[0].At(i)
	_, _, written := parse.Clock([]byte(sample))
	named := d.fields[i] == timeField || key(d.Names[i]) == "time"
	return written && (named || i == d.Dates.Column+1) || named && len(sample) <= 6 && isWhole(sample)
}

// repeatsDate reports whether a column is one more date, timestamp or part of a date.
func (d *detector) repeatsDate(i int) bool {
	switch {
	case d.usual(i) != parse.Numeric || d.asked(i):
		return d.usual(i) == parse.Dated
	case d.fields[i] == dateField:
		return parse.NumberingOf(d.numbers(i)) != 0 || d.isPart(i, 53)
	}
	return len(d.Names) <= mostFields && d.isTimestamp(i)
}

// isTimestamp reports whether a column runs like Unix time or yyyymmdd, as no price does.
func (d *detector) isTimestamp(i int) bool {
	values := d.numbers(i)
	if len(values) < 3 || !allWhole(values) || !monotone(values) || d.fields[i].quoted() || d.asked(i) {
		return false
	}
	numbering := parse.NumberingOf(values)
	recent := slices.Min(values) > 3e8 && slices.Max(values) < 1.5*slices.Min(values)
	return numbering == parse.Days || numbering >= parse.Seconds && recent
}

// isPart reports whether a column is called a date and holds months, days or weeks.
func (d *detector) isPart(column int, most float64) bool {
	if column >= len(d.fields) || d.fields[column] != dateField {
		return false
	}
	values := d.numbers(column)
	return len(values) > 0 && slices.Min(values) >= 1 && slices.Max(values) <= most
}

func (d *detector) dateAt(column int) bool {
	d.Dates.Column, d.Roles[column] = column, Date
	return true
}

// numberedAt takes a column for the dates, if its numbers can be read as such.
func (d *detector) numberedAt(i int) bool {
	numbering := cmp.Or(parse.NumberingOf(d.numbers(i)), parse.FractionsOf(d.numbers(i)))
	switch format := d.numericFormat(i); {
	case format != "":
		d.Dates.Format = format
	case numbering == 0:
		return false
	default:
		d.Dates.Numbering = numbering
	}
	if d.Dates.Numbering == parse.Years && d.isPart(i+1, 12) {
		d.Dates.Month, d.Roles[i+1] = i+1, DatePart
		if d.isPart(i+2, 31) {
			d.Dates.Day, d.Roles[i+2] = i+2, DatePart
		}
	}
	return d.dateAt(i)
}

func exportedDates(d *detector) bool {
	return d.Exported && (d.Names[0] == ExportedPeriods || d.dateAt(0))
}

func datesByFlag(d *detector) bool {
	if d.flags.DateColumn == "" || d.flags.DateColumn == None {
		return d.flags.DateColumn == None
	}
	found := d.matching("DateColumn", d.flags.DateColumn, d.where(anyColumn))
	if found != nil && d.flags.DateFormat == "" && isYear(d.Data[0].At(found[0])) && d.fields[found[0]] == dateField && datesInParts(d) {
		return true
	}
	return found == nil || d.flags.DateFormat == "" && d.numberedAt(found[0]) || d.dateAt(found[0])
}

func datesByFormat(d *detector) bool {
	if d.flags.DateFormat == "" {
		return false
	}
	fitting := d.where(func(i int) bool { _, ok := d.flags.DateFormat.Date([]byte(d.Data[0].At(i))); return ok })
	if columns := slices.Concat(fitting, d.called(dateField)); len(columns) > 0 {
		return d.dateAt(columns[0])
	}
	return d.refuse("no cell on line %d fits %s %s; correct it, or leave it out",
		d.Data[0].Line, message.Setting("DateFormat"), d.flags.DateFormat)
}

// datesPerAsset takes a column of dates for each asset, as a terminal's spreadsheet add-in writes them. Each asset
// keeps its own dates.
func datesPerAsset(d *detector) bool {
	serials := func(i int) bool {
		return d.fields[i] == dateField && d.allCells(i, func(cell string) bool { return len(cell) == 5 && isWhole(cell) })
	}
	starts := d.where(func(i int) bool { return d.usual(i) == parse.Dated || serials(i) })
	if len(starts) < 2 {
		return false
	}
	var picks []Pick
	for k, start := range starts {
		end := len(d.Names)
		if k+1 < len(starts) {
			end = starts[k+1]
		}
		own := d.valueOfBlock(start, end)
		if own == Absent || k > 0 && d.fields[own].tradable() != d.fields[picks[0].Column].tradable() {
			return false
		}
		picks = append(picks, Pick{Column: own, Date: start, Asset: cmp.Or(d.nameOfBlock(start, own), fmt.Sprintf("A%d", k+1))})
	}
	for _, start := range starts {
		d.Roles[start] = DatePart
		if serials(start) {
			d.Dates.Serials = cmp.Or(d.Serials, parse.Serial)
		}
	}
	if f := d.fields[picks[0].Column]; f.tradable() {
		d.Field, d.Meaning = d.Names[picks[0].Column], f.meaning()
	}
	d.take(Paired, picks)
	return d.dateAt(starts[0])
}

// valueOfBlock is the column to read among those between two of dates, or Absent.
func (d *detector) valueOfBlock(start, end int) int {
	var numeric []int
	for i := start + 1; i < end; i++ {
		if d.usual(i) == parse.Numeric {
			numeric = append(numeric, i)
		}
	}
	if at := slices.IndexFunc(numeric, func(i int) bool { return d.flags.Column != "" && key(d.Names[i]) == key(d.flags.Column) }); at >= 0 {
		return numeric[at]
	}
	if traded := slices.DeleteFunc(slices.Clone(numeric), func(i int) bool { return !d.fields[i].tradable() }); len(traded) > 0 {
		return slices.MinFunc(traded, func(a, b int) int { return cmp.Compare(d.fields[a], d.fields[b]) })
	}
	if len(numeric) == 1 && !d.fields[numeric[0]].quoted() {
		return numeric[0]
	}
	return Absent
}

func (d *detector) nameOfBlock(date, value int) string {
	if _, ticker, joined := splitName(d.Names[value]); joined {
		return ticker
	}
	for _, i := range []int{value, date} {
		if d.Names[i] != "" && d.fields[i] == unknown {
			return d.Names[i]
		}
	}
	return cmp.Or(d.over(value), d.over(date))
}

func writtenDates(d *detector) bool {
	written := d.where(func(i int) bool { return d.usual(i) == parse.Dated })
	return len(written) > 0 && d.dateAt(written[max(0, slices.IndexFunc(written, func(i int) bool { return d.fields[i] == dateField }))])
}

// yearsWithFractions takes a column that is called a date, or that leads the others.
func yearsWithFractions(d *detector) bool {
	leads := func(i int) bool { return i == 0 || i == 1 && counts(d.numbers(0)) }
	for _, i := range d.where(func(i int) bool { return d.fields[i] == dateField || leads(i) && !d.fields[i].quoted() }) {
		numbering := parse.FractionsOf(d.numbers(i))
		if numbering != 0 && len(d.Names) > 1 && !d.asked(i) {
			return d.numberedAt(i)
		}
	}
	return false
}

func calledDates(d *detector) bool { return slices.ContainsFunc(d.called(dateField), d.numberedAt) }

func leadingDates(d *detector) bool {
	for i := range min(3, len(d.Names)) {
		values := d.numbers(i)
		numbering := parse.NumberingOf(values)
		if numbering == 0 || len(d.Names) == 1 || d.fields[i].quoted() || d.asked(i) {
			continue
		}
		leads := i == 0 || d.usual(i-1) != parse.Numeric || counts(d.numbers(i-1)) || d.fields[i-1] == permanentID
		unnamed := d.Names[i] == "" && (d.Line > 0 || len(values) >= 3 && !d.flags.Plain)
		anonymous := d.fields[i] == unknown || d.fields[i] == rowNumber
		fullDates := numbering == parse.Days && (len(values) >= 3 || unnamed)
		inOrder := monotone(values) && (unnamed || len(values) >= leastRows)
		yearByYear := numbering == parse.Years && len(values) >= 3 && values[0] > 1700 && values[0] < 2100 && (stepsBy(values, 1) || stepsBy(values, -1))
		if leads && (yearByYear || anonymous && (fullDates || inOrder) && (allWhole(values) || numbering == parse.YearDotMonth)) {
			return d.numberedAt(i)
		}
	}
	return false
}

func unixDates(d *detector) bool {
	if len(d.Names) == 1 || len(d.Names) > mostFields {
		return false
	}
	return slices.ContainsFunc(d.where(d.isTimestamp), d.numberedAt)
}

func unreadableDates(d *detector) bool {
	for _, i := range d.called(dateField) {
		if strings.HasPrefix(key(d.Names[i]), "dat") && d.usual(i) != parse.Missing && !counts(d.numbers(i)) {
			return d.dateAt(i)
		}
	}
	return false
}
