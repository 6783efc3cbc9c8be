package reports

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
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
)

//go:embed page.html
var pageTemplate string

// page is what the template shows.
type page struct {
	Title, Answer, Input, Terms string
	Synthetic                   bool
	Results, Risk, Trading      table
	Weights                     table
	Notes, Warnings             []string
	Benchmark                   string
	Charts                      []pageChart
	Sources                     []pageFile
	Command, Version            string
}

// pageChart is a figure at both widths, as data URLs. An image cannot run scripts or
// load anything, whatever the names in it.
type pageChart struct {
	Alt    string
	Wide   template.URL
	Narrow template.Srcset
}

type pageFile struct {
	Name, SHA256 string
	Lines        []string
}

func (r *Run) writePage(w io.Writer, charts []namedChart) error {
	b, m := r.Backtest, r.Backtest.Market
	main := mainColumns(b)
	p := page{
		Title: "Backtest of " + text.Short(r.lead().Name, 40), Answer: r.answer(),
		Input: describeInput(m), Terms: describeTerms(b), Synthetic: synthetic(m),
		Results: runTable(r.Runs, main[:9]...), Risk: runTable(r.Runs, riskColumns(b)...),
		Trading: runTable(r.Runs, append(main[9:], tradingColumns...)...),
		Weights: weightTable(m, b.Optimum.Weights, 30), Notes: r.notes(), Warnings: r.Warnings(),
		Benchmark: b.Settings.Benchmark.Name, Command: shellLine(r.Command), Version: r.Version,
	}
	for _, s := range m.Sources {
		p.Sources = append(p.Sources, pageFile{Name: s.Name, SHA256: s.SHA256, Lines: describeSource(s)})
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

func dataURL(c namedChart, width vg.Length) (string, error) {
	var svg bytes.Buffer
	err := c.SVG(&svg, width)
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()), err
}

func riskColumns(b *portfolio.Backtest) []column {
	when := func(r *portfolio.Run, t int, otherwise string) string {
		if r.Trough < 0 {
			return undefined
		} else if t < 0 {
			return otherwise
		}
		return b.Market.Label(t)
	}
	return []column{
		{"Sortino", func(r *portfolio.Run) string { return fixed(r.Sortino, 2) }},
		{"Calmar", func(r *portfolio.Run) string { return fixed(r.Calmar, 2) }},
		{"drawdown", func(r *portfolio.Run) string { return percent(r.MaxDrawdown, 1) }},
		{"peak", func(r *portfolio.Run) string { return when(r, r.Peak, "start") }},
		{"trough", func(r *portfolio.Run) string { return when(r, r.Trough, undefined) }},
		{"recovery", func(r *portfolio.Run) string { return when(r, r.Recovery, "not yet") }},
	}
}

var tradingColumns = []column{
	{"fees paid", func(r *portfolio.Run) string { return fixed(r.FeesPaid, 4) }},
	{"break-even fee", func(r *portfolio.Run) string { return fee(r.BreakEvenFee) }},
	{"alpha", func(r *portfolio.Run) string { return percent(r.Alpha, 1) }},
	{"beta", func(r *portfolio.Run) string { return fixed(r.Beta, 2) }},
	{"information ratio", func(r *portfolio.Run) string { return fixed(r.InformationRatio, 2) }},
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
