package layout

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// NonDataRow is a row inside or below a table that is not a row of data: a note, a total, the
// header of another table, or a mistake. What follows it tells which.
type NonDataRow struct {
	Row
	// Gap is set if a blank line comes before it.
	Gap bool
}

// Verdict is what to do about a non-data row.
type Verdict int

// The verdicts.
const (
	Ignore  Verdict = iota // nothing is lost
	Mention                // pass over it, with a warning
	Mistake                // it was meant to be data
)

func (l *Layout) hasValue(s NonDataRow) bool {
	return slices.ContainsFunc(l.Picks, func(p Pick) bool { return s.classAt(p.Column) == parse.Numeric })
}

func (l *Layout) dated() bool { return l.Dates.Column != Absent }

// IsData reports whether a row that has no date of its own is one of data.
func (l *Layout) IsData(cells [][]byte) bool {
	if l.Shape == Across && slices.EqualFunc(cells, l.Cells, func(c []byte, heading string) bool { return string(c) == heading }) {
		return false
	}
	if l.Shape == Long && len(CellAt(cells, l.ID)) > 0 && len(cells) >= len(l.Names) && parse.IsMissing(CellAt(cells, l.Picks[0].Column)) {
		return true // a period without a quote
	}
	if l.Index != Absent && parse.Classify(cells[l.Index]) != parse.Numeric || parse.Classify(cells[0]) == parse.Text && isTotal(string(cells[0])) {
		return false
	}
	return slices.ContainsFunc(l.Picks, func(p Pick) bool { return parse.Classify(CellAt(cells, p.Column)) == parse.Numeric })
}

// NextTable is given the non-data rows above a row with values. It returns the first of those that
// head another table, or Absent if they do not.
func (l *Layout) NextTable(rows []NonDataRow) int {
	start := len(rows)
	for start > 0 && !l.hasValue(rows[start-1]) {
		start--
	}
	titles := rows[start:]
	apart := slices.ContainsFunc(titles, func(s NonDataRow) bool { return s.Gap })
	for _, s := range titles {
		again := slices.Equal(s.Text, l.Cells)
		names := s.count[parse.Text] >= 2 || s.count[parse.Text] == 1 && s.At(0) == "" || again
		otherHeader := !again && l.dated() && s.filled() >= len(l.Names)-1 && !hasDigit(s.At(l.Dates.Column))
		if names && (apart || otherHeader) {
			return start
		}
	}
	return Absent
}

// Inner judges a non-data row that has data below it. Top is set if it has none above.
func (l *Layout) Inner(s NonDataRow, top bool) Verdict {
	date := s.At(max(0, l.Dates.Column))
	_, _, timeAlone := parse.Clock([]byte(date))
	inUndatedData := !l.dated() && l.Shape != Across && !s.Gap && !strings.HasPrefix(s.At(0), "#")
	switch {
	case slices.Equal(s.Text, l.Cells): // the header again, in files that were joined end to end
		return Ignore
	case timeAlone && l.dated() && top: // today's quote so far, above the history
		return Mention
	case isTotal(s.At(0)) || isTotal(date):
		return Mention
	case l.hasValue(s) || inUndatedData:
		return Mistake
	}
	return Mention
}

// Final judges a non-data row that has no data below it. First is set for the one nearest the data.
func (l *Layout) Final(s NonDataRow, first bool) Verdict {
	if adjoins := first && !s.Gap && !isTotal(s.At(0)) && !isTotal(s.At(l.Dates.Column)); adjoins {
		date := s.At(l.Dates.Column)
		misspeltDate := l.hasValue(s) && date != "" && isWhole(date[:1]) && looksLikeDate(date)
		wordsForNumbers := !l.dated() && s.filled() == len(l.Names) && !slices.ContainsFunc(s.Text, isSentence)
		if misspeltDate || wordsForNumbers {
			return Mistake
		}
	}
	if l.hasValue(s) {
		return Mention
	}
	return Ignore
}

func isSentence(s string) bool { return strings.ContainsAny(s, " :") }
