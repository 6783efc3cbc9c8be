// Package section has the parts of the main report, one a file. A section gives its sentences,
// tables and charts, and each renderer loops over the list of them.
package section

import (
	"io"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// All lists the sections. The terminal shows them in this order, and so does each part of the page.
var All = []Section{
	opening,
	plan,
	results,
	verdict,
	account,
	factors,
	bestAtRisk,
	optimum,
	wealth,
	regret,
	averageRegret,
	chance,
	drawdowns,
	rollingRisk,
	downside,
	risk,
	episodes,
	trailingReturns,
	rollingReturns,
	yearlyReturns,
	monthlyReturns,
	trading,
	weights,
	frontier,
	optimumAtAnyRisk,
	contributions,
	correlations,
	assets,
}

// Section is one subject of the report. Any function may be nil, and returns nothing for a run that
// it does not apply to. Only Text is called for a view that has no Details, or no rows.
type Section struct {
	// Text is what the terminal shows.
	Text func(v *view.Run) []Block
	// Cards are what the page shows, in that Part of it.
	Part  Part
	Cards func(v *view.Run) []Card
	// Charts are each saved as a file. The page shows those that a card names.
	Charts func(c figure.Run) []Chart
	// CSV gives files for programs, and Documents tables for Markdown and LaTeX.
	CSV       func(v *view.Run) []CSV
	Documents func(v *view.Run) []Document
}

// Chart is a figure, and the stem of its files.
type Chart struct {
	Name   string
	Figure *chart.Figure
	// OnPage, if set, takes the Figure's place on the page.
	OnPage *chart.Figure
	// OfRows, if set, has the figure for each row that the page's reader may choose.
	OfRows []*chart.Figure
	// PicturesOfRows is the same for a chart that is not Live. It has nil for a row without one.
	PicturesOfRows []*chart.Figure
	// Live is set for a chart over time, which the page's script can zoom. Money is set if its values are sums.
	Live, Money bool
}

// CSV is a file for programs.
type CSV struct {
	Name  string
	Write func(w io.Writer, v *view.Run) error
}

// Document is a table for other people's documents, and the stem of its files.
type Document struct {
	Name string
	markup.Document
}

// Charts draws those of every section.
func Charts(c figure.Run) (charts []Chart) {
	for _, s := range All {
		if s.Charts != nil {
			charts = append(charts, s.Charts(c)...)
		}
	}
	for _, drawn := range charts {
		figure.MarkSynthetic(c.Market, drawn.Figure)
		figure.Abbreviate(drawn.Figure, c.Styled)
	}
	return charts
}

// crossingChart has a panel for each line in its file, and on the page one panel with a few lines on.
func crossingChart(c figure.Run, name string, x figure.Crossing) Chart {
	return Chart{Name: name, Figure: c.Apart(x), OnPage: c.Few(x), Live: true}
}
