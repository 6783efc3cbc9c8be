// Package page renders the main report as one HTML file that works offline. It reads and
// prints without its script, which adds values under the pointer, zooming and sorting.
package page

import (
	"crypto/sha256"
	_ "embed" // for the template, the style and the script
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed plan.html
	planTemplate string
	//go:embed page.css
	style string
	//go:embed scales.js
	scalesScript string
	//go:embed charts.js
	chartsScript string
	//go:embed tables.js
	tablesScript string
)

// page is what the template shows.
type page struct {
	*view.Run
	Title            string
	Synthetic        bool
	Weights          view.Table
	Sources          []view.Source
	Command, Version string

	Policy template.HTMLAttr
	Style  template.CSS
	Script template.JS

	charts figure.Charts
	data   pageData
	// Stride is how many periods apart the script's values are.
	Stride int
}

// Write writes the page. The command and the version tell how to repeat the run.
func Write(w io.Writer, v *view.Run, charts figure.Charts, command []string, version string) error {
	// A browser hashes these after it has made every line end in a line feed.
	css := strings.ReplaceAll(style, "\r", "")
	script := strings.ReplaceAll(`"use strict";`+"\n"+scalesScript+chartsScript+tablesScript, "\r", "")
	p := &page{
		Run: v, Title: "Backtest of " + v.Lead.Title, Synthetic: view.Synthetic(v.Market),
		Weights: view.WeightTable(v.Market, v.Best.Weights, 5), Sources: view.Sources(v.Market, v.Others...), Command: shellLine(command), Version: version,
		Style: template.CSS(css), Script: template.JS(script), charts: charts,
		Policy: template.HTMLAttr(`content="default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; style-src ` + hash(css) + "; script-src " + hash(script) + `"`),
	}
	p.gatherData()
	t, err := template.New("page").Funcs(template.FuncMap{"clean": text.Clean, "body": body, "gap": view.Gap}).Parse(planTemplate + pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func hash(content string) string {
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// Data is the script's. The encoder escapes all that could end its element.
func (p *page) Data() (template.JS, error) {
	encoded, err := json.Marshal(p.data)
	return template.JS(encoded), err
}

// Glossary lists each column of the main tables once.
func (p *page) Glossary() (columns []view.Column) {
	all := slices.Concat(p.Results().Columns, p.Risk().Columns, p.Trading().Columns)
	if p.Plan != nil {
		all = slices.Concat(p.Plan.Columns(), all)
	}
	all = slices.Concat(all, p.Contributions(p.Lead).Columns)
	for _, c := range all {
		if c.Meaning != "" && !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	return columns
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

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellLine quotes words so that a POSIX shell reads them back.
func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
