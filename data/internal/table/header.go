package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// header names a table's columns.
type header struct {
	line    int      // 0 if there is none
	cells   []string // the row as written, to know it if it comes again
	names   []string // a name or a field for each column
	tickers []string // with stacked headers, each column's asset
}

// findHeader picks the row, or the two stacked rows, that name the columns.
func findHeader(h head, separator byte) header {
	width := h.width()
	var candidates []headRow // from the data upwards
	corner := ""
	for _, row := range slices.Backward(h.above) {
		if row.filled() >= 2 || width == 1 || row.at(0) == "" && len(row.text) >= width || h.data[0].filled() == 1 && len(candidates) == 0 {
			candidates = append(candidates, row)
		} else if len(candidates) == 0 && fieldOf(row.at(0)) == dateField {
			corner = row.at(0) // "Date", alone on a line under the names
		}
	}
	if len(candidates) == 0 {
		return header{names: make([]string, width)}
	}
	// Notes and units may stand between the names and the data.
	at := max(0, slices.IndexFunc(candidates, func(row headRow) bool { return len(row.text) >= width-1 }))
	if named := slices.IndexFunc(candidates, func(row headRow) bool {
		return fieldOf(row.at(0)) == dateField && row.filled() >= candidates[at].filled()
	}); named > at && named <= at+2 && !mostlyFields(candidates[at].text) && !mostlyFields(candidates[named].text) {
		at = named
	}

	row := candidates[at]
	found := header{line: row.Line, cells: row.text, names: cleanNames(row.text)}
	if separator == cell.Spaces {
		found.names = joinTwoWordFields(found.names, width)
	}
	if at+2 < len(candidates) && mostlyFields(row.text) && mostlyFields(candidates[at+1].text) {
		at++ // the fields are named twice, in words and in code
	}
	if at+1 < len(candidates) && candidates[at].Line-candidates[at+1].Line <= 2 {
		found.stack(cleanNames(candidates[at+1].text))
	}
	if len(found.names) == width-1 && labelsRows(h) && fieldOf(found.names[0]) < dateField {
		found.names = slices.Insert(found.names, 0, "") // as R writes row names
		if found.tickers != nil {
			found.tickers = slices.Insert(found.tickers, 0, "")
		}
	}
	found.names[0] = cmp.Or(corner, found.names[0])
	return found
}

func cleanNames(cells []string) []string {
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = text.Uncell(strings.Join(strings.Fields(c), " "))
	}
	return names
}

// stack takes in the row above, if one of the two rows has fields and the other tickers.
func (h *header) stack(upper []string) {
	lower := h.names
	if len(upper) < 2 || len(lower) < 2 || fieldOf(lower[0]) == exported {
		return
	}
	// A label under the corner ("Ticker", "Date") belongs to neither.
	filled := slices.Clone(lower)
	copy(filled[1:], make([]string, len(lower)))
	for i := 1; i < len(lower); i++ {
		if i < len(upper) && upper[i] != "" {
			filled[i] = upper[i]
		} else if i > 1 && lower[i] != "" {
			filled[i] = filled[i-1] // a merged cell
		}
	}
	labelled := upper[0] == "" || fieldOf(upper[0]) >= dateField && fieldOf(upper[0]) < remark || upper[0] == upper[1]
	switch {
	case mostlyFields(filled) && !mostlyFields(lower):
		h.names, h.tickers = filled, lower
		if h.names[0] = ""; mostlyFields([]string{"", upper[0]}) && upper[0] != "Price" {
			h.names[0] = upper[0]
		} else if fieldOf(lower[0]) == dateField {
			h.names[0] = lower[0]
		}
	case mostlyFields(lower) && !mostlyFields(filled) && filled[1] != "" && (labelled || repeats(lower[1:])):
		h.tickers = filled
		h.tickers[0] = upper[0]
	}
}

// mostlyFields reports whether the names after the first are those of quoted fields.
func mostlyFields(names []string) bool {
	known, filled := 0, 0
	for _, name := range names[1:] {
		if name != "" {
			filled++
		}
		if fieldOf(name).quoted() {
			known++
		}
	}
	return 2*known > filled
}

func repeats(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names)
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
func labelsRows(h head) bool {
	values := h.numbers(0)
	return usual(h.data, 0) > parse.Numeric || len(values) > 1 && (counts(values) || parse.NumberingOf(values) != 0 && monotone(values))
}

// counts reports whether values go up in ones from 0 or 1.
func counts(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}

// monotone reports whether values never go both up and down, and do change.
func monotone(values []float64) bool {
	falling := slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
	return len(values) == 1 || slices.IsSorted(values) != falling
}
