package section

import "github.com/bsm-backtest/backtest/reports/internal/view"

// Part is a stretch of the page, under one heading.
type Part int

// The parts, in the page's order.
const (
	// Top is the first screen: a wide card, and a narrow one beside it.
	Top Part = iota
	Plan
	// Growth has no heading.
	Growth
	Results
	Risk
	Returns
	Holdings
	Trading
	// Parts is their number.
	Parts
)

// Link is the part's name in the page's menu. It is empty for a part without a heading.
func (p Part) Link() string {
	return [Parts]string{
		Plan: "Plan", Results: "Results", Risk: "Risk", Returns: "Returns", Holdings: "Holdings", Trading: "Trading",
	}[p]
}

// Heading stands above the part's cards.
func (p Part) Heading(v *view.Run) string {
	switch benchmark := v.BenchmarkTitle(); {
	case p == Plan:
		return "The plan"
	case p == Results && benchmark != "":
		return "Results, with the lead over " + benchmark
	case p == Trading && benchmark != "":
		return "Trading, and the comparison with " + benchmark
	}
	return p.Link()
}

// Card is a box on the page. It has a Chart, or OfRow, or else a title and blocks.
type Card struct {
	// Chart names that of any section. If there is no such chart, the card is left out.
	Chart string
	// OfRow gives the title and the blocks for each row that the reader may choose.
	OfRow func(r *view.Row) Card

	Title, Subtitle string
	// NamesChosenRow ends the title with the row that the reader has chosen.
	NamesChosenRow bool
	Blocks         []Block

	Width Width
	// Scrolls is set if a long table scrolls within the card.
	Scrolls bool
}

// Width is how much of the page's width a card takes.
type Width int

// The widths. Halves stand side by side, and a LeftHalf begins a new line.
const (
	Whole Width = iota
	Half
	LeftHalf
)

func chartCard(name string) Card { return Card{Chart: name, Width: Half} }
