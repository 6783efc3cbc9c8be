package layout

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/message"
)

// indexRules find row numbers, which are always in the first column.
var indexRules = []rule{
	{
		name: "the first column has whole numbers and no name", apply: unnamedIndex,
		example: ",Oak\n7,5.5\n9,6.5", reads: "wide: Oak",
	},
	{name: "the first column is called a row number", apply: calledIndex, example: "No,Oak\n1,5\n2,6", reads: "wide: Oak"},
	{name: "the first column counts the rows", apply: countingIndex, example: "1,5.5\n2,6.5\n3,6.1", reads: "wide: x"},
}

func (d *detector) findIndex() {
	if d.free(0) && len(d.Names) > 1 && isWhole(d.Data[0].At(0)) && d.numbers(0) != nil && !d.asked(0) {
		d.first(indexRules)
	}
	if d.Exported && d.free(0) {
		d.indexIf(true)
	}
}

func (d *detector) indexIf(found bool) bool {
	if found {
		d.Index, d.Roles[0] = 0, RowNumber
	}
	return found
}

func unnamedIndex(d *detector) bool {
	return d.indexIf(d.Line > 0 && (d.Names[0] == "" || d.Names[0] == "#" || key(d.Names[0]) == "unnamed0"))
}

func calledIndex(d *detector) bool {
	values := d.numbers(0)
	called := d.fields[0] == rowNumber || d.fields[0] == dateField || key(d.Names[0]) == "id"
	inOnes := len(values) > 2 && monotone(values) && math.Abs(values[2]-values[0]) == 2
	return d.indexIf(called && (counts(values) || inOnes) && !d.datesRepeat())
}

func countingIndex(d *detector) bool {
	values := d.numbers(0)
	headless := d.Line == 0 && (len(values) >= 3 && d.Data[0].hasFractions() || d.Dates.Column == 1)
	return d.indexIf(!d.flags.Plain && counts(values) && (len(values) >= leastRows || headless) && d.flags.IDColumn == "")
}

// idRules recognise a long table, by the column that says whose each row is.
var idRules = []rule{
	{
		name: "the chosen column names the assets", apply: idByFlag, flags: Flags{IDColumn: "Kind"},
		example: "Date,Kind,Symbol,Close\n2024-01-02,Oak,T,5", reads: "long, dated by Date, by Kind: Close",
	},
	{
		name: "each date has one row, with several series", apply: oneRowADate,
		example: "Date,Code,Oak,Elm\n2024-01-02,a,5,7\n2024-01-03,a,6,8", reads: "wide, dated by Date: Oak, Elm",
	},
	{
		name: "a column is called a permanent id", apply: permanentIDs,
		example: "permno,date,ticker,ret\n10001,20240102,OAK,0.1", reads: "long, dated by date, by permno: ret",
	},
	{
		name: "a column is called a symbol or a name", apply: func(d *detector) bool { return d.idAt(d.calledLabel()) },
		example: "Date,Symbol,Close\n2024-01-02,OAK,5", reads: "long, dated by Date, by Symbol: Close",
	},
	{
		name: "a column tells apart the rows that share a date", apply: idByRepeats,
		example: "Kd,Day,Px\n71,2024-01-02,5.5\n71,2024-01-03,6.5\n72,2024-01-02,7.5\n72,2024-01-03,7.1", reads: "long, dated by Day, by Kd: Px",
	},
	{
		name: "a column stays the same for many rows", apply: idByRuns,
		example: "Tree,Day,Px\nOak,2024-01-02,5\nOak,2024-01-03,6", reads: "long, dated by Day, by Tree: Px",
	},
}

// undatedIDRules recognise a long table that has no dates.
var undatedIDRules = []rule{
	{
		name: "the chosen column names the assets of rows without dates", apply: idByFlag, flags: Flags{IDColumn: "Kind"},
		example: "Kind,Close\nOak,5\nOak,6", reads: "long, by Kind: Close",
	},
	{
		name: "there are no dates, and each row is another asset", apply: snapshot,
		example: "Symbol,Price\nOAK,5\nELM,6\nYEW,7", reads: "a list of assets",
	},
	{
		name: "there are no dates, and each row is an asset's history", apply: historiesInRows,
		example: "Oak,10,11,12,11.5\nElm,20,21,19,22", reads: "an asset in each row",
	},
	{
		name: "there are no dates, and a column of symbols repeats", apply: undatedSymbols,
		example: "ticker,step,close\nOAK,0,5\nOAK,1,6\nELM,0,7\nELM,1,8", reads: "long, by ticker: close",
	},
}

func (d *detector) findID() {
	named := d.flags.IDColumn != "" && d.flags.IDColumn != None
	switch {
	case (d.Tickers != nil || d.Shape == Paired) && named && d.flags.Alone:
		d.refuse("names its assets in the header, so %s cannot apply; leave it out", message.Setting("IDColumn"))
	case d.Tickers != nil || d.Shape == Paired || d.Shape == Across || d.Exported:
	case d.Dates.Column != Absent:
		d.first(fieldRules)
		d.first(idRules)
	case !d.flags.Plain:
		d.first(undatedIDRules)
		d.findStep()
	}
}

// findMisnamed takes a column for values, though it is called Stock, Fund or Index, if its
// numbers are no codes.
func (d *detector) findMisnamed() {
	for _, i := range d.where(func(i int) bool { return d.fields[i] >= permanentID && d.usual(i) == parse.Numeric }) {
		wholeNumbers := d.allCells(i, func(cell string) bool {
			return isWhole(strings.TrimSuffix(cell, ".0")) || parse.Classify([]byte(cell)) == parse.Text
		})
		repeated := d.datesRepeat() || d.runs(i) <= max(1, len(d.Data)/2) || d.Dates.Column == Absent && 2*d.distinct(i) <= len(d.Data)
		alone := len(d.where(func(other int) bool { return d.usual(other) == parse.Numeric })) == 1 && d.Picks == nil
		if !wholeNumbers || d.fields[i] <= assetName && (!repeated || alone) && !counts(d.numbers(i)) {
			d.fields[i] = unknown
		}
	}
}

// ListOfAssets begins the message about a table that has one row for each asset.
const ListOfAssets = "is a list of assets and not a history"

// snapshot refuses a table with one row for each asset, which is a list and not a history.
func snapshot(d *detector) bool {
	for _, i := range d.where(func(i int) bool {
		return d.fields[i] == symbol && len(d.Data) < SampleRows || i == 0 && d.hasTickers(i)
	}) {
		if d.usual(i) == parse.Text && len(d.Data) > 2 && d.distinct(i) == len(d.Data) {
			return d.refuse("%s: it has no dates, and column %d names another in each row; "+
				"give each asset a column and each period a row, or if the rows are periods, say %s",
				ListOfAssets, i+1, message.Setting("IDColumn").To("none"))
		}
	}
	return false
}

// hasTickers reports whether a column without a known name is in capitals. Labels such as
// T1, T2 and JAN, FEB are periods.
func (d *detector) hasTickers(i int) bool {
	letters := map[string]bool{}
	capitals := d.allCells(i, func(cell string) bool {
		letters[strings.Join(wordsOf(cell), "")] = true
		return cell == strings.ToUpper(cell) && cell != strings.ToLower(cell) && !looksLikeDate(cell) && !strings.Contains(cell, " ")
	})
	months := d.allCells(i, func(cell string) bool { return parse.Month(cell) > 0 })
	return d.fields[i] == unknown && capitals && !months && len(letters) > 2
}

func undatedSymbols(d *detector) bool {
	series := d.where(func(i int) bool { return d.usual(i) == parse.Numeric && d.fields[i] < dateField })
	if len(series) > 1 && !slices.ContainsFunc(series, func(i int) bool { return d.fields[i].quoted() }) {
		return false
	}
	isTicker := func(cell string) bool { return cell == strings.ToUpper(cell) }
	unnamed := d.where(func(i int) bool {
		inBlocks := d.runs(i) == d.distinct(i) && 4*d.runs(i) <= len(d.Data)
		return d.fields[i] == unknown && d.howMany(i, parse.Text) == len(d.Data) && inBlocks && d.allCells(i, isTicker)
	})
	for _, i := range slices.Concat(d.called(symbol), d.called(permanentID), d.called(assetName), unnamed) {
		// A wide market's symbols may all differ within the sample.
		manySymbols := d.fields[i] == symbol && len(d.Data) == SampleRows
		if d.howMany(i, parse.Missing) == 0 && (d.distinct(i) < len(d.Data) || manySymbols) {
			d.Permanent = true
			return d.idAt(i)
		}
	}
	return false
}

// findStep finds the column that numbers the periods of a long table without dates.
func (d *detector) findStep() {
	if d.ID == Absent {
		return
	}
	steps := d.where(func(i int) bool {
		return (d.fields[i] == rowNumber || d.fields[i] == dateField) && d.allCells(i, isWhole)
	})
	d.Step = d.Index
	if len(steps) > 0 {
		d.Step, d.Roles[steps[0]] = steps[0], RowNumber
	}
}

func (d *detector) idAt(column int) bool {
	if column != Absent {
		d.ID, d.Roles[column] = column, ID
		isNumber := d.usual(column) == parse.Numeric
		d.Nameless = d.flags.IDColumn == "" && (d.fields[column] == unknown || d.fields[column] == assetName && isNumber)
	}
	return column != Absent
}

// when lists the columns that together give a row's date.
func (d *detector) when() []int {
	return []int{d.Dates.Column, d.Dates.Clock, d.Dates.Month, d.Dates.Day}
}

func (d *detector) datesRepeat() bool {
	return d.Dates.Column != Absent && d.distinct(d.when()...) < len(d.Data)
}

// couldBeID reports whether a column is the same from row to row, as an id is unless dates repeat.
func (d *detector) couldBeID(i int) bool {
	return d.usual(i) != parse.Missing && !d.asked(i) && (d.distinct(i) < len(d.Data) || d.datesRepeat() || len(d.Data) < 4)
}

// calledLabel is the column of symbols, or else of names, with the most different ones.
func (d *detector) calledLabel() int {
	for _, f := range []field{symbol, assetName} {
		if columns := d.where(func(i int) bool { return d.fields[i] == f && d.couldBeID(i) }); len(columns) > 0 {
			return slices.MaxFunc(columns, func(a, b int) int { return cmp.Compare(d.distinct(a), d.distinct(b)) })
		}
	}
	return Absent
}

func idByFlag(d *detector) bool {
	if d.flags.IDColumn == "" || d.flags.IDColumn == None {
		return d.flags.IDColumn == None
	}
	found := d.matching("IDColumn", d.flags.IDColumn, d.where(anyColumn))
	d.Permanent = true
	return found == nil || d.idAt(found[0])
}

func oneRowADate(d *detector) bool {
	series := d.where(func(i int) bool { return d.usual(i) == parse.Numeric && d.fields[i] < dateField })
	traded := slices.ContainsFunc(series, func(i int) bool { return d.fields[i].tradable() })
	return d.Picks == nil && !traded && len(series) > 1 && !d.datesRepeat()
}

// permanentIDs prefers an id such as PERMNO or ISIN to a ticker, because tickers are reused.
func permanentIDs(d *detector) bool {
	numbersRows := func(i int) bool { return d.distinct(i) == len(d.Data) && counts(d.numbers(i)) && !d.datesRepeat() }
	ids := d.where(func(i int) bool { return d.fields[i] == permanentID && d.couldBeID(i) && !numbersRows(i) })
	if len(ids) == 0 {
		return false
	}
	rank := func(i int) int { return vocabulary()[key(d.Names[i])].rank }
	d.idAt(slices.MinFunc(ids, func(a, b int) int { return rank(a) - rank(b) }))
	d.Permanent, d.Label = true, d.calledLabel()
	if d.Label != Absent {
		d.Roles[d.Label] = Label
	}
	return true
}

// couldBeCode reports whether a column that is no known field has words or whole numbers.
func (d *detector) couldBeCode(i int) bool {
	anonymous := d.fields[i] == unknown || d.fields[i] == remark || d.fields[i] == rowNumber
	return anonymous && !d.asked(i) && (d.usual(i) == parse.Text || d.allCells(i, isWhole))
}

func idByRepeats(d *detector) bool {
	if !d.datesRepeat() || len(d.Names) > mostFields {
		return false
	}
	// With the date, an id settles a row, so only rows that are repeated whole may share both.
	rows, dates := d.distinct(indices.Below(len(d.Names))...), d.distinct(d.when()...)
	settling := d.where(func(i int) bool {
		pairs := d.distinct(append(d.when(), i)...)
		return d.couldBeCode(i) && pairs > dates && (pairs == rows || d.usual(i) == parse.Text)
	})
	// A price in whole numbers settles it too, but a price does not stay the same.
	settling = slices.DeleteFunc(settling, func(i int) bool {
		return d.usual(i) == parse.Numeric && 2*d.distinct(i) > len(d.Data) && 2*dates > len(d.Data)
	})
	if len(settling) == 0 || len(d.where(func(i int) bool { return i != settling[0] && d.usual(i) == parse.Numeric })) == 0 && d.Picks == nil {
		return false
	}
	fit := func(i int) int { return d.distinct(i) - 4*len(d.Data)*d.distinct(append(d.when(), i)...) }
	return d.idAt(slices.MinFunc(settling, func(a, b int) int { return cmp.Or(fit(a)-fit(b), int(d.usual(b))-int(d.usual(a))) }))
}

func idByRuns(d *detector) bool {
	steady := d.where(func(i int) bool {
		isCode := d.usual(i) == parse.Text || i < d.Dates.Column && d.runs(i) == 1
		isCode = isCode && 4*d.howMany(i, parse.Missing) < len(d.Data) // else it holds a few remarks
		return d.fields[i] == unknown && len(d.Data) > 1 && d.runs(i) <= max(1, len(d.Data)/4) && isCode && d.couldBeCode(i)
	})
	return len(steady) > 0 && d.idAt(slices.MaxFunc(steady, func(a, b int) int { return cmp.Compare(d.distinct(a), d.distinct(b)) }))
}
