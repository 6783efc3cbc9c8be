package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// mostFields is the most columns that a file about one asset is taken to have.
const mostFields = 100

// pickColumns chooses the columns to read, and names their assets.
func (r *reading) pickColumns(l *layout, h head) error {
	columns, err := r.valueColumns(l, h)
	if err != nil {
		return err
	}
	if len(columns) == 0 {
		return r.errorf("%w", errNoTable)
	}
	asIs := l.fields[0] == exported || r.Plain && l.id == absent && l.tickers == nil && r.Column == ""
	if !asIs {
		columns = l.unflatten(columns)
	}
	switch {
	case asIs:
		l.pickAll(columns, r.Stem)
		if l.fields[0] == exported {
			l.meaning = Relatives
		}
	case r.Column != "":
		err = r.pickNamed(l, columns)
	default:
		err = r.pickBest(l, h, columns)
	}
	if len(l.picks) > MaxAssets {
		return TooWide(r.Name)
	}
	if l.id != absent {
		l.shape = Long
	}
	return err
}

// valueColumns lists the columns that may hold an asset's values.
func (r *reading) valueColumns(l *layout, h head) (columns []int, err error) {
	var nameless []int
	named := l.line > 0 && l.tickers == nil
	for i, name := range l.names {
		class := usual(h.data, i)
		hasNumber := slices.ContainsFunc(h.data, func(row headRow) bool { return row.classAt(i) == parse.Numeric })
		switch {
		case !l.free(i) || class == parse.Dated:
		case l.date != absent && l.fields[i] == dateField && hasNumber && (parse.NumberingOf(h.numbers(i)) != 0 || l.isPart(h, i, 53)):
		case l.fields[i] == dateField && len(h.numbers(i)) >= leastRows && monotone(h.numbers(i)):
			l.warnings = append(l.warnings, "the column "+text.Quote(name)+" has times that cannot be read as dates, and was left out")
		case l.line > 0 && name == "" && !hasNumber:
		case named && name == "":
			nameless = append(nameless, i)
		case class == parse.Text && !hasNumber && len(columns) == 0 && !l.fields[i].tradable():
			l.words = append(l.words, name)
		default:
			columns = append(columns, i)
		}
	}
	if len(columns) == 0 {
		return nameless, nil
	}
	for _, i := range nameless {
		if i > 0 && l.names[i-1] != "" && i > columns[len(columns)-1] && isWhole(h.data[0].at(i)) && isWhole(strings.TrimLeft(h.data[0].at(i-1), "-")) {
			return nil, r.errorf("line %d, column %d has a number under no name%s", h.data[0].Line, i+1, commaAdvice)
		}
		l.warnings = append(l.warnings, fmt.Sprintf("column %d has numbers but no name, and was left out", i+1))
	}
	return columns, nil
}

const commaAdvice = "; if the comma is both the separator and the decimal mark, save the file with semicolons or with quoted numbers"

// unflatten turns names such as "AAPL.Close" into fields and tickers, and returns the
// columns that remain. All names must be so, unless open, high and low show that the
// others are indicators.
func (l *layout) unflatten(columns []int) []int {
	if l.tickers != nil || l.id != absent {
		return columns
	}
	names, tickers := slices.Clone(l.names), make([]string, len(l.names))
	traded, bars := map[string]bool{}, 0
	var split []int
	var others []string
	for _, i := range columns {
		name, ticker, ok := splitName(l.names[i])
		if fields[key(l.names[i])] != unknown {
			return columns
		} else if !ok {
			others = append(others, l.names[i])
			continue
		}
		names[i], tickers[i], split = name, ticker, append(split, i)
		if traded[ticker] = traded[ticker] || fieldOf(name).tradable(); fieldOf(name) == otherPrice {
			bars++
		}
	}
	if len(traded) == 1 && parse.IsCurrency(strings.ToUpper(tickers[split[0]])) {
		return columns // "Close (USD)" names a unit
	}
	if len(others) > 0 && bars < 3 || slices.ContainsFunc(split, func(i int) bool { return !traded[tickers[i]] }) {
		return columns
	}
	if len(others) > 0 {
		l.warnings = append(l.warnings, "left out, as no asset's field: "+text.List(others))
	}
	l.names, l.tickers = names, tickers
	for _, i := range split {
		l.fields[i] = fieldOf(names[i])
	}
	return split
}

// pickAll takes each column as an asset.
func (l *layout) pickAll(columns []int, stem string) {
	l.shape, l.picks = Wide, columns
	for n, i := range columns {
		switch {
		case l.names[i] != "":
			l.assets = append(l.assets, l.names[i])
		case len(columns) == 1:
			l.assets = append(l.assets, stem)
		default:
			l.assets = append(l.assets, fmt.Sprintf("A%d", n+1))
		}
	}
}

// pickField takes the columns of one field, each of which is an asset's.
func (l *layout) pickField(columns []int, stem string) {
	first := columns[0]
	l.shape, l.picks, l.column, l.meaning = Single, columns, l.names[first], l.fields[first].meaning()
	if l.id != absent {
		l.picks = columns[:1]
	}
	for _, i := range l.picks {
		if l.tickers != nil && l.tickers[i] != "" {
			l.shape, l.assets = Stacked, append(l.assets, l.tickers[i])
		} else {
			l.assets = append(l.assets, stem)
		}
	}
}

// pickNamed takes the column that the user named.
func (r *reading) pickNamed(l *layout, columns []int) error {
	var matches []int
	var choices []string
	for _, i := range columns {
		if key(l.names[i]) == key(r.Column) && l.names[i] != "" || l.line == 0 && r.Column == fmt.Sprint(i+1) {
			matches = append(matches, i)
		}
		if name := l.names[i]; name == "" {
			choices = append(choices, fmt.Sprint(i+1))
		} else if len(choices) < mostFields && !slices.Contains(choices, name) {
			choices = append(choices, name)
		}
	}
	if len(matches) == 0 {
		return r.errorf("has no column %s (--column); %s", text.Quote(r.Column), text.Suggest(r.Column, choices))
	}
	l.pickField(matches, r.Stem)
	return nil
}

// pickBest takes the most wanted field, if the columns are fields, or else every column.
func (r *reading) pickBest(l *layout, h head, columns []int) error {
	var byField [anyValue + 1][]int
	var strangers []string
	known := 0
	for _, i := range columns {
		f := l.fields[i]
		if f.quoted() {
			known++
		} else if usual(h.data, i) == parse.Numeric {
			strangers = append(strangers, l.names[i])
		}
		// A field that is empty throughout the head yields to one that is not.
		if f.tradable() && (l.tickers != nil || l.id != absent || usual(h.data, i) != parse.Missing) {
			byField[f] = append(byField[f], i)
		}
	}
	best := unknown
	for f := totalReturn; f <= anyValue; f++ {
		if len(byField[f]) > len(byField[best]) && (best == unknown || l.tickers != nil) {
			best = f
		}
	}

	// Tickers and funds can be called PRICE, RET or Value, so those names need company.
	spelt := best == lastPrice && len(key(l.names[byField[best][0]])) > len("price")
	certain := l.tickers != nil || l.id != absent || (spelt || len(byField[adjustedClose])+len(byField[closePrice]) > 0) && len(columns) <= mostFields
	likely := best != anyValue && (known > len(strangers) || known >= 3 && len(columns) <= mostFields/4) || len(strangers) == 0
	switch {
	case best != unknown && (certain || likely):
		picks := byField[best]
		if l.tickers == nil { // "Kurs" and "Preis" are one asset's; "Close" and "Close" are two
			picks = slices.DeleteFunc(picks, func(i int) bool { return i != byField[best][0] && l.names[i] != l.names[byField[best][0]] })
		}
		l.pickField(picks, r.Stem)
		if l.shape == Single && l.id == absent && len(strangers) >= known {
			l.warnings = append(l.warnings, fmt.Sprintf("read as one asset from %s, leaving out %s (--column)", text.Quote(l.column), text.List(strangers)))
		}
		return nil
	case l.id != absent && known+len(strangers) == 1:
		at := slices.IndexFunc(columns, func(i int) bool { return l.fields[i].quoted() || usual(h.data, i) == parse.Numeric })
		l.pickField(columns[at:at+1], r.Stem)
		if l.assets[0] = r.Stem; l.fields[l.picks[0]] == unknown && l.column != "" {
			l.assets[0] = l.column
		}
		return nil
	}

	if closing := findBars(h, columns); closing != absent && l.tickers == nil {
		l.pickField([]int{closing}, r.Stem)
		l.meaning = Prices
		l.warnings = append(l.warnings, fmt.Sprintf(
			"the columns move like one asset's open, high, low and close, so column %d was read as its price (--column)", closing+1))
		return nil
	}
	if l.id != absent || l.tickers != nil || known >= 3 && len(strangers) == 0 {
		names := make([]string, len(columns))
		for n, i := range columns {
			if names[n] = l.names[i]; names[n] == "" {
				names[n] = fmt.Sprint(i + 1)
			}
		}
		return r.errorf("no column is named as a price or a return; choose one of %s with --column", text.List(names))
	}
	l.pickAll(columns, r.Stem)
	return nil
}

// findBars recognises open, high, low and close by their shape: side by side, with
// two that bound the others in every row. It returns the close's column.
func findBars(h head, columns []int) int {
	if len(columns) < 4 || len(columns) > 12 || len(h.data) < 2*leastRows {
		return absent
	}
	open, high, low, closing := h.numbers(columns[0]), h.numbers(columns[1]), h.numbers(columns[2]), h.numbers(columns[3])
	n := min(len(open), len(high), len(low), len(closing))
	rises, falls := 0, 0
	for t := range n {
		if high[t] < max(open[t], closing[t]) || low[t] > min(open[t], closing[t]) || low[t] <= 0 {
			return absent
		}
		if closing[t] > open[t] {
			rises++
		} else if closing[t] < open[t] {
			falls++
		}
	}
	// Four different assets can keep their order, but then their ranges do not overlap.
	if n == 0 || min(rises, falls) < n/8 || slices.Max(low) < slices.Min(high) {
		return absent
	}
	return columns[3]
}
