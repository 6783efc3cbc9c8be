// Package markup lays a table out for other people's documents, with its text escaped.
package markup

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Document is a table, and the sentences that go under it.
type Document struct {
	view.Table
	Notes []string
}

// lines has the header and each row, with their cells escaped and joined.
func (d Document) lines(escape func(string) string, separator string) (lines []string) {
	var cells []string
	for _, c := range d.Columns {
		cells = append(cells, escape(c.Title))
	}
	lines = append(lines, strings.Join(cells, separator))
	for _, row := range d.Rows {
		for k, cell := range row {
			cells[k] = escape(cell.Text)
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return lines
}

// markdownSpecial has what is markup anywhere in a line, or begins a link by itself.
var markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$!#@]|:/|www\\.")

func escapeMarkdown(s string) string {
	return markdownSpecial.ReplaceAllStringFunc(text.Clean(s), func(found string) string {
		last := len(found) - 1
		return found[:last] + `\` + found[last:]
	})
}

// Markdown writes a pipe table.
func Markdown(w io.Writer, d Document) error {
	lines := d.lines(escapeMarkdown, " | ")
	out := fmt.Sprintf("| %s |\n|---|%s\n", lines[0], strings.Repeat("--:|", len(d.Columns)-1))
	for _, line := range lines[1:] {
		out += "| " + line + " |\n"
	}
	_, err := io.WriteString(w, out+"\n"+escapeMarkdown(strings.Join(d.Notes, " "))+"\n")
	return err
}

var (
	texSpecial = strings.NewReplacer(
		`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`, `[`, `{[}`, `*`, `{*}`, "`", `\textasciigrave{}`,
		`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`, `--`, `-{}-`, `–`, `--`, `…`, `\ldots{}`, `≤`, `$\le$`)
	texPower = regexp.MustCompile(`\b(\d\.\d+)e(-?\d+)\b`)
	texMinus = regexp.MustCompile(`(^| )-(\d)`)
)

func escapeTeX(s string) string {
	s = texPower.ReplaceAllString(texSpecial.Replace(text.Clean(s)), `$$$1\times10^{$2}$$`)
	return texMinus.ReplaceAllString(s, `$1$$-$$$2`)
}

// TeX writes a tabular that needs no package, with the notes as comments.
func TeX(w io.Writer, d Document) error {
	lines := d.lines(escapeTeX, " & ")
	out := fmt.Sprintf("\\begin{tabular}{l%s}\n\\hline\n%s \\\\\n\\hline\n", strings.Repeat("r", len(d.Columns)-1), lines[0])
	out += strings.Join(lines[1:], " \\\\\n") + " \\\\\n\\hline\n\\end{tabular}\n"
	for _, line := range text.Wrap(escapeTeX(strings.Join(d.Notes, " ")), 100) {
		out += "% " + line + "\n"
	}
	_, err := io.WriteString(w, out)
	return err
}
