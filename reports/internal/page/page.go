// Package page renders the main report as one HTML file that works offline.
package page

import (
	"bytes"
	_ "embed" // for the template
	"encoding/base64"
	"html/template"
	"io"
	"regexp"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

//go:embed page.html
var pageTemplate string

// page is what the template shows.
type page struct {
	*view.Run
	Title            string
	Synthetic        bool
	Weights          view.Table
	Charts           []pageChart
	Sources          []view.Source
	Command, Version string
}

// pageChart is a figure at both widths, as data URLs. An image cannot run scripts or
// load anything, whatever the names in it.
type pageChart struct {
	Alt    string
	Wide   template.URL
	Narrow template.Srcset
}

// Write writes the page. The command and the version tell how to repeat the run.
func Write(w io.Writer, v *view.Run, charts []figure.Named, command []string, version string) error {
	p := page{
		Run: v, Title: "Backtest of " + text.Short(v.Lead.Label, 40), Synthetic: view.Synthetic(v.Market),
		Weights: view.WeightTable(v.Market, v.Best.Weights, 30), Sources: view.Sources(v.Market, v.Others...), Command: shellLine(command), Version: version,
	}
	for _, c := range charts {
		wide, err := dataURL(c, chart.Wide)
		if err != nil {
			return err
		}
		narrow, err := dataURL(c, chart.Narrow)
		if err != nil {
			return err
		}
		p.Charts = append(p.Charts, pageChart{strings.TrimSpace(c.Title + ". " + c.Note), template.URL(wide), template.Srcset(narrow)})
	}
	t, err := template.New("page").Funcs(template.FuncMap{"clean": text.Clean}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func dataURL(c figure.Named, width vg.Length) (string, error) {
	var svg bytes.Buffer
	err := c.SVG(&svg, width)
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()), err
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellLine quotes words so that a POSIX shell reads them back.
func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
