package data

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Export writes the market as a CSV table of relatives, empty where an asset is not
// listed, which [Load] reads back to the same numbers. The first header cell says
// that they are relatives, so nothing is left to detection. In a [Halt], a relative has
// a plus sign before it.
func (m *Market) Export(w io.Writer) error {
	if err := m.Validate(); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	record := []string{layout.ExportedDates}
	if m.Dates == nil {
		record[0] = layout.ExportedPeriods
	}
	for _, name := range m.Assets {
		record = append(record, text.Cell(name))
	}
	if err := out.Write(record); err != nil {
		return err
	}
	halts, haltedTo := m.Halts, make([]int, len(m.Assets))
	for t := range m.Periods() {
		for ; len(halts) > 0 && halts[0].From <= t; halts = halts[1:] {
			haltedTo[halts[0].Asset] = halts[0].To
		}
		record[0] = m.Label(t)
		for i, c := range m.Row(t) {
			record[i+1] = ""
			if m.Listings[i].Listed(t) {
				record[i+1] = strconv.FormatFloat(c, 'g', -1, 64)
			}
			if t < haltedTo[i] {
				record[i+1] = layout.StaleMark + record[i+1]
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
