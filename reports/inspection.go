package reports

import (
	"context"
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/atomicdir"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Inspection reports how a market was read.
type Inspection struct{ Market *data.Market }

// listingJSON is an asset's life.
type listingJSON struct {
	Name    string   `json:"name"`
	First   label    `json:"first"`
	Last    label    `json:"last"`
	Periods int      `json:"periods"`
	Gaps    int      `json:"gaps"`
	Worst   moveJSON `json:"worst"`
	Best    moveJSON `json:"best"`
}

type moveJSON struct {
	At     label  `json:"at"`
	Return number `json:"return"`
}

func (in *Inspection) listings() (list []listingJSON) {
	m := in.Market
	for i, l := range m.Listings {
		move := func(t int) moveJSON { return moveJSON{moment(m, t), number(m.Row(t)[i] - 1)} }
		least, greatest := m.Extremes(i)
		list = append(list, listingJSON{
			Name: m.Assets[i], First: moment(m, l.From), Last: moment(m, l.To-1),
			Periods: l.To - l.From, Gaps: l.Gaps, Worst: move(least), Best: move(greatest),
		})
	}
	return list
}

// Warnings implements [Report].
func (in *Inspection) Warnings() []string { return append([]string{}, in.Market.Warnings...) }

// describeSource says how a file was read.
func describeSource(s data.Source) []string {
	lines := []string{"Format: " + s.Format, fmt.Sprintf("Layout: %s; %s", s.Layout, text.Count(s.Rows, "row"))}
	if s.Column != "" {
		lines = append(lines, "Column: "+s.Column)
	}
	return append(lines, fmt.Sprintf("Kind: %s (%s)", s.Kind, s.Evidence))
}

// WriteText implements [Report].
func (in *Inspection) WriteText(w io.Writer) error {
	m := in.Market
	var s screen
	s.paragraph(describeInput(m))
	s.paragraph(fmt.Sprintf("Frequency: %s, %s.", m.Frequency(), describeYear(m)))
	for _, source := range m.Sources {
		s.blank()
		s.paragraph(source.Name)
		for _, line := range describeSource(source) {
			s.indented(2, line)
		}
	}
	t := table{Header: []string{"asset", "first", "last", "gaps", "worst", "at", "best", "at"}}
	for _, l := range in.listings() {
		t.Rows = append(t.Rows, []string{
			l.Name, string(l.First), string(l.Last), text.Grouped(l.Gaps),
			percent(float64(l.Worst.Return), 1), string(l.Worst.At), percent(float64(l.Best.Return), 1), string(l.Best.At),
		})
	}
	s.blank()
	s.table(t)
	s.blank()
	s.paragraph("Each period goes by its end, so an asset's first period ends at its second price.")
	return s.writeTo(w)
}

// WriteJSON implements [Report].
func (in *Inspection) WriteJSON(w io.Writer) error {
	return text.WriteJSON(w, struct {
		document
		Listings []listingJSON `json:"listings"`
		Warnings []string      `json:"warnings"`
	}{newDocument(in.Market), in.listings(), in.Warnings()})
}

// Export writes [data.Market.Export] to a file that is not one of the market's own.
func (in *Inspection) Export(ctx context.Context, path string) error {
	return atomicdir.WriteFile(ctx, path, in.Market.Export, sourceNames(in.Market))
}
