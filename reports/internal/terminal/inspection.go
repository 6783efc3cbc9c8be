package terminal

import (
	"io"

	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Inspection writes how a market was read.
func Inspection(w io.Writer, v *view.Inspection) error {
	var s screen
	s.paragraph(v.Input)
	s.paragraph(v.Frequency)
	if v.Changes != "" {
		s.paragraph(v.Changes)
	}
	for _, source := range v.Sources {
		s.passage(source.Name)
		for _, line := range source.Lines {
			s.indented(2, line)
		}
	}
	for _, side := range v.SideFiles {
		s.passage(side.Heading())
		for _, line := range side.Lines() {
			s.indented(2, line)
		}
	}
	s.table(v.Listings, 0)
	s.passage("Each period goes by its end, so an asset's first period ends at its second price. " +
		"Gaps are the periods that end in a halt.")
	return s.writeTo(w)
}
