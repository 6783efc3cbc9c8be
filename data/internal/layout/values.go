package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// mostFields is the most columns that a file about one asset is taken to have.
const mostFields = 100

// CommaAdvice ends the message about a row with too many numbers.
const CommaAdvice = "; if the comma is both the separator and the decimal mark, save the file with semicolons or with quoted numbers"

// valueRules choose the columns to read, and name their assets.
var valueRules = []rule{
	{
		name: "every column is taken as it is", apply: asTheyAre, flags: Flags{Plain: true},
		example: "Open,Close\n1,2", reads: "wide: Open, Close",
	},
	{
		name: "one column has the value of each row's field", apply: valueOfField,
		example: "Date,variable,value\n2024-01-02,Open,5\n2024-01-02,Close,6", reads: "one asset, dated by Date: x",
	},
	{
		name: "a chosen asset names a column", apply: askedFor,
		flags:   Flags{Alone: true, Wanted: func(name string) bool { return name == "Open" }},
		example: "Open,Close\n1,2", reads: "wide: Open, Close",
	},
	{
		name: "the field was chosen", apply: fieldByFlag, flags: Flags{Column: "open"},
		example: "Oak.Open,Oak.Close\n1,2", reads: "field and ticker: Oak",
	},
	{
		name: "the header is that of Robert Shiller's workbook", apply: shillersTotalReturns,
		example: "P,CPI,Real Total Return Price,Real Total Bond Returns\n4.4,12.5,109,1", reads: "wide: Stocks, Bonds",
	},
	{name: "the header names a price or a return", apply: bestField, example: "Open,Close,Volume\n1,2,3", reads: "one asset: x"},
	{
		name: "a long table has one column of numbers", apply: onlyField,
		example: "Date,Symbol,Px\n2024-01-02,OAK,5", reads: "long, dated by Date, by Symbol: Px",
	},
	{
		name: "the columns move like one asset's open, high, low and close", apply: barsByBehaviour,
		example: "a,b,c,d,e\n50,49.8,50.3,49.6,0.4\n50.4,50.1,50.7,49.9,0.8\n50.1,50.3,50.6,49.8,-0.6", reads: "one asset: x",
	},
	{
		name: "a word in one column's name says price or return", apply: fieldByWord,
		example: "Date,Symbol,nav_per_unit_a,units\n2024-01-02,OAK,5,6", reads: "long, dated by Date, by Symbol: nav_per_unit_a",
	},
	{name: "the columns are a dealer's two prices", apply: bidAndAsk, example: "Bid,Ask\n5.1,5.2", reads: "one asset: x"},
	{
		name: "the table reports on trades, and has their return", apply: returnsOfReport,
		example: "trades,gross_profit,gross_loss,period_return\n4,20.5,7.5,0.013", reads: "wide: period_return",
	},
	{
		name: "no field is a price or a return", apply: noField,
		example: "Date,Symbol,p,q\n2024-01-02,OAK,5,6\n2024-01-02,ELM,5,6", reads: "choose one of p, q with",
	},
	{
		name: "some columns are called indicators", apply: withoutIndicators,
		example: "Oak,Dividend,Earnings,CPI,Real Price\n5,1,2,3,4", reads: "wide: Oak",
	},
	{name: "each column is an asset", apply: func(d *detector) bool { return d.takeAll(d.columns) }, example: "Oak,,Elm\n5.5,6.5,7.5", reads: "wide: Oak, column 2, Elm"},
}

func (d *detector) findValues() {
	if d.Picks != nil {
		d.refuseIdleColumn()
		return
	}
	d.findColumns()
	if len(d.columns) == 0 && d.err == nil {
		d.err = ErrNoTable
	}
	if d.err != nil {
		return
	}
	d.setDerivedAside()
	d.first(valueRules)
	if len(d.derived) > 0 && d.Meaning != Prices {
		d.warnf("left out, as nothing that can be bought: %s (%s keeps a column)",
			text.List(d.titles(d.derived)), message.Setting("Assets"))
	}
	if len(d.Picks) > MaxAssets {
		d.err = ErrTooWide
	}
}

// refuseIdleColumn is for a layout that the dates have settled, in which `Column` chose nothing.
// Among several files, it may be meant for another.
func (d *detector) refuseIdleColumn() {
	chose := d.FieldColumn != Absent || d.Shape == Paired && key(d.Names[d.Picks[0].Column]) == key(d.flags.Column)
	if d.flags.Column != "" && d.flags.Alone && !chose {
		d.refuse("has no field %s for %s to choose, being laid out as %q; %s chooses among its assets",
			text.Quote(d.flags.Column), message.Setting("Column"), d.Shape, message.Setting("Assets"))
	}
}

// findColumns lists the columns that may hold an asset's values.
func (d *detector) findColumns() {
	named := d.Line > 0 && d.Tickers == nil && !d.Exported
	for _, i := range d.where(anyColumn) {
		name, numbers := d.Names[i], d.howMany(i, parse.Numeric)
		switch {
		case d.Exported || d.asked(i):
			d.columns = append(d.columns, i)
		case d.usual(i) == parse.Dated || d.Line > 0 && name == "" && numbers == 0 && !slices.Contains(d.Late, i):
		case d.fields[i] == dateField && len(d.numbers(i)) >= leastRows && monotone(d.numbers(i)):
			d.warnf("the column %s has times that cannot be read as dates, and was left out", text.Quote(name))
		case named && d.numbersRows(i):
		case named && name == "" && d.spillsOver(i):
			line := d.Data[0].Line
			d.err = message.New("line %d, column %d has a number under no name%s", line, i+1, CommaAdvice).OnLine(line)
			return
		case named && name == "" && 2*numbers < len(d.Data):
			d.warnf("column %d has a few numbers but no name, and was left out", i+1)
		case d.usual(i) == parse.Text && numbers == 0 && len(d.columns) == 0 && !d.fields[i].tradable():
			if isLabel := d.Constant(i) && len(d.Data) >= leastRows; !isLabel {
				d.Words = append(d.Words, name)
			}
		default:
			d.columns = append(d.columns, i)
		}
	}
}

// numbersRows reports whether a column counts the rows, and is called so.
func (d *detector) numbersRows(i int) bool {
	called := d.fields[i] == rowNumber || strings.HasPrefix(d.Names[i], "Unnamed: ") || d.Names[i] == "level_0"
	if !called || d.flags.Column != "" {
		return false
	}
	values := d.numbers(i)
	return len(values) > 2 && (stepsBy(values, 1) || stepsBy(values, -1))
}

// spillsOver reports whether a column past the last name holds the decimals of the one before.
func (d *detector) spillsOver(i int) bool {
	last := i > 0 && d.Names[i-1] != "" && strings.Join(d.Names[i:], "") == ""
	return last && d.Separator == ',' && d.allCells(i, isWhole) && isWhole(strings.TrimLeft(d.Data[0].At(i-1), "-"))
}

func (d *detector) take(shape Shape, picks []Pick) bool {
	d.Shape, d.Picks = shape, picks
	if d.ID != Absent {
		d.Shape = Long
	}
	for _, pick := range picks {
		d.Roles[pick.Column] = Value
	}
	return true
}

// takeAll takes each column as an asset.
func (d *detector) takeAll(columns []int) bool {
	var picks []Pick
	var nameless []string
	for n, i := range columns {
		pick := Pick{Column: i, Asset: d.Names[i], Date: Absent}
		switch {
		case pick.Asset != "":
		case len(columns) == 1:
			pick.Asset = d.flags.Stem
		case slices.ContainsFunc(columns, func(i int) bool { return d.Names[i] != "" }):
			pick.Asset = fmt.Sprintf("column %d", i+1)
			nameless = append(nameless, pick.Asset)
		default:
			pick.Asset = fmt.Sprintf("A%d", n+1)
		}
		picks = append(picks, pick)
	}
	if len(nameless) > 0 && d.flags.Wanted == nil {
		d.warnf("numbers under no name were read as an asset: %s (%s chooses others)",
			text.Few(nameless), message.Setting("Assets"))
	}
	return d.take(Wide, picks)
}

// takeField takes the columns of one field, each of which is an asset's.
func (d *detector) takeField(columns []int) bool {
	shape := Single
	d.Field, d.Meaning = d.Names[columns[0]], d.fields[columns[0]].meaning()
	if d.ID != Absent {
		columns = columns[:1]
	}
	var picks []Pick
	for _, i := range columns {
		pick := Pick{Column: i, Asset: d.flags.Stem, Date: Absent}
		if d.Tickers != nil && d.Tickers[i] != "" {
			shape, pick.Asset = Stacked, d.Tickers[i]
		}
		picks = append(picks, pick)
	}
	return d.take(shape, picks)
}

// series reports whether each column could be an asset of its own.
func (d *detector) series() bool { return d.ID == Absent && d.Tickers == nil && d.flags.Column == "" }

func asTheyAre(d *detector) bool {
	if d.Exported {
		d.Meaning = Relatives
	}
	return (d.Exported || d.flags.Plain && d.series()) && d.takeAll(d.columns)
}

func askedFor(d *detector) bool {
	return d.series() && slices.ContainsFunc(d.columns, d.asked) && d.takeAll(d.columns)
}

func fieldByFlag(d *detector) bool {
	if d.flags.Column == "" {
		return false
	}
	if !slices.Contains(d.Names, d.flags.Column) {
		d.unflatten()
	}
	found := d.matching("Column", d.flags.Column, d.columns)
	return found == nil || d.takeField(found)
}

// unflatten turns names such as "AAPL.Close" into fields and tickers. All names must be so,
// unless open, high and low show that the others are indicators.
func (d *detector) unflatten() {
	if d.Tickers != nil || d.ID != Absent {
		return
	}
	names, tickers := slices.Clone(d.Names), make([]string, len(d.Names))
	traded, bars := map[string]bool{}, 0
	var split []int
	var others []string
	for _, i := range d.columns {
		name, ticker, ok := splitName(d.Names[i])
		if known := exactly(d.Names[i]); known != unknown && known < indicator {
			return
		} else if !ok {
			others = append(others, d.title(i))
			continue
		}
		names[i], tickers[i], split = name, ticker, append(split, i)
		traded[ticker] = traded[ticker] || fieldOf(name).tradable()
		if fieldOf(name) == otherPrice {
			bars++
		}
	}
	onlyAUnit := len(traded) == 1 && parse.IsCurrency(strings.ToUpper(tickers[split[0]])) // as in "Close (USD)"
	untraded := slices.ContainsFunc(split, func(i int) bool { return !traded[tickers[i]] })
	if onlyAUnit || untraded || len(others) > 0 && bars < 3 {
		return
	}
	if len(others) > 0 {
		d.warnf("left out, as no asset's field: %s", text.List(others))
	}
	d.Names, d.Tickers, d.columns = names, tickers, split
	for _, i := range split {
		d.fields[i] = fieldOf(names[i])
	}
}

// splitByVocabulary divides the columns of numbers into known fields and the rest.
func (d *detector) splitByVocabulary() (known, unrecognised []int) {
	for _, i := range d.columns {
		if d.fields[i].quoted() {
			known = append(known, i)
		} else if d.usual(i) == parse.Numeric {
			unrecognised = append(unrecognised, i)
		}
	}
	return known, unrecognised
}

// mostWanted is the best field and its columns. Over tickers, one that more of them have
// is better still.
func (d *detector) mostWanted() (best field, columns []int) {
	for f := totalReturn; f <= anyValue; f++ {
		// A field that is empty throughout the sample yields to one that is not.
		own := slices.DeleteFunc(slices.Clone(d.columns), func(i int) bool { return d.fields[i] != f })
		filled := slices.IndexFunc(own, func(i int) bool { return d.usual(i) != parse.Missing })
		if d.series() && filled < 0 {
			continue
		} else if d.series() { // an empty column of the same name is an asset that starts late
			name := d.Names[own[filled]]
			own = slices.DeleteFunc(own, func(i int) bool { return d.Names[i] != name })
		}
		if len(own) > len(columns) && (best == unknown || d.Tickers != nil) {
			best, columns = f, own
		}
	}
	return best, columns
}

// bestField takes the total return, else the adjusted close, else the close, the last or the price. The vocabulary
// has them in that order, with vendors' short names such as PX_LAST.
func bestField(d *detector) bool {
	d.unflatten()
	best, columns := d.mostWanted()
	if best == unknown {
		return false
	}
	// Tickers and funds can be called PRICE, RET or Value, so those names need company.
	known, unrecognised := d.splitByVocabulary()
	closes := slices.ContainsFunc(known, func(i int) bool { return d.fields[i] == adjustedClose || d.fields[i] == closePrice })
	spelt := best == lastPrice && len(key(d.Names[columns[0]])) > len("price")
	unmistakable := (closes || spelt) && len(d.columns) <= mostFields
	severalKnown := len(known) >= 3 && len(d.columns) <= mostFields/4
	inCompany := best != anyValue && (len(known) > len(unrecognised) || severalKnown)
	if d.series() && !unmistakable && !inCompany && len(unrecognised) > 0 {
		return false
	}
	if name := d.Names[columns[0]]; d.Tickers == nil { // "Kurs" and "Preis" are one asset's; "Close" and "Close" are two
		columns = slices.DeleteFunc(columns, func(i int) bool { return d.Names[i] != name })
	}
	d.takeField(columns)
	if d.Shape == Single && len(unrecognised) >= len(known) {
		d.warnf("read as one asset from %s, leaving out %s (%s)",
			text.Quote(d.Field), text.List(d.titles(unrecognised)), message.Setting("Column"))
	}
	return true
}

func onlyField(d *detector) bool {
	only := slices.Concat(d.splitByVocabulary())
	if d.ID == Absent || len(only) != 1 {
		return false
	}
	d.takeField(only)
	if d.fields[only[0]] == unknown && d.Field != "" {
		d.Picks[0].Asset = d.Field
	}
	return true
}

func noField(d *detector) bool {
	known, unrecognised := d.splitByVocabulary()
	if d.series() && (len(known) < 3 || len(unrecognised) > 0) {
		return false
	}
	return d.refuse("no column is named as a price or a return; choose one of %s with %s",
		text.List(d.titles(slices.Concat(known, unrecognised))), message.Setting("Column"))
}

// withoutIndicators leaves out volumes, earnings, price indices and the like. A short name
// may be a ticker, so those need company. If they are many, what remains is in doubt too.
func withoutIndicators(d *detector) bool {
	var assets, others []int
	spelt := false
	for _, i := range d.columns {
		bare, isReal := strings.CutPrefix(key(d.Names[i]), "real")
		f := max(lookup(d.Names[i]), exactly(bare))
		if f == indicator || f == dividend || f == sideData || isReal && f.quoted() {
			others, spelt = append(others, i), spelt || len(bare) >= len("volume")
		} else if d.usual(i) != parse.Missing || d.Names[i] != "" {
			assets = append(assets, i)
		}
	}
	switch {
	case len(assets) == 0 || len(d.columns) > mostFields/2 || !spelt && len(others) < 3:
		return false
	case len(others) >= 4 && len(assets) > 1:
		return d.refuse("has indicators such as %s, so its assets cannot be told; choose among %s with %s",
			text.Few(d.titles(others)), text.List(d.titles(assets)), message.Setting("Assets"))
	}
	d.warnf("left out, as nothing that can be bought: %s (%s keeps a column)",
		text.List(d.titles(others)), message.Setting("Assets"))
	return d.takeAll(assets)
}
