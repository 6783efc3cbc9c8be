package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// finish makes the decisions that need whole columns.
func (b *body) finish() error {
	t := b.table
	t.Shape, t.Column, t.Meaning = b.shape, b.column, b.meaning
	t.Names = Distinguish(b.assets, nil)
	for _, i := range b.picks {
		t.positions = append(t.positions, i+1)
	}
	t.Currencies, t.Exported = b.asides.currencies, b.fields[0] == exported
	if len(b.short) == 1 { // one alone is damage; many are a writer that drops empty cells
		return b.shortRow(b.short[0])
	}
	if err := b.settleColumns(); err != nil || len(t.Names) == 0 {
		return err
	}
	zones, err := b.settleDates()
	if err != nil {
		return err
	}
	if t.Shape == Long {
		err = b.pivotLong(zones)
	} else {
		err = b.arrangeWide(zones)
	}
	if err != nil {
		return err
	}
	b.describe()
	return nil
}

// settleColumns drops the columns that are empty or text, and reports the first bad
// cell in any other that is wanted.
func (b *body) settleColumns() error {
	t := b.table
	keep := make([]bool, len(b.picks))
	var empty []string
	var firstWord error
	percents, plain := 0, 0
	for n, name := range t.Names {
		c := b.tally[n]
		numbers := t.countValues(n, 1+(c.words+c.codes)/3)
		isText := 3*numbers < c.words+c.codes && (c.words > 0 || numbers == 0) && t.Shape == Wide
		switch {
		case isText:
			b.words, firstWord = append(b.words, name), cmp.Or(firstWord, c.firstWord, c.firstCode)
			continue
		case numbers == 0 && c.words == 0:
			if b.names[b.picks[n]] != "" {
				empty = append(empty, name)
			}
			continue
		}
		if t.Shape != Long {
			t.Offered = append(t.Offered, name)
			if b.Wanted != nil && !b.Wanted(name) {
				keep[n] = c.words+c.percents == 0 // as evidence of the file's kind
				continue
			}
		}
		if c.firstWord != nil {
			return c.firstWord
		}
		keep[n], t.Code = true, cmp.Or(t.Code, c.firstCode)
		if c.percents > 0 {
			percents++
		} else {
			plain++
		}
	}
	if percents+plain == 0 && len(t.Offered) == 0 {
		return cmp.Or(firstWord, b.errorf("%w", errNoTable))
	}
	if t.Percent = percents > 0 && plain == 0; percents > 0 && plain > 0 {
		var signed []string
		for n, name := range t.Names {
			if keep[n] && b.tally[n].percents > 0 {
				signed = append(signed, name)
			}
		}
		return b.errorf("has percentages (%s) beside columns without a percent sign; choose columns of one kind with --assets", text.List(signed))
	}
	if words := slices.DeleteFunc(b.words, func(s string) bool { return s == "" || fieldOf(s) == remark || fieldOf(s) == currency }); len(words) > 0 && t.Shape == Wide {
		t.Warnf("left out as text, not numbers: %s", text.List(words))
	}
	if len(empty) > 0 && b.Wanted == nil {
		t.Warnf("left out as empty: %s", text.List(empty))
	}
	if percents+plain == 0 {
		clear(keep)
	}
	t.keepColumns(keep)
	t.wanted = b.Wanted
	return nil
}

// countValues counts a column's values, up to enough.
func (t *Table) countValues(column, enough int) (count int) {
	for i := column; i < len(t.Values) && count < enough; i += len(t.Names) {
		if !math.IsNaN(t.Values[i]) {
			count++
		}
	}
	return count
}

// settleDates leaves the dates as written in Times, and returns their zones if any has one.
func (b *body) settleDates() (zones []parse.Zone, err error) {
	if b.date == absent {
		return nil, nil
	}
	t := b.table
	dates := parse.Resolve(b.stamps, b.Order)
	switch {
	case dates.Ambiguous:
		return nil, b.cellError(int(t.lines[dates.Bad]), b.date, fmt.Sprintf(
			"day and month cannot be told apart: this date is %s with --date-order %s; say dmy or mdy", calendar.Format(dates.Times[dates.Bad]), dates.Order))
	case dates.Bad >= 0 && b.Order != "":
		return nil, b.cellError(int(t.lines[dates.Bad]), b.date, "this date does not exist under --date-order "+string(b.Order))
	case dates.Bad >= 0:
		return nil, b.cellError(int(t.lines[dates.Bad]), b.date, "day and month are in another order than above, so no --date-order fits; write all dates one way")
	case dates.Guessed:
		t.Warnf("dates could be read in another order; %s spaces them most evenly (--date-order)", dates.Order)
	}
	if slices.ContainsFunc(b.stamps, func(s parse.Stamp) bool { return s.Zone != 0 }) {
		for _, s := range b.stamps {
			zones = append(zones, s.Zone)
		}
	}
	t.Times, t.Format.Order, b.stamps = dates.Times, dates.Order, nil
	return zones, nil
}

// describe records the format, and what the reader had doubts about.
func (b *body) describe() {
	t := b.table
	t.Format.Separator, t.Format.Mark, t.Format.Encoding = b.rows.Separator, b.numbers.mark, "UTF-8"
	if b.rows.Legacy {
		t.Format.Encoding = "Windows-1252"
	}
	for _, warning := range b.warnings {
		t.Warnf("%s", warning)
	}
	if n := b.numbers; !n.proved && !n.usual && n.doubtful != "" {
		t.Warnf("nothing shows whether %s has decimals or thousands; %q was taken as the decimal mark (--decimal)", text.Quote(n.doubtful), n.mark)
	}
	if len(b.skipped) > 0 {
		t.Warnf("skipped as notes or totals: line %s", text.List(b.skipped))
	}
	if len(b.short) > 0 {
		t.Warnf("%s end early, from line %d on; their last cells were taken as missing", text.Count(len(b.short), "row"), b.short[0])
	}
	if t.Shape != Long && repeats(b.assets) {
		t.Warnf("several columns have one name, so the later ones were numbered: %s",
			text.List(slices.DeleteFunc(slices.Clone(t.Names), func(s string) bool { return slices.Contains(b.assets, s) })))
	}
}

// Distinguish makes names unique. A repeated name gets its tag in brackets, or
// without tags a number; the first of them keeps its name.
func Distinguish(names, tags []string) []string {
	taken := make(map[string]int, len(names))
	for _, name := range names {
		taken[name] = 0
	}
	unique := slices.Clone(names)
	for i, name := range names {
		if taken[name]++; taken[name] == 1 {
			continue
		}
		for n := taken[name]; ; n++ {
			if unique[i] = fmt.Sprintf("%s (%d)", name, n); tags != nil && n == taken[name] {
				unique[i] = fmt.Sprintf("%s (%s)", name, tags[i])
			}
			if _, used := taken[unique[i]]; !used {
				break
			}
		}
		taken[unique[i]] = 0
	}
	return unique
}
