package layout

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Header names a table's columns.
type Header struct {
	Line    int      // 0 if there is none
	Cells   []string // the row as written, to know it if it comes again
	Names   []string // a name or a field for each column
	Tickers []string // with stacked headers, each column's asset
}

// headerRules pick the row that names the columns.
var headerRules = []rule{
	{
		name: "the row of the header was chosen", apply: headerByFlag, flags: Flags{HeaderRow: 1},
		example: "Date,Oak\n,Elm\n2024-01-02,5", reads: "wide, dated by Date: Oak",
	},
	{
		name: "there is no header", apply: func(d *detector) bool { return len(d.candidates()) == 0 },
		example: "1.5,2.5\n1.6,2.4", reads: "wide: A1, A2",
	},
	{
		name: "the header has dates", apply: headerOfDates,
		example: "Fund,2021,2022,2023\nOak,5.5,6,7\nElm,8,9,7", reads: "dates across, by Fund: ",
	},
	{
		name: "the header names fields", apply: headerOfFields,
		example: ",Oak,Oak\n,Last Price,Volume\nDates,PX_LAST,PX_VOLUME\n2024-01-02,5,70", reads: "field and ticker, dated by Dates: Oak",
	},
	{
		name: "the header begins with the word for a date or a name", apply: headerByCorner,
		example: "Name,Oak,Elm\nCode,O1,E1\nCurrency,USD,USD\n2024-01-02,5,7", reads: "wide, dated by Name: Oak, Elm",
	},
	{
		name: "the header is the nearest row that is not metadata", apply: nearestHeader,
		example: ";Oak\nUnit;USD\nChanged;05.01.2024\n2024-01-02;5\n2024-01-03;6", reads: "wide, dated by 1: Oak",
	},
}

func (d *detector) findHeader() {
	d.Names = make([]string, d.width())
	d.first(headerRules)
	if d.Line > 0 {
		d.completeHeader()
		d.mentionFacts()
	}
	d.Roles, d.fields, d.Exported = make([]Role, len(d.Names)), make([]field, len(d.Names)), isExported(d.Names[0])
	for i, name := range d.Names {
		if !d.Exported { // in an export every column is an asset, whatever its name
			d.fields[i] = fieldOf(name)
		}
	}
}

// candidates are the rows that could be the header, from the data upwards.
func (d *detector) candidates() (rows []Row) {
	width := d.width()
	for _, row := range slices.Backward(d.Above) {
		aligned := row.At(0) == "" && len(row.Text) >= width
		if row.filled() >= 2 || width == 1 || aligned || d.Data[0].filled() == 1 && len(rows) == 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// fitting are the candidates that are as wide as the data, or if there are none, all.
func (d *detector) fitting() []Row {
	all, width := d.candidates(), d.width()
	if wide := slices.DeleteFunc(slices.Clone(all), func(row Row) bool { return len(row.Text) < width-1 }); len(wide) > 0 {
		return wide
	}
	return all
}

func (d *detector) useHeader(row Row) bool {
	d.Header = Header{Line: row.Line, Cells: row.Text, Names: CleanNames(row.Text)}
	return true
}

func headerByFlag(d *detector) bool {
	if at := slices.IndexFunc(d.Above, func(row Row) bool { return row.Line == d.flags.HeaderRow }); at >= 0 {
		return d.useHeader(d.Above[at])
	}
	return d.flags.HeaderRow != 0
}

// headerOfFields also takes a row of tickers that stands under one of fields.
func headerOfFields(d *detector) bool {
	rows := d.fitting()
	underFields := len(rows) > 1 && rows[0].Line-rows[1].Line <= 2 && mostlyFields(rows[1].Text) && !rows[0].hasOnlyUnits() &&
		(fieldOf(rows[0].At(0)) == symbol || rows[0].At(0) == "" || !d.isMetadata(rows[0]))
	return (isExported(rows[0].At(0)) || mostlyFields(rows[0].Text) || underFields) && d.useHeader(rows[0])
}

var priceUnit = regexp.MustCompile(`^\(\p{Sc}/[\w ]+\)$`)

// hasOnlyUnits reports whether a row has nothing but signs such as $, (%) and ($/kg).
func (r Row) hasOnlyUnits() bool {
	isName := func(cell string) bool { return key(cell) != "" && !priceUnit.MatchString(cell) }
	return !slices.ContainsFunc(r.Text, isName)
}

func headerByCorner(d *detector) bool {
	rows := d.fitting()
	// Only rows that stand together belong to the header.
	for i := 1; i < len(rows); i++ {
		if rows[i-1].Line-rows[i].Line > 2 {
			rows = rows[:i]
		}
	}
	for _, corner := range []field{dateField, assetName, symbol} {
		for _, row := range rows {
			if fieldOf(row.At(0)) == corner && d.namesValues(row) >= d.namesValues(rows[0]) && !d.isMetadata(row) {
				return d.useHeader(row)
			}
		}
	}
	return false
}

func nearestHeader(d *detector) bool {
	rows := d.fitting()
	return d.useHeader(rows[max(0, slices.IndexFunc(rows, func(row Row) bool { return !d.isMetadata(row) }))])
}

// namesValues counts the columns of numbers over which a row has something.
func (d *detector) namesValues(row Row) (count int) {
	for i := 1; i < min(len(row.Text), mostFields); i++ {
		if row.Text[i] != "" && d.usual(i) == parse.Numeric {
			count++
		}
	}
	return count
}

// isMetadata reports whether a row says something about the series, and does not name them.
func (d *detector) isMetadata(row Row) bool {
	var over []string
	dates, numbers := 0, 0
	for i := 1; i < min(len(row.Text), mostFields); i++ {
		if row.Text[i] != "" && d.usual(i) == parse.Numeric {
			over = append(over, row.Text[i])
			switch row.Class[i] {
			case parse.Dated:
				dates++
			case parse.Numeric:
				numbers++
			}
		}
	}
	corner := fieldOf(row.At(0))
	labelled := (corner == remark || corner == currency) && d.usual(0) != parse.Text
	alike := len(over) > 1 && len(slices.Compact(slices.Clone(over))) == 1 && !fieldOf(over[0]).quoted()
	isWord := corner == unknown && row.At(0) != ""
	unit := isWord && !slices.ContainsFunc(over, func(s string) bool { return !parse.IsCurrency(s) })
	return len(over) == 0 || row.hasOnlyUnits() || labelled || alike || unit || dates == len(over) || isWord && numbers == len(over)
}

// completeHeader takes in what the rows around the header add to it.
func (d *detector) completeHeader() {
	width := d.width()
	if d.Separator == cell.Spaces {
		d.Names = joinTwoWordFields(d.Names, width)
	}
	above := slices.DeleteFunc(d.candidates(), func(row Row) bool { return row.Line >= d.Line })
	below := d.Line
	if len(above) > 1 && mostlyFields(d.Cells) && mostlyFields(above[0].Text) {
		below, above = above[0].Line, above[1:] // the fields are named twice, in words and in code
	}
	if len(above) > 0 && below-above[0].Line <= 2 && !isExported(d.Names[0]) {
		d.stack(CleanNames(above[0].Text))
		if d.Tickers == nil {
			d.lengthenRepeats(above)
		}
	}
	if len(d.Names) == width-1 && d.labelsRows() && fieldOf(d.Names[0]) < dateField && !isExported(d.Names[0]) {
		d.Names = slices.Insert(d.Names, 0, "") // as R writes row names
		if d.Tickers != nil {
			d.Tickers = slices.Insert(d.Tickers, 0, "")
		}
	}
	for _, row := range d.Above {
		if row.Line > d.Line && row.filled() == 1 && fieldOf(row.At(0)) == dateField {
			d.Names[0] = row.At(0) // "Date", alone on a line under the names
		}
	}
	// A workbook leaves out the empty cells at the end of a row.
	if missing := width - len(d.Names); missing > 0 && d.Serials != 0 {
		d.Names = append(d.Names, make([]string, missing)...)
		if d.Tickers != nil {
			d.Tickers = append(d.Tickers, make([]string, missing)...)
		}
	}
}

// mentionFacts names the rows of numbers between the header and the first date, unless
// their labels are known ones.
func (d *detector) mentionFacts() {
	var labels []string
	for _, row := range d.Above {
		if row.Line > d.Line && row.count[parse.Numeric] > 0 && !Known(row.At(0)) {
			labels = append(labels, text.Short(row.At(0), 30))
		}
	}
	if len(labels) > 0 {
		d.Evidence = append(d.Evidence, "the rows between the header and the first date are facts about the assets")
		d.warnf("skipped as facts above the first date: %s", text.Few(labels))
	}
}

// CleanNames makes each cell a name on one line.
func CleanNames(cells []string) []string {
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = text.Uncell(strings.Join(strings.Fields(c), " "))
	}
	return names
}

// stack takes in the row above, if one of the two rows has fields and the other tickers.
func (h *Header) stack(upper []string) {
	lower := h.Names
	if len(upper) < 2 || len(lower) < 2 {
		return
	}
	// A label under the corner ("Ticker", "Date") belongs to neither.
	filled := slices.Clone(lower)
	clear(filled[1:])
	for i := 1; i < len(lower); i++ {
		if i < len(upper) && upper[i] != "" {
			filled[i] = upper[i]
		} else if i > 1 && lower[i] != "" {
			filled[i] = filled[i-1] // a merged cell
		}
	}
	corner := fieldOf(upper[0])
	labelled := upper[0] == "" || corner >= dateField && corner < remark || upper[0] == upper[1]
	switch {
	case mostlyFields(filled) && !mostlyFields(lower):
		h.Names, h.Tickers = filled, lower
		h.Names[0] = ""
		if corner.quoted() && upper[0] != "Price" {
			h.Names[0] = upper[0]
		} else if fieldOf(lower[0]) == dateField {
			h.Names[0] = lower[0]
		}
	case mostlyFields(lower) && !mostlyFields(filled) && filled[1] != "" && (labelled || repeats(lower[1:])):
		h.Tickers = filled
		h.Tickers[0] = upper[0]
	}
}

// lengthenRepeats gives a name that repeats the words that stand over it, for a header that
// runs down several rows. The first of them stays as it is, unless it is only a field.
func (h *Header) lengthenRepeats(above []Row) {
	seen := map[string]int{}
	for _, name := range h.Names {
		seen[name]++
	}
	// Blocks that each begin with their dates are told apart by their place.
	datedTwice := fieldOf(h.Names[0]) == dateField && seen[h.Names[0]] > 1
	for i, name := range h.Names {
		if name == "" || seen[name] == 1 || len(h.Names) > mostFields || datedTwice {
			continue
		}
		if !fieldOf(name).quoted() && slices.Index(h.Names, name) == i {
			continue
		}
		for k := 0; k < len(above) && above[k].Line == h.Line-1-k; k++ {
			h.Names[i] = CleanNames([]string{above[k].At(i) + " " + h.Names[i]})[0]
		}
	}
}

// mostlyFields reports whether the names after the first are those of quoted fields.
func mostlyFields(names []string) bool {
	known, filled := 0, 0
	for _, name := range names[1:min(len(names), 4*mostFields)] {
		if name != "" {
			filled++
		}
		if fieldOf(name).quoted() {
			known++
		}
	}
	return 2*known > filled
}

// joinTwoWordFields mends a header such as "Adj Close" that blanks have split.
func joinTwoWordFields(names []string, width int) []string {
	for i := 0; i+1 < len(names) && len(names) > width; i++ {
		if both := names[i] + " " + names[i+1]; fieldOf(both) != unknown {
			names = slices.Replace(names, i, i+2, both)
		}
	}
	return names
}

// labelsRows reports whether the first column holds dates, words or row numbers.
func (s Sample) labelsRows() bool {
	values := s.numbers(0)
	return s.usual(0) > parse.Numeric || len(values) > 1 && (counts(values) || parse.NumberingOf(values) != 0 && monotone(values))
}

// over is the cell that stands nearest above the header in a column, or empty.
func (d *detector) over(column int) (cell string) {
	for _, row := range d.Above {
		if row.Line < d.Line && row.Line >= d.Line-3 && !fieldOf(row.At(column)).quoted() {
			cell = cmp.Or(row.At(column), cell)
		}
	}
	return CleanNames([]string{cell})[0]
}
