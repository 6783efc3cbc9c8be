package section

import "github.com/bsm-backtest/backtest/reports/internal/view"

// Block is some paragraphs, a table or a heat map.
type Block struct {
	// Paragraphs that are empty are left out.
	Paragraphs []string
	Tone       Tone

	Table *view.Table
	// Optional counts the last columns that a terminal may drop, to make room for long names.
	Optional int
	// InGlossary is set if the page's glossary explains the table's columns.
	InGlossary bool

	// HeatMap is only for the page.
	HeatMap *HeatMap
}

// Tone is how the page sets a paragraph. It is a class of the style sheet.
type Tone string

func say(paragraphs ...string) Block { return Block{Paragraphs: paragraphs} }

func note(paragraphs ...string) Block { return Block{Paragraphs: paragraphs, Tone: "note"} }

func warn(paragraphs ...string) Block { return Block{Paragraphs: paragraphs, Tone: "warnings"} }

func table(t view.Table) Block { return Block{Table: &t} }

func glossedTable(t view.Table) Block { return Block{Table: &t, InGlossary: true} }

// HeatMap is a table whose cells are shaded by their values.
type HeatMap struct {
	// ID names it for the page's style sheet and script.
	ID string
	// Columns begin with that of the rows' names.
	Columns []view.Column
	Rows    []HeatRow
}

// HeatRow is a name and its cells.
type HeatRow struct {
	Name  string
	Cells []HeatCell
}

// HeatCell has a shade from −1 to 1, or NaN for none.
type HeatCell struct {
	Text  string
	Shade float64
}
