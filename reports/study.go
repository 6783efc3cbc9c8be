package reports

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/page"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Study reports some strategies on several markets and terms, in the tables that papers have.
type Study struct {
	// Runs has each market with each of the same terms, in the order of the markets and then of the terms.
	Runs []StudyRun
	// Rows name the runs' rows that the tables have. The tables end with the best fixed portfolio, which
	// they take from a row of the strategy best-fixed.
	Rows []string
	// Metrics are those of [StudyMetrics] that get tables. The default is wealth.
	Metrics []string
	// Command and Version tell how to repeat the study.
	Command []string
	Version string
}

// StudyRun is one market on some terms.
type StudyRun struct {
	Market string
	Terms  portfolio.Terms
	// Report is the view of a [Run]. It is nil if that could not be made, and Err then says why.
	Report *View
	Err    error
}

// StudyMetrics name the figures of a row that a [Study] can have tables of.
func StudyMetrics() []string { return record.FigureNames() }

// View works out what is said of the study.
func (s *Study) View() (*View, error) {
	var runs []view.StudyRun
	for _, r := range s.Runs {
		runs = append(runs, view.StudyRun{Market: r.Market, Terms: r.Terms, Err: r.Err})
		if r.Report != nil {
			runs[len(runs)-1].Run = r.Report.run
		}
	}
	for _, name := range s.Metrics {
		if !slices.Contains(StudyMetrics(), name) {
			return nil, fmt.Errorf("reports: %s is not among the StudyMetrics", text.Quote(name))
		}
	}
	v, err := view.NewStudy(runs, s.Rows, s.Metrics, record.Figure)
	if err != nil {
		return nil, err
	}
	v.Request = view.Request{Command: s.Command, Version: s.Version}
	out := newView(v, v.Warnings, terminal.Study, record.Study)
	for _, r := range s.Runs {
		if r.Report != nil {
			out.inputs = append(out.inputs, r.Report.inputs...)
		}
	}
	out.page = func(w io.Writer) error { return page.WriteStudy(w, v, figure.StudyFees(v)) }
	out.files = func(asked Output) (outdir.Report, error) { return studyFiles(v, out.page, asked) }
	return out, nil
}

func studyFiles(v *view.Study, writePage func(io.Writer) error, out Output) (outdir.Report, error) {
	result, identity := recorded("study.json", record.Study, v)
	files := []outdir.File{{Name: "study.html", Write: writePage}, result, file("study.csv", record.StudyRows, v)}
	tables := markup.Tables{Tables: v.Tables(out.Style == PaperStyle), Notes: v.Notes}
	if slices.Contains(out.Formats, Markdown) {
		files = append(files, file("study.md", markup.MarkdownTables, tables))
	}
	if slices.Contains(out.Formats, TeX) {
		files = append(files, file("study.tex", markup.TeXTables, tables))
	}
	var charts []section.Chart
	for k, f := range figure.StudyFees(v) {
		charts = append(charts, section.Chart{Name: "study-fees", Figure: f})
		if k > 0 {
			charts[k].Name += fmt.Sprint("-", k+1)
		}
	}
	if len(charts) == 0 && out.Size != (Size{}) {
		return outdir.Report{}, message.Setting("Size").Errorf("a study has a chart only with three fees or more")
	}
	pictures, err := chartFiles(out, charts...)
	return outdir.Report{Kind: outdir.Study, Identity: identity, Files: append(files, pictures...)}, err
}

// Warnings implements [Report].
func (s *Study) Warnings() []string { return warningsOf(s) }

// WriteText implements [Report].
func (s *Study) WriteText(w io.Writer) error { return writeText(w, s) }

// WriteJSON implements [Report].
func (s *Study) WriteJSON(w io.Writer) error { return writeJSON(w, s) }

// Save writes study.html, study.json and study.csv, and with three fees or more the chart study-fees.
func (s *Study) Save(ctx context.Context, out Output) error { return save(ctx, out, s) }
