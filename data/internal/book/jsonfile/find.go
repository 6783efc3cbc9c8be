package jsonfile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/memory"
)

const (
	deepest    = 8
	mostTables = 100_000
)

// finder searches a document for tables. After an error it finds no more.
type finder struct {
	file   *source.File
	meter  memory.Meter
	tables int
	err    error
}

// object is the keys and the values of an object, or only the values of a list.
type object struct{ keys, values []value }

func (f *finder) split(v value) (o object) {
	const valuesEach = 6 // in memory: a key and a value of 16 bytes each, and room to grow
	v.each(func(key, item value) bool {
		o.values = append(o.values, item)
		if key != "" {
			o.keys = append(o.keys, key)
		}
		f.err = cmp.Or(f.err, f.meter.Take(valuesEach))
		return f.err == nil
	})
	f.err = cmp.Or(f.err, f.file.Stopped())
	return o
}

// get returns the first member that has one of the keys.
func (o object) get(keys ...string) value {
	for i, key := range o.keys {
		if slices.Contains(keys, key.text()) {
			return o.values[i]
		}
	}
	return ""
}

// find returns the tables in a value.
func (f *finder) find(v value, at place) []*table {
	if v.isScalar() || at.depth > deepest || f.err != nil {
		return nil
	}
	o := f.split(v)
	if len(o.values) == 0 {
		return nil
	}
	var t *table
	if v.isObject() {
		at.noteFacts(o)
		t = f.objectTable(o)
	} else {
		t = f.listTable(o.values, at.depth == 0)
	}
	if t != nil && f.err == nil {
		return f.keep(t, at)
	}
	if dates := f.datesIn(o); dates != nil {
		at.dates = dates
	}
	var found []*table
	for i, item := range o.values {
		if key := o.keyOf(i); key != "schema" { // in which pandas describes its columns
			found = append(found, f.find(item, at.inside(key))...)
		}
	}
	return f.combine(found, at)
}

// keyOf is a member's key. An item of a list goes by its own name, if it has one.
func (o object) keyOf(i int) string {
	if o.keys != nil {
		return o.keys[i].name()
	}
	return cmp.Or(o.values[i].get("name"), o.values[i].get("label")).name()
}

// datesIn returns the member of an object that is a list of dates, or nil.
func (f *finder) datesIn(o object) []value {
	for i, key := range o.keys {
		_, first := o.values[i].first()
		named := slices.Contains(dateKeys, strings.ToLower(key.text())) && first.isScalar()
		if o.values[i].isList() && (named || isWrittenDate(first)) {
			return f.split(o.values[i]).values
		}
	}
	return nil
}

func (f *finder) keep(t *table, at place) []*table {
	if t.rows == 0 || !t.hasNumbers() {
		return nil
	}
	t.place = at
	if slices.Equal(t.header, []string{"data"}) { // which the reader knows as Italian for a date
		t.header = []string{"value"}
	}
	if len(at.dates) == t.rows && !t.hasDates() {
		t.prepend("Date", func(row int) value { return at.dates[row] })
	}
	f.tables++
	if f.tables > mostTables {
		f.err = errors.New("has more than the limit of 100,000 tables; save it as one list of records, or as CSV")
	}
	return []*table{t}
}

var (
	symbolKeys = []string{"symbol", "ticker"}
	dateKeys   = []string{"date", "dates", "t", "time", "times", "timestamp", "timestamps"}
	// fieldKeys show that tables with the same columns are one market's fields, and not its assets.
	fieldKeys = []string{"close", "volume", "volumes", "dividends", "splits"}
)

// noteFacts takes the symbol and the currency that an object gives, itself or in its metadata.
func (p *place) noteFacts(o object) {
	note := func(key, v value) bool {
		name := strings.ToLower(strings.TrimLeft(key.text(), "0123456789. ")) // as in "2. Symbol"
		switch {
		case !v.isString():
		case slices.Contains(symbolKeys, name):
			p.symbol = v.name()
		case name == "currency" && parse.IsCurrency(v.text()):
			p.currency = v.text()
		}
		return true
	}
	for i, key := range o.keys {
		note(key, o.values[i])
		if name := key.text(); len(name) >= 4 && strings.EqualFold(name[:4], "meta") {
			o.values[i].each(note)
		}
	}
}

// combine makes one table of those that have the same columns, as a service gives them for several assets.
func (f *finder) combine(found []*table, at place) (combined []*table) {
	var kinds []string
	alike := map[string][]*table{}
	for _, t := range found {
		kind := strings.Join(slices.Sorted(slices.Values(t.header)), "\x00")
		if alike[kind] == nil {
			kinds = append(kinds, kind)
		}
		alike[kind] = append(alike[kind], t)
	}
	for _, kind := range kinds {
		tables := alike[kind]
		var t *table
		switch {
		case len(tables) == 1:
		case tables[0].header == nil:
			t = f.sideBySide(tables, at)
		case !slices.ContainsFunc(tables, func(t *table) bool { return slices.Contains(fieldKeys, strings.ToLower(t.owner(at))) }):
			t = stacked(tables, at)
		}
		if t == nil {
			combined = append(combined, tables...)
		} else {
			t.place, t.symbol, t.currency = at, "", ""
			t.name = cmp.Or(at.name, tables[0].name)
			combined = append(combined, t)
		}
	}
	return combined
}

// owner is whose a table is, among others at a place: its own symbol, or else the key that sets it apart.
func (t *table) owner(at place) string {
	if t.symbol != at.symbol {
		return t.symbol
	}
	below := strings.TrimPrefix(strings.TrimPrefix(t.name, at.name), ".")
	return strings.TrimSuffix(below, "."+t.key)
}

// stacked puts tables one under another, with a column that says whose each row is. Tables
// that nothing tells apart are pages of one.
func stacked(tables []*table, at place) *table {
	distinct := slices.ContainsFunc(tables, func(t *table) bool { return t.owner(at) != tables[0].owner(at) })
	marked := slices.ContainsFunc(tables, func(t *table) bool { return t.currency != "" })
	starts, rows := make([]int, len(tables)), 0
	for i, t := range tables {
		if distinct && !t.has(symbolKeys...) {
			t.addConstant("symbol", t.owner(at))
		}
		if marked && !t.has("currency") {
			t.addConstant("currency", t.currency)
		}
		t.reorder(tables[0].header)
		starts[i], rows = rows, rows+t.rows
	}
	return &table{header: slices.Clone(tables[0].header), rows: rows, appendRow: func(dst []value, row int) []value {
		i, _ := slices.BinarySearch(starts, row+1)
		return tables[i-1].appendRow(dst, row-starts[i-1])
	}}
}

// reorder gives the table's columns the order of a header with the same names.
func (t *table) reorder(header []string) {
	if slices.Equal(t.header, header) {
		return
	}
	places, stored := map[string]int{}, t.appendRow
	for i, name := range t.header {
		places[name] = i
	}
	t.header, t.appendRow = header, func(dst []value, row int) []value {
		cells := stored(nil, row)
		for _, name := range header {
			dst = append(dst, cells[places[name]])
		}
		return dst
	}
}

// sideBySide joins lists of pairs, each a time and a number, on their times. It returns nil for other tables.
func (f *finder) sideBySide(tables []*table, at place) *table {
	if slices.ContainsFunc(tables, func(t *table) bool { return len(t.appendRow(nil, 0)) != 2 }) {
		return nil
	}
	var names []string
	series := make([]object, len(tables))
	for i, t := range tables {
		names = append(names, t.owner(at))
		for row := range t.rows {
			if pair := t.appendRow(nil, row); len(pair) == 2 {
				series[i].keys, series[i].values = append(series[i].keys, pair[0]), append(series[i].values, pair[1])
			} else {
				return nil
			}
		}
	}
	return f.joined(names, series)
}
