package positions

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// cashInSummary reads a line such as "Total cash:,400.00", which stands beside the table and not in it.
func (e entry) cashInSummary(numbers numberReader) (_ Row, found bool) {
	cells := slices.DeleteFunc(slices.Clone(e.cells), func(c string) bool { return c == "" })
	if label, amount, joined := strings.Cut(cells[0], ":"); joined && len(cells) == 1 {
		cells = []string{label, strings.TrimSpace(amount)}
	}
	if len(cells) != 2 || !consistsOf(cells[0], cashWord, totalWord) {
		return Row{}, false
	}
	none, value := Amount{Number: math.NaN()}, numbers.amount(entry{line: line{cells: cells}, header: &header{}}, 1)
	return Row{
		Line: e.number, Kind: Cash, Name: cells[0], Shares: none, Price: none, Value: value,
		ValueCurrency: cmp.Or(currencyIn(cells[1]), currencyInName(cells[0])),
	}, value.IsNumber()
}

// countCashInSummary makes rows of cash of such lines, unless the table has its own. Lines with the
// first one's label add up, as those of several accounts. One that gives another sum gets a warning.
func countCashInSummary(rows []Row, entries []entry, numbers numberReader) (warnings message.List) {
	tableHasCash := slices.ContainsFunc(rows, func(r Row) bool { return r.Kind == Cash })
	var label, tableCurrency string
	if at := slices.IndexFunc(entries, entry.inTable); entries[at].header.value != absent {
		tableCurrency = entries[at].header.titles[entries[at].header.value].currency
	}
	var others []Row
	for k, e := range entries {
		if rows[k].Kind != Outside && rows[k].Kind != Note {
			continue
		}
		cash, found := e.cashInSummary(numbers)
		switch {
		case !found:
		case tableHasCash || label != "" && cash.Name != label:
			others = append(others, cash)
		default:
			cash.ValueCurrency = cmp.Or(cash.ValueCurrency, tableCurrency)
			rows[k], label = cash, cash.Name
		}
	}
	var counted []float64
	for _, r := range rows {
		if r.Kind == Cash {
			counted = append(counted, r.Value.Number)
		}
	}
	for _, r := range others {
		if v := r.Value.Number; v != 0 && !slices.Contains(counted, v) && !endsInSum(counted, v) {
			warnings = append(warnings, message.New(
				"line %d: %s of %s was not counted, because other lines give the cash",
				r.Line, text.Quote(r.Name), r.Value.Written).OnLine(r.Line))
		}
	}
	return warnings
}
