package view

import (
	"fmt"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Inspection is how a market was read.
type Inspection struct {
	Market           *data.Market
	Input, Frequency string
	// Changes says what was simulated, charged, converted and backfilled, and may be empty.
	Changes string
	Sources []Source
	// Extremes has, for each asset, the periods of its worst and its best return.
	Extremes  [][2]int
	Listings  Table
	SideFiles []SideFile
	Warnings  []string
}

// NewInspection describes a market, and the files beside it.
func NewInspection(m *data.Market, sideFiles []SideFile) *Inspection {
	v := &Inspection{
		Market: m, Input: describeInput(m), Frequency: fmt.Sprintf("Frequency: %s, %s.", m.Frequency(), describeYear(m)),
		Sources: Sources(m), Listings: newTable("asset", "first", "last", "gaps", "worst", "at", "best", "at"),
		Changes: describeChanges(m), SideFiles: sideFiles, Warnings: append([]string{}, m.Warnings...),
	}
	if m.LastFraction > 0 {
		v.Frequency += fmt.Sprintf(" The last period is short, and counts as %.2g of one.", m.LastFraction)
	}
	for _, side := range sideFiles {
		v.Warnings = appendNew(v.Warnings, side.warnings...)
	}
	for i, l := range m.Listings {
		worst, best := m.Extremes(i)
		v.Extremes = append(v.Extremes, [2]int{worst, best})
		v.Listings.add(word(m.Assets[i]), word(m.Label(l.From)), word(m.Label(l.To-1)), word(text.Grouped(l.Gaps)),
			share(m.Row(worst)[i]-1, 1), word(m.Label(worst)), share(m.Row(best)[i]-1, 1), word(m.Label(best)))
	}
	return v
}
