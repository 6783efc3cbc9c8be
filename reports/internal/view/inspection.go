package view

import (
	"fmt"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Inspection is how a market was read.
type Inspection struct {
	Market           *data.Market
	Timeline         *timeline.Timeline
	Input, Frequency string
	// Changes says what was simulated, charged, converted and backfilled, and may be empty.
	Changes string
	Sources []Source
	// Extremes has, for each asset, the periods of its worst and its best return.
	Extremes  [][2]int
	Listings  Table
	SideFiles []SideFile
	Warnings  message.List
}

// NewInspection describes a market, and the files beside it.
func NewInspection(m *data.Market, periods *timeline.Timeline, sideFiles []SideFile) *Inspection {
	v := &Inspection{
		Market: m, Timeline: periods, Input: describeInput(m, periods),
		Frequency: fmt.Sprintf("Frequency: %s, %s.", periods.Frequency(), describeYear(m)),
		Sources:   Sources(m), Listings: NewTable("asset", "first", "last", "gaps", "worst", "at", "best", "at"),
		Changes: describeChanges(m, periods), SideFiles: sideFiles, Warnings: message.ListOf(m, m.Warnings),
	}
	if periods.EndsShort() {
		v.Frequency += fmt.Sprintf(" The last period is short, and counts as %.2g of one.", periods.LastFraction)
	}
	for _, side := range sideFiles {
		v.Warnings.AddNew(side.warnings...)
	}
	for i, l := range m.Listings {
		worst, best := m.Extremes(i)
		v.Extremes = append(v.Extremes, [2]int{worst, best})
		v.Listings.Add(Word(m.Assets[i]), Word(m.Label(l.From)), Word(m.Label(l.To-1)), Word(text.Grouped(l.Gaps)),
			Share(m.Row(worst)[i]-1, 1), Word(m.Label(worst)), Share(m.Row(best)[i]-1, 1), Word(m.Label(best)))
	}
	return v
}
