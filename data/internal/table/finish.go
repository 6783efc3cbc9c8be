package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// finish makes the decisions that need whole columns.
func (b *body) finish() error {
	if l := b.layout; l.FieldColumn != absent && !l.FieldIsUsable() {
		return otherField{layout.None}
	} else if l.FieldColumn != absent && b.count == 0 {
		return b.errorf("has no rows of the field %s (%s); %s",
			text.Quote(l.Field), message.Setting("Column"), text.Suggest(l.Field, b.fields))
	}
	if len(b.short) == 1 { // one alone is damage; many are a writer that drops empty cells
		return b.shortRow(b.short[0])
	}
	settle := b.finishMatrix
	if b.scatter != nil {
		settle = b.finishScatter
	}
	t := b.table
	if err := settle(); err != nil || len(t.Names) == 0 {
		return err
	}
	for i, c := range t.Columns {
		for at := i; c.Percent && b.numbers.typed && at < len(t.Values); at += len(t.Names) {
			t.Values[at] *= 100
		}
	}
	b.describe()
	return nil
}

func (b *body) finishMatrix() error {
	if err := b.settleColumns(); err != nil || len(b.table.Names) == 0 {
		return err
	}
	return b.arrange()
}

func (b *body) finishScatter() error {
	s := b.scatter
	s.stampIDs, s.ownerIDs = nil, nil
	if b.undatedLong() {
		return b.finishUndated()
	}
	dates, err := b.resolve(s.stamps, func(k int) (int, int) { return int(s.firstAt[k][0]), int(s.firstAt[k][1]) })
	if err != nil {
		return err
	}
	if b.layout.DatedByColumn() {
		b.table.columnOn = make(map[int64]int32, len(dates.times))
		for k, time := range dates.times {
			b.table.columnOn[timeline.Midnight(time)] = s.firstAt[k][1]
		}
	}
	if err := b.settleOwners(dates); err != nil || len(b.table.Names) == 0 {
		return err
	}
	return b.pivot(dates)
}

// settleColumns drops the columns that are empty, text or not wanted, and reports the first
// bad cell in any other.
func (b *body) settleColumns() error {
	t, l := b.table, b.layout
	var assets []string
	for _, pick := range l.Picks {
		assets = append(assets, pick.Asset)
	}
	t.Names = Distinguish(assets, nil)
	keep, words := make([]bool, len(assets)), slices.Clone(l.Words)
	var empty, renamed []string
	var firstWord error
	for n, name := range t.Names {
		c := b.tally[n]
		numbers := t.countValues(n, 1+(c.words+c.codes)/3)
		isText := l.Shape == layout.Wide && !c.otherMark && 3*numbers < c.words+c.codes && (c.words > 0 || numbers == 0)
		switch {
		case c.firstFormula != nil:
		case isText:
			words, firstWord = append(words, l.Names[l.Picks[n].Column]), cmp.Or(firstWord, c.firstWord, c.firstCode)
			continue
		case numbers == 0 && c.words == 0:
			if l.Names[l.Picks[n].Column] != "" {
				empty = append(empty, name)
			}
			continue
		}
		t.Offered = append(t.Offered, name)
		if b.Wanted != nil && !b.Wanted(name) {
			continue
		} else if err := cmp.Or(c.firstFormula, c.firstWord); err != nil {
			return err
		}
		keep[n], t.Columns[n].Code, t.Columns[n].Percent = true, c.firstCode, c.percents > 0
		if name != assets[n] {
			renamed = append(renamed, name)
		}
	}
	if len(t.Offered) == 0 {
		return cmp.Or(firstWord, b.errorf("%w", layout.ErrNoTable))
	}
	words = slices.DeleteFunc(words, layout.Remark)
	if len(words) > 0 && l.Shape == layout.Wide && b.Wanted == nil {
		t.Warnf("left out as text, not numbers: %s", text.Few(words))
	}
	if len(empty) > 0 && b.Wanted == nil {
		t.Warnf("left out as empty: %s", text.Few(empty))
	}
	if len(renamed) > 0 {
		t.Warnf("several columns have one name, so the later ones were numbered: %s", text.Few(renamed))
	}
	t.Keep(keep)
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

// describe records the format, and what the reader had doubts about.
func (b *body) describe() {
	t := b.table
	t.Format.Separator, t.Format.Mark, t.Format.Encoding = b.rows.Separator, b.numbers.Mark, b.rows.CodePage
	if b.rows.Doubtful {
		t.Warnf("is not UTF-8, and was taken for %s; if names look wrong, say which with %s",
			b.rows.CodePage, message.Setting("Encoding"))
	}
	for _, warning := range b.layout.Warnings {
		t.Warnings = append(t.Warnings, message.InFile(t.File, warning))
	}
	if n := b.numbers; !n.Proved && !n.Usual && n.doubtful != "" {
		t.Warnf("nothing shows whether %s has decimals or thousands; %q was taken as the decimal mark (%s)",
			text.Quote(n.doubtful), n.Mark, message.Setting("Decimal"))
	}
	if assets := len(t.Offered); b.layout.Line == 0 && t.Times == nil && assets >= 20 && assets > 4*t.Rows() {
		t.Warnf("has no dates or names, and %d columns to %s; each column was read as an asset, "+
			"so transpose it if each row is one", assets, text.Count(t.Rows(), "row"))
	}
	if b.numbersBeside > 0 {
		t.Warnf("the numbers past the empty column %d were left out as notes; if they are assets, remove that column", b.layout.Edge+1)
	}
	if len(b.skipped) > 0 {
		t.Warnf("skipped as notes or totals: line %s", text.Few(b.skipped))
	}
	if len(b.short) > 0 {
		t.Warnf("%s end early, from line %d on; their last cells were taken as missing", text.Count(len(b.short), "row"), b.short[0])
	}
	// A folder of many files should not keep each one's header.
	b.layout.Header, b.layout.Roles = layout.Header{}, nil
}
