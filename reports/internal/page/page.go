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
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/shell"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed cards.html
	cardsTemplate string
	//go:embed page.css
	style string
	//go:embed scales.js
	scalesScript string
	//go:embed charts.js
	chartsScript string
	//go:embed tables.js
	tablesScript string
	//go:embed view.js
	viewScript string
)

// page is what the template shows.
type page struct {
	*view.Run
	Title     string
	Synthetic bool
	// Top has the cards of the first screen, and Parts all the others.
	Top   []card
	Parts []part
	// Glossary has each column of the main tables once.
	Glossary []view.Column
	// Warnings are written with flags, unless the writer asks for another naming.
	Warnings []string
	Sources  []view.Source
	Command  string

	Policy template.HTMLAttr
	Style  template.CSS
	Script template.JS

	charts []section.Chart
	data   pageData
	// Stride is how many periods apart the script's values are.
	Stride int
}

// Write writes the page of a run, given its sections' charts.
func Write(w io.Writer, run figure.Run, charts []section.Chart) error {
	naming := message.NamingOf(w)
	v := run.For(naming)
	// A browser hashes these after it has made every line end in a line feed.
	css := strings.ReplaceAll(style, "\r", "")
	script := strings.ReplaceAll(`"use strict";`+"\n"+scalesScript+chartsScript+tablesScript+viewScript, "\r", "")
	p := &page{
		Run: v, Title: "Backtest of " + v.First.Title, Synthetic: view.Synthetic(v.Market),
		Warnings: v.Warnings.Strings(naming),
		Sources:  view.Sources(v.Market, v.Others...), Command: shell.Users().Line(v.Request.Command),
		Style: template.CSS(css), Script: template.JS(script), charts: charts,
		Policy: template.HTMLAttr(`content="default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; style-src ` + hash(css) + "; script-src " + hash(script) + `"`),
	}
	p.layOut()
	p.gatherData(run.Times)
	functions := template.FuncMap{
		"clean": text.Clean, "body": body, "heatBody": heatBody, "gap": view.Gap, "lengthClass": lengthClass,
	}
	t, err := template.New("page").Funcs(functions).Parse(cardsTemplate + pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// lengthClass is the style that lets a large figure fit on one line. It is empty for a short one.
func lengthClass(figure string) string {
	switch width := text.Width(figure); {
	case width > 14:
		return "longest"
	case width > 10:
		return "longer"
	case width > 8:
		return "long"
	}
	return ""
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
