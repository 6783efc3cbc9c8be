package jsonfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // for the zones that a service names, on any machine

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Each shape is a function that returns a table, or nil for a value of another shape.

// listTable reads a list of records, a list of rows, or if it is the whole document, a list of numbers.
func (f *finder) listTable(items []value, whole bool) *table {
	switch {
	case all(items, value.isObject):
		return f.records(items)
	case all(items, value.isList):
		return f.lists(items, nil)
	case whole && all(items, value.isScalar):
		return columns(nil, [][]value{items})
	}
	return nil
}

func (f *finder) objectTable(o object) *table {
	for _, shape := range []func(object) *table{f.namedColumns, f.chart, f.byColumn, f.byRow, f.parallelLists} {
		if t := shape(o); t != nil {
			return t
		}
	}
	return nil
}

func all(values []value, meets func(value) bool) bool {
	return !slices.ContainsFunc(values, func(v value) bool { return !meets(v) })
}

func (f *finder) checkWidth(columns int) bool {
	if columns > cell.MaxCells {
		f.err = cmp.Or(f.err, fmt.Errorf("has more than the limit of %d columns", cell.MaxCells))
	}
	return f.err == nil
}

// checkFilled refuses a large table that is nearly empty, before its cells take memory.
func (f *finder) checkFilled(rows, columns, values int) bool {
	const fewCells, cellsForAValue = 1 << 21, 500
	if cells := rows * columns; cells > fewCells && cells > cellsForAValue*values {
		f.err = cmp.Or(f.err, errors.New("has other keys in nearly every record, so it is no table; "+
			"give each record the same keys, such as date, symbol and close"))
	}
	return f.err == nil
}

// fields visits a record's values. Those of an object in it are named as in "AAA.close". It
// reports false if the record also holds a table or a series, which it passes over.
func fields(record value, visit func(name string, v value)) (flat bool) {
	flat = true
	record.each(func(key, v value) bool {
		switch innerKey, first := v.first(); {
		case v.isScalar():
			visit(key.text(), v)
		case !first.isScalar() || v.isObject() && indexKindOf(innerKey) == dates || v.isList() && isNumber(first):
			flat = false
		case v.isObject():
			v.each(func(inner, v value) bool {
				if v.isScalar() {
					visit(key.name()+"."+inner.name(), v)
				}
				return true
			})
		}
		return true
	})
	return flat
}

func isNumber(v value) bool { return v != "" && (v[0] == '-' || v[0] >= '0' && v[0] <= '9') }

// records reads [{"date": …, "close": …}, …]. A key that a record lacks is a missing value.
func (f *finder) records(items []value) *table {
	header, places := []string{}, map[string]int{}
	// Records that differ in their dates are rows, whatever else they hold. Others may each hold an asset's table.
	dated := len(items) > 1 && dateOf(items[0]) != dateOf(items[1])
	values := 0
	for _, item := range items {
		flat := fields(item, func(name string, _ value) {
			values++
			if _, known := places[name]; !known && f.checkWidth(len(header)) {
				places[name], header = len(header), append(header, name)
			}
		})
		if !flat && !dated || f.err != nil {
			return nil
		}
	}
	if !f.checkFilled(len(items), len(header), values) {
		return nil
	}
	return &table{header: slices.Clone(header), rows: len(items), appendRow: func(dst []value, row int) []value {
		start := len(dst)
		dst = append(dst, make([]value, len(header))...)
		fields(items[row], func(name string, v value) { dst[start+places[name]] = v })
		return dst
	}}
}

// dateOf is a record's date, or empty.
func dateOf(record value) (date value) {
	fields(record, func(name string, v value) {
		if slices.Contains(dateKeys, strings.ToLower(name)) {
			date = v
		}
	})
	return date
}

// lists reads [[…], […]], under a header that may be nil.
func (f *finder) lists(items []value, header []string) *table {
	for row, item := range items {
		width, flat := 0, true
		item.each(func(_, v value) bool {
			width, flat = width+1, v.isScalar()
			return flat
		})
		if !flat || !f.checkWidth(width) {
			return nil
		}
		if header != nil && width != len(header) {
			f.err = fmt.Errorf("row %d has %s for %s; write a missing value as null", row+1, text.Count(width, "value"), text.Count(len(header), "column"))
		}
	}
	return &table{header: header, rows: len(items), appendRow: func(dst []value, row int) []value {
		items[row].each(func(_, v value) bool {
			dst = append(dst, v)
			return true
		})
		return dst
	}}
}

// columns makes a table of lists that are equally long.
func columns(header []string, lists [][]value) *table {
	return &table{header: header, rows: len(lists[0]), appendRow: func(dst []value, row int) []value {
		for _, list := range lists {
			dst = append(dst, list[row])
		}
		return dst
	}}
}

// namedColumns reads {"columns": […], "data": [[…], …]}, and with an "index", what pandas calls split.
func (f *finder) namedColumns(o object) *table {
	names, data, index := o.get("columns", "column_names", "fields"), o.get("data", "items", "rows"), o.get("index")
	if !data.isList() || !names.isList() && !index.isList() {
		return nil
	}
	header, items := []string{}, f.split(data).values
	for _, name := range f.split(names).values {
		header = append(header, f.columnName(name))
	}
	var t *table
	switch {
	case names.isList() && all(items, value.isList):
		t = f.lists(items, header)
	case !names.isList() && all(items, value.isScalar): // one series
		t = columns([]string{cmp.Or(o.get("name").text(), "value")}, [][]value{items})
	}
	if labels := f.split(index).values; t != nil && len(labels) > 0 {
		f.addIndex(t, labels)
	}
	return t
}

// columnName reads "close", {"name": "close"}, or the levels ["close", "AAA"].
func (f *finder) columnName(v value) string {
	if v.isObject() {
		return v.get("name").text()
	}
	if v.isScalar() {
		return v.text()
	}
	var levels []string
	for _, level := range f.split(v).values {
		levels = append(levels, level.text())
	}
	return strings.TrimSpace(strings.Join(levels, " "))
}

// addIndex puts the rows' labels first. One that is a list gives a column for each level.
func (f *finder) addIndex(t *table, labels []value) {
	const mostLevels = 8
	if len(labels) != t.rows {
		f.err = cmp.Or(f.err, fmt.Errorf("has an index of %d labels for %d rows", len(labels), t.rows))
		return
	}
	if labels[0].isScalar() {
		t.prepend(indexName(labels[0], labels[len(labels)-1]), func(row int) value { return labels[row] })
		return
	}
	for level := min(mostLevels, len(f.split(labels[0]).values)) - 1; level >= 0; level-- {
		at := func(row int) value { return labels[row].get(strconv.Itoa(level)) }
		name := indexName(at(0), at(len(labels)-1))
		if indexKindOf(at(0)) == words {
			name = "symbol"
		}
		t.prepend(name, at)
	}
}

// indexKind is what a label of a row or a column looks like, from the least like a row's.
type indexKind int

const (
	words indexKind = iota
	wholeNumbers
	dates
)

func indexKindOf(label value) indexKind {
	const leastDate = 1e7 // as in 19000101, or Unix time
	number, err := strconv.ParseInt(label.text(), 10, 64)
	if err == nil && math.Abs(float64(number)) < leastDate {
		return wholeNumbers
	}
	if _, written := parse.Date([]byte(label.text())); written || err == nil {
		return dates
	}
	return words
}

// indexName heads an index, given its ends. Unix time starts with a small number on one day only.
func indexName(first, last value) string {
	if max(indexKindOf(first), indexKindOf(last)) == dates {
		return "Date"
	}
	return ""
}

// kind is that of an object's keys, going by the first and the last.
func (o object) kind() indexKind {
	if len(o.keys) == 0 {
		return words
	}
	first, last := indexKindOf(o.keys[0]), indexKindOf(o.keys[len(o.keys)-1])
	if min(first, last) == words {
		return words
	}
	return max(first, last)
}

// byColumn reads {"AAA": {"2024-01-02": 5, …}, …}, which pandas writes unless it is told otherwise.
func (f *finder) byColumn(o object) *table {
	if !all(o.values, value.isObject) {
		return nil
	}
	var names []string
	var series []object
	for i, v := range o.values {
		s := f.split(v)
		if len(s.keys) > 0 && (s.kind() < max(wholeNumbers, o.kind()) || !all(s.values, value.isScalar)) {
			return nil
		}
		if i > 0 && slices.Equal(s.keys, series[i-1].keys) {
			s.keys = series[i-1].keys // so that they are held once
		}
		names, series = append(names, o.keys[i].text()), append(series, s)
	}
	return f.joined(names, series)
}

// joined makes a column of each series, and a row of each key. A key that a series repeats gets another row.
func (f *finder) joined(names []string, series []object) *table {
	type occurrence struct {
		label value
		n     int
	}
	var labels []value
	rows, lists := map[occurrence]int{}, make([][]value, len(series))
	values := 0
	for _, s := range series {
		values += len(s.values)
	}
	for i, s := range series {
		if slices.Equal(s.keys, labels) { // as is usual
			lists[i], s.keys = s.values, nil
		}
		for k, label := range s.keys {
			at := occurrence{label: label}
			row, known := rows[at]
			for known && row < len(lists[i]) && lists[i][row] != "" {
				at.n = k
				row, known = rows[at]
			}
			if !known {
				row, labels = len(labels), append(labels, label)
				rows[at] = row
			}
			lists[i] = append(lists[i], make([]value, max(0, row+1-len(lists[i])))...)
			lists[i][row] = s.values[k]
		}
		f.err = cmp.Or(f.err, f.file.CheckValues(len(labels)*(i+1), 0), f.meter.Take(2*len(labels)))
		if !f.checkWidth(i) || !f.checkFilled(len(labels), len(series), values) {
			return nil
		}
	}
	if len(labels) == 0 {
		return nil
	}
	t := &table{header: names, rows: len(labels), appendRow: func(dst []value, row int) []value {
		for _, list := range lists {
			dst = append(dst, "")
			if row < len(list) {
				dst[len(dst)-1] = list[row]
			}
		}
		return dst
	}}
	f.addIndex(t, labels)
	return t
}

// byRow reads {"2024-01-02": …, …}, where each value is a record, a list or a number.
func (f *finder) byRow(o object) (t *table) {
	switch {
	case o.kind() == words:
	case o.kind() == wholeNumbers && o.values[0].isList(): // tickers such as 7203, each with its series
	case all(o.values, value.isScalar):
		t = columns([]string{"value"}, [][]value{o.values})
	default:
		t = f.listTable(o.values, false)
	}
	if t != nil {
		f.addIndex(t, o.keys)
	}
	return t
}

// parallelLists reads {"date": […], "close": […]}, with any facts beside the lists.
func (f *finder) parallelLists(o object) *table {
	var names []string
	var lists [][]value
	for i, v := range o.values {
		_, first := v.first()
		if !first.isScalar() { // a table of another shape
			return nil
		}
		if items := f.split(v).values; v.isList() && len(items) > 1 && all(items, value.isScalar) {
			names, lists = append(names, o.keys[i].text()), append(lists, items)
		}
	}
	if !slices.ContainsFunc(lists, func(list []value) bool { return slices.ContainsFunc(list, isNumber) }) || !f.checkWidth(len(lists)) {
		return nil
	}
	return f.equallyLong(names, lists)
}

func (f *finder) equallyLong(names []string, lists [][]value) *table {
	for i, list := range lists {
		if len(list) != len(lists[0]) {
			f.err = cmp.Or(f.err, fmt.Errorf("its list %s has %d values and %s has %d, so they are no table; write a missing value as null",
				text.Quote(names[0]), len(lists[0]), text.Quote(names[i]), len(list)))
			return nil
		}
	}
	return columns(names, lists)
}

// chart reads Yahoo's answer: Unix times, the lists of each field further down, and the exchange's zone.
func (f *finder) chart(o object) *table {
	times, indicators := f.split(o.get("timestamp")).values, o.get("indicators")
	if len(times) == 0 || !indicators.isObject() {
		return nil
	}
	if zone, err := time.LoadLocation(o.get("meta").get("exchangeTimezoneName").text()); err == nil && zone != time.Local {
		for i, v := range times {
			if seconds, err := strconv.ParseInt(string(v), 10, 64); err == nil {
				times[i] = quoted(string(cell.AppendZonedTime(nil, time.Unix(seconds, 0).In(zone))))
			}
		}
	}
	names, lists := []string{"timestamp"}, [][]value{times}
	for _, group := range []string{"quote.0", "adjclose.0"} {
		indicators.get(group).each(func(key, list value) bool {
			names, lists = append(names, key.text()), append(lists, f.split(list).values)
			return f.checkWidth(len(names))
		})
	}
	return f.equallyLong(names, lists)
}
