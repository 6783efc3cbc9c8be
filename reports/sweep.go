package reports

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Sweep reports a grid of settings, and how much of its best result is luck.
type Sweep struct {
	Backtest *portfolio.Backtest
	Result   *sweep.Result
}

// View works out what is said of the sweep.
func (s *Sweep) View() (*View, error) {
	if err := s.Backtest.Validate(); err != nil {
		return nil, err
	}
	if s.Result == nil || len(s.Result.Trials) == 0 || s.Result.WalkForward == nil {
		return nil, errors.New("reports: the sweep has no Result; make one with sweep.Run")
	}
	v := view.NewSweep(analysis.Of(s.Backtest), s.Result)
	v.WalkForward = analysis.HistoryOf(s.Backtest, s.Result.WalkForward)
	out := newView(v, v.Warnings, terminal.Sweep, record.Sweep)
	out.inputs = inputsOf(v.Head)
	out.files = func(asked Output) (outdir.Report, error) {
		drawn := []section.Chart{{Name: "sweep", Figure: figure.Sweep(v)}}
		if ofPlan := v.PlanFigure(); ofPlan != nil {
			drawn = append(drawn, section.Chart{Name: "sweep-plan", Figure: figure.SweepPlan(v, ofPlan)})
		}
		charts, err := chartFiles(asked, drawn...)
		table := markup.Document{Table: v.Ranking, Notes: append([]string{v.Input, v.Terms}, v.Verdicts...)}
		files := slices.Concat(
			[]outdir.File{file("sweep.csv", record.Trials, v), file("sweep.json", record.Sweep, v)},
			tableFiles(asked.Formats, "sweep", table),
			charts,
		)
		return outdir.Report{Kind: outdir.Sweep, Identity: identity(record.Sweep, v), Files: files}, err
	}
	return out, nil
}

// Warnings implements [Report].
func (s *Sweep) Warnings() []string { return warningsOf(s) }

// WriteText implements [Report].
func (s *Sweep) WriteText(w io.Writer) error { return writeText(w, s) }

// WriteJSON implements [Report].
func (s *Sweep) WriteJSON(w io.Writer) error { return writeJSON(w, s) }

// Save writes sweep.csv, sweep.json and the chart sweep, and with a plan sweep-plan.
func (s *Sweep) Save(ctx context.Context, out Output) error { return save(ctx, out, s) }
