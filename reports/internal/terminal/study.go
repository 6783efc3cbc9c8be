package terminal

import (
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Study writes a study's tables.
func Study(w io.Writer, v *view.Study) error {
	var s screen
	s.passage(v.Input)
	notes := []string{v.Key()}
	for _, t := range v.Tables(false) {
		s.passage(t.Title)
		table := bracketed(t)
		if hasRanks := len(t.Columns) > 1+len(v.Markets); hasRanks && len(inParts(table)) > 1 {
			table.Columns[len(t.Columns)-1].Title = "rank " // the notes say that it is a mean
		}
		for _, part := range inParts(table) {
			s.table(part, 0)
		}
		if t.HasBest() {
			notes = append(notes[:1], "The best of the rows that can be followed is in brackets.")
		}
	}
	s.passage(append(notes, v.Notes...)...)
	return s.writeTo(w)
}

// bracketed is a table with its best cells in brackets, and the others in line with them.
func bracketed(t view.StudyTable) view.Table {
	out := view.NewTable(t.Columns[0].Title)
	for _, c := range t.Columns[1:] {
		out.Columns = append(out.Columns, view.Column{Title: text.Short(c.Title, longName) + " "})
	}
	for r, row := range t.Rows {
		cells := slices.Clone(row)
		for c := 1; c < len(cells); c++ {
			if cells[c].Text += " "; t.Best[r][c] {
				cells[c].Text = "[" + row[c].Text + "]"
			}
		}
		out.Add(cells...)
	}
	return out
}

// inParts cuts a table into as few as fit the screen. Each has the first column.
func inParts(t view.Table) (parts []view.Table) {
	width := func(column int) int {
		widest := text.Width(t.Columns[column].Title)
		for _, row := range t.Rows {
			widest = max(widest, text.Width(row[column].Text))
		}
		return widest
	}
	for from, to := 1, 1; from < len(t.Columns); from = to {
		for room := screenWidth - width(0); to < len(t.Columns); to++ {
			if room -= columnGap + width(to); room < 0 && to > from {
				break
			}
		}
		part := view.Table{Columns: slices.Concat(t.Columns[:1], t.Columns[from:to])}
		for _, row := range t.Rows {
			part.Add(slices.Concat(row[:1], row[from:to])...)
		}
		parts = append(parts, part)
	}
	return parts
}
