package page

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// part is a heading and its cards. ID and Link are empty if it has no heading.
type part struct {
	ID, Link, Heading string
	Groups            []group
}

// group is one card of the whole width, or some halves that stand side by side.
type group struct {
	Halves bool
	Cards  []card
}

// card is a section's, with its chart drawn or its rows filled in.
type card struct {
	section.Card
	Figure *pageFigure
	// Rows has a card for each row, of which only the lead's is in sight.
	Rows   []card
	Hidden bool
	// Chosen is the row's name that ends the title, if one does.
	Chosen string
}

// layOut puts each section's cards into their part of the page.
func (p *page) layOut() {
	var cards [section.Parts][]card
	for _, s := range section.All {
		if s.Cards == nil {
			continue
		}
		for _, given := range s.Cards(p.Run) {
			if c := p.fill(given, s.Part); c.Chart == "" || c.Figure != nil {
				cards[s.Part] = append(cards[s.Part], c)
			}
		}
	}
	p.Top = cards[section.Top]
	for k := section.Top + 1; k < section.Parts; k++ {
		if len(cards[k]) > 0 {
			p.Parts = append(p.Parts, part{strings.ToLower(k.Link()), k.Link(), k.Heading(p.Run), grouped(cards[k])})
		}
	}
}

// fill completes a card, and adds its columns to the glossary.
func (p *page) fill(given section.Card, in section.Part) card {
	c := card{Card: given}
	if c.Chart != "" {
		c.Figure = p.figure(c.Chart, in)
	}
	if c.OfRow != nil {
		for _, r := range p.Rows {
			ofRow := p.fill(c.OfRow(r), in)
			ofRow.Hidden = r != p.Lead
			c.Rows = append(c.Rows, ofRow)
		}
	}
	if c.NamesChosenRow {
		c.Chosen = p.Lead.Caption()
	}
	for _, b := range c.Blocks {
		if b.InGlossary {
			p.addToGlossary(b.Table.Columns)
		}
	}
	return c
}

func (p *page) addToGlossary(columns []view.Column) {
	for _, c := range columns {
		if c.Meaning != "" && !slices.Contains(p.Glossary, c) {
			p.Glossary = append(p.Glossary, c)
		}
	}
}

func grouped(cards []card) (groups []group) {
	for _, c := range cards {
		last := len(groups) - 1
		if joinsLast := c.Width == section.Half && last >= 0 && groups[last].Halves; joinsLast {
			groups[last].Cards = append(groups[last].Cards, c)
		} else {
			groups = append(groups, group{c.Width != section.Whole, []card{c}})
		}
	}
	return groups
}

// body writes a table's rows, with the number that each cell sorts by. A template would take
// many times as long over hundreds of rows.
func body(t view.Table) template.HTML {
	var out strings.Builder
	for _, row := range t.Titled().Rows {
		out.WriteString("<tr>")
		for k, cell := range row {
			opening, closing := "<td", "</td>"
			if k == 0 {
				opening, closing = `<th scope="row"`, "</th>"
			}
			if !math.IsNaN(cell.Value) {
				opening += ` data-v="` + strconv.FormatFloat(min(max(cell.Value, -1e300), 1e300), 'g', 7, 64) + `"`
			}
			out.WriteString(opening + ">" + template.HTMLEscapeString(text.Clean(cell.Text)) + closing)
		}
		out.WriteString("</tr>\n")
	}
	return template.HTML(out.String())
}

// shades is how many steps of colour a heat map has on each side of zero.
const shades = 4

// heatBody writes a heat map's rows.
func heatBody(m *section.HeatMap) template.HTML {
	var out strings.Builder
	for _, row := range m.Rows {
		fmt.Fprintf(&out, `<tr><th scope="row">%s</th>`, template.HTMLEscapeString(text.Clean(row.Name)))
		for _, cell := range row.Cells {
			class := ""
			if !math.IsNaN(cell.Shade) {
				class = fmt.Sprintf(` class="s%d"`, int(math.Round(shades*min(max(cell.Shade, -1), 1))))
			}
			fmt.Fprintf(&out, "<td%s>%s</td>", class, template.HTMLEscapeString(text.Clean(cell.Text)))
		}
		out.WriteString("</tr>\n")
	}
	return template.HTML(out.String())
}
