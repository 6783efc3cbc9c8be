package markup

import (
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

func TestNamesStayText(t *testing.T) {
	d := Document{Table: view.Table{
		Columns: []view.Column{{Title: "strategy"}, {Title: "wealth"}, {Title: "CAGR"}},
		Rows:    [][]view.Cell{{{Text: `[a|b](http://c) <i> \input{x} R&D_1`}, {Text: "7.21e16"}, {Text: "-3.5%"}}},
	}}
	var markdown, tex strings.Builder
	expect.NoError(t, Markdown(&markdown, d))
	expect.NoError(t, TeX(&tex, d))
	expect.Contains(t, markdown.String(), "|---|--:|--:|\n"+`| \[a\|b\](http:\//c) \<i\> \\input{x} R\&D\_1 | 7.21e16 | -3.5% |`)
	expect.Contains(t, tex.String(), `{lrr}`,
		`{[}a\textbar{}b](http://c) \textless{}i\textgreater{} \textbackslash{}input\{x\} R\&D\_1 & $7.21\times10^{16}$ & $-$3.5\% \\`)
}
