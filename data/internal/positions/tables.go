package positions

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
)

// entry is a line, and the header of its table. That is nil unless the line may be a position.
type entry struct {
	line
	header *header
}

// findInTables gives each line the last header above it. A file may have a table for each
// account, and tables of trades.
func findInTables(lines []line) ([]entry, error) {
	var current *header
	entries, lack := make([]entry, len(lines)), errNoTable
	for k, l := range lines {
		h, err := parseHeader(l.cells)
		if err != nil {
			return nil, message.New("line %d: %w", l.number, err).OnLine(l.number)
		}
		entries[k].line = l
		switch {
		case h == nil:
			entries[k].header = current
		case h.listsTrades:
			current, lack = nil, errTrades
		default:
			current = h
		}
	}
	if leaveOutTrades(entries) {
		lack = errTrades
	}
	if !slices.ContainsFunc(entries, entry.inTable) {
		return nil, lack
	}
	return entries, nil
}

func (e entry) inTable() bool { return e.header != nil }

// A statement, as Interactive Brokers writes it, has many tables. Each line begins with the name
// of its table, and then says whether it is a header, data or a total.
const (
	sectionColumn = iota
	roleColumn
	labelColumn
)

func (l line) says(column int, word string) bool { return strings.EqualFold(l.at(column), word) }

func isStatement(lines []line) bool {
	return slices.ContainsFunc(lines, func(l line) bool { return l.says(roleColumn, "Header") }) &&
		slices.ContainsFunc(lines, func(l line) bool { return l.says(roleColumn, "Data") })
}

// findInStatement takes the open positions, and the cash at the statement's end.
func findInStatement(lines []line) ([]entry, error) {
	var current *header
	entries := make([]entry, len(lines))
	for k, l := range lines {
		entries[k].line = l
		if !strings.HasSuffix(strings.ToLower(l.at(sectionColumn)), "open positions") {
			continue
		}
		switch {
		case l.says(roleColumn, "Header"):
			h, err := parseHeader(l.cells)
			if err != nil {
				return nil, message.New("line %d: %w", l.number, err).OnLine(l.number)
			}
			current = nil
			if h != nil && !h.listsTrades {
				// Its column Code has flags, and names nothing.
				current, h.symbols = h, h.columns(symbolHeader)
			}
		case l.says(roleColumn, "Data"):
			entries[k].header = current
		}
	}
	findEndingCash(entries)
	if !slices.ContainsFunc(entries, entry.inTable) {
		return nil, errNoTable
	}
	return entries, nil
}

// findEndingCash takes the cash in each currency, or if the statement has only that, their sum.
func findEndingCash(entries []entry) {
	const currencyColumn, totalColumn = labelColumn + 1, labelColumn + 2
	var sums, parts []int
	var baseCurrency string
	for k, e := range entries {
		isEndingCash := e.says(sectionColumn, "Cash Report") && e.says(labelColumn, "Ending Cash")
		switch {
		case e.says(labelColumn, "Base Currency"):
			baseCurrency = strings.ToUpper(e.at(currencyColumn))
		case isEndingCash && e.says(currencyColumn, "Base Currency Summary"):
			sums = append(sums, k)
		case isEndingCash:
			parts = append(parts, k)
		}
	}
	if parts == nil {
		parts = sums
	}
	for _, k := range parts {
		h := &header{
			titles: make([]title, len(entries[k].cells)+totalColumn), symbols: []int{labelColumn},
			value: totalColumn, valueCurrency: currencyColumn, priceCurrency: absent,
			shares: absent, localValue: absent, price: absent, detail: absent,
		}
		h.titles[totalColumn] = title{written: "Total"}
		if slices.Contains(sums, k) {
			h.valueCurrency, h.titles[totalColumn].currency = absent, baseCurrency
		}
		entries[k].header = h
	}
}
