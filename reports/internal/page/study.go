package page

import (
	_ "embed"
	"html/template"
	"io"
	"strings"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/shell"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

//go:embed study.html
var studyTemplate string

// studyStyle adds to the style sheet of the main report.
const studyStyle = `
.figure svg { display: block; width: 100%; max-width: 62rem; height: auto; margin: auto; }
caption { text-align: left; font-weight: 600; padding-bottom: .3rem; }
`

// studyPage is what a study's template shows.
type studyPage struct {
	*view.Study
	Figures  []template.HTML
	Inputs   []studyInput
	Warnings []string
	Command  string
	Policy   template.HTMLAttr
	Style    template.CSS
}

// studyInput is how a market was read.
type studyInput struct {
	Name, Words string
	Sources     []view.Source
}

// WriteStudy writes the page of a study, given its charts. It has no script.
func WriteStudy(w io.Writer, v *view.Study, figures []*chart.Figure) error {
	css := strings.ReplaceAll(style+studyStyle, "\r", "")
	p := studyPage{
		Study: v, Warnings: v.Warnings.Strings(message.NamingOf(w)), Command: shell.Users().Line(v.Request.Command),
		Style: template.CSS(css),
		Policy: template.HTMLAttr(`content="default-src 'none'; img-src data:; base-uri 'none'; ` +
			`form-action 'none'; style-src ` + hash(css) + `"`),
	}
	for _, f := range figures {
		element, err := f.Element()
		if err != nil {
			return err
		}
		p.Figures = append(p.Figures, template.HTML(element))
	}
	for market, name := range v.Markets {
		run, words := v.MarketInput(market)
		in := studyInput{Name: name, Words: words}
		if run != nil {
			in.Sources = view.Sources(run.Market, run.Others...)
		}
		p.Inputs = append(p.Inputs, in)
	}
	t, err := template.New("study").Funcs(template.FuncMap{"clean": text.Clean}).Parse(studyTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
