package markup

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Tables are a study's, and the sentences that hold for all of them.
type Tables struct {
	Tables []view.StudyTable
	Notes  []string
}

const boldNote = "The best of the rows that can be followed is in bold."

func (d Tables) notes() string {
	if slices.ContainsFunc(d.Tables, view.StudyTable.HasBest) {
		return strings.Join(append([]string{boldNote}, d.Notes...), " ")
	}
	return strings.Join(d.Notes, " ")
}

// markedLines has the header and each row, with their cells escaped, the best in bold, and joined.
func markedLines(t view.StudyTable, escape func(string) string, bold, separator string) []string {
	lines := Document{Table: view.Table{Columns: t.Columns}}.lines(escape, separator)
	for r, row := range t.Rows {
		cells := make([]string, len(row))
		for c, cell := range row {
			if cells[c] = escape(cell.Text); t.Best[r][c] {
				cells[c] = fmt.Sprintf(bold, cells[c])
			}
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return lines
}

// MarkdownTables writes pipe tables, each under its title.
func MarkdownTables(w io.Writer, d Tables) error {
	var out strings.Builder
	for _, t := range d.Tables {
		lines := markedLines(t, escapeMarkdown, "**%s**", " | ")
		fmt.Fprintf(&out, "%s\n\n| %s |\n|---|%s\n| %s |\n\n", escapeMarkdown(t.Title), lines[0],
			strings.Repeat("--:|", len(t.Columns)-1), strings.Join(lines[1:], " |\n| "))
	}
	_, err := io.WriteString(w, out.String()+escapeMarkdown(d.notes())+"\n")
	return err
}

const texTable = `
\begin{table}[htbp]
\centering
\caption{%s}
\label{tab:study-%d}
\smallskip
\footnotesize
\setlength{\tabcolsep}{3pt}
\begin{tabular}{l%s}
\toprule
%s \\
\midrule
%s \\
\bottomrule
\end{tabular}
\end{table}
`

// TeXTables writes a float for each table, with the rules of the package booktabs. The first has the notes.
func TeXTables(w io.Writer, d Tables) error {
	var out strings.Builder
	out.WriteString(`% These tables need \usepackage{booktabs}.` + "\n")
	for k, t := range d.Tables {
		caption := t.Title
		if k == 0 {
			caption += " " + d.notes()
		}
		lines := markedLines(t, escapeTeX, `\textbf{\boldmath %s}`, " & ")
		fmt.Fprintf(&out, texTable, strings.Join(text.Wrap(escapeTeX(caption), 100), "\n"), k+1,
			strings.Repeat("r", len(t.Columns)-1), lines[0], strings.Join(lines[1:], " \\\\\n"))
	}
	_, err := io.WriteString(w, out.String())
	return err
}
