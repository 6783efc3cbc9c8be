package page

import (
	"cmp"
	"html/template"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/section"
)

// pageFigure is a chart at two widths, with its words.
type pageFigure struct {
	Name, Title, Label, Note string
	// Live is set if the script has its data.
	Live   bool
	Images template.HTML
	Keys   []pageKey
	// Rows, if set, has the chart of each row that the reader may choose.
	Rows []rowFigure
}

// rowFigure has no Figure for a row without that chart.
type rowFigure struct {
	Figure *pageFigure
	Hidden bool
}

type pageKey struct {
	Swatch template.HTML
	Label  string
}

// onPage is the page's form of a chart.
func onPage(c section.Chart) *chart.Figure { return cmp.Or(c.OnPage, c.Figure) }

// figure is nil if the run has no chart of that name.
func (p *page) figure(name string, part section.Part) *pageFigure {
	at := slices.IndexFunc(p.charts, func(c section.Chart) bool { return c.Name == name })
	if at < 0 {
		return nil
	}
	c := p.charts[at]
	out := newFigure(name, onPage(c), part)
	out.Live = c.Live && onPage(c).Series != nil
	for k, f := range c.PicturesOfRows {
		switch row := p.Rows[k]; {
		case row == p.Lead:
			out.Rows = append(out.Rows, rowFigure{Figure: out})
		case f != nil:
			out.Rows = append(out.Rows, rowFigure{Figure: newFigure(name, f, part), Hidden: true})
		default:
			out.Rows = append(out.Rows, rowFigure{Hidden: true})
		}
	}
	return out
}

func newFigure(name string, f *chart.Figure, part section.Part) *pageFigure {
	wide := vg.Point{X: 440, Y: 215}
	if part == section.Top {
		wide = vg.Point{X: 620, Y: 265}
	}
	out := &pageFigure{
		Name: name, Title: shortTitle(f), Label: strings.TrimPrefix(f.Panels[0].Y.Label, shortTitle(f)), Note: f.Note,
		Images: template.HTML(f.Inline(wide.X, wide.Y, "wide") + f.Inline(250, 170, "narrow")),
	}
	for _, key := range f.Legend {
		out.Keys = append(out.Keys, pageKey{template.HTML(key.Swatch()), text.Short(key.Label, 60)})
	}
	return out
}

// shortTitle leaves out what is not true of a chart's first panel alone, or is said above.
func shortTitle(f *chart.Figure) string {
	return strings.TrimSuffix(strings.TrimSuffix(f.Title, " (synthetic data)"), ", beside the best fixed portfolio")
}
