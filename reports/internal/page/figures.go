package page

import (
	"fmt"
	"html/template"
	"math"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// pageFigure is a chart at two widths, with its words.
type pageFigure struct {
	Name, Title, Label, Note string
	// Live is set if the script has its data.
	Live   bool
	Images template.HTML
	Keys   []pageKey
}

type pageKey struct {
	Swatch template.HTML
	Label  string
}

// Chart is nil if the run has none of that name.
func (p *page) Chart(name string) *pageFigure {
	f := p.charts.OnScreen(name)
	if f == nil {
		return nil
	}
	wide := vg.Point{X: 440, Y: 215}
	if name == "wealth" && p.Plan == nil || name == "balance" {
		wide = vg.Point{X: 620, Y: 265}
	}
	out := &pageFigure{
		Name: name, Title: shortTitle(f), Label: strings.TrimPrefix(f.Panels[0].Y.Label, shortTitle(f)), Note: f.Note, Live: isLive(name) && f.Series != nil,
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

// shades is how many steps of colour the monthly returns have on each side of zero, and
// shadeStep the return of each.
const shades, shadeStep = 4, 0.025

// MonthlyBody writes the lead's monthly returns as the script writes any row's.
func (p *page) MonthlyBody() template.HTML {
	var out strings.Builder
	years, returns := p.Months(p.Lead)
	for k, year := range years {
		fmt.Fprintf(&out, `<tr><th scope="row">%d</th>`, year)
		for month, r := range returns[k] {
			if month < 12 && !math.IsNaN(r) {
				fmt.Fprintf(&out, `<td class="s%d">%s</td>`, int(min(max(math.Round(r/shadeStep), -shades), shades)), view.Fixed(100*r, 1))
			} else {
				fmt.Fprintf(&out, "<td>%s</td>", view.Fixed(100*r, 1))
			}
		}
		out.WriteString("</tr>\n")
	}
	return template.HTML(out.String())
}

// MonthNames head the monthly returns.
func (p *page) MonthNames() (names []string) {
	for month := time.January; month <= time.December; month++ {
		names = append(names, month.String()[:3])
		if p.Market.Dates == nil {
			names[month-1] = strconv.Itoa(int(month))
		}
	}
	return names
}

// CorrelationMap writes the rows of a heat map. A column goes by the number of its row.
func (*page) CorrelationMap(c *view.Correlations) template.HTML {
	var out strings.Builder
	out.WriteString(`<thead><tr><th scope="col">asset</th>`)
	for k, name := range c.Assets {
		fmt.Fprintf(&out, `<th scope="col" title="%s">%d</th>`, template.HTMLEscapeString(text.Short(name, 60)), k+1)
	}
	out.WriteString("</tr></thead>\n<tbody>\n")
	for k, name := range c.Assets {
		fmt.Fprintf(&out, `<tr><th scope="row">%d %s</th>`, k+1, template.HTMLEscapeString(text.Short(name, 24)))
		for _, v := range c.Values[k] {
			shade := 0
			if !math.IsNaN(v) {
				shade = int(math.Round(shades * v))
			}
			fmt.Fprintf(&out, `<td class="s%d">%s</td>`, shade, view.Fixed(v, 2))
		}
		out.WriteString("</tr>\n")
	}
	return template.HTML(out.String() + "</tbody>")
}
