package reports

import (
	"context"
	"io"

	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Sweep reports a grid of settings, and how much of its best result is luck.
type Sweep struct {
	Backtest *portfolio.Backtest
	Result   *sweep.Result
}

func (s *Sweep) view() *view.Sweep { return view.NewSweep(s.Backtest, s.Result) }

// Warnings implements [Report].
func (s *Sweep) Warnings() []string { return s.view().Warnings }

// WriteText implements [Report].
func (s *Sweep) WriteText(w io.Writer) error { return terminal.Sweep(w, s.view()) }

// WriteJSON implements [Report].
func (s *Sweep) WriteJSON(w io.Writer) error { return record.Sweep(w, s.view()) }

// Save writes sweep.json, sweep.csv and the chart sweep.
func (s *Sweep) Save(ctx context.Context, out Output) error {
	v := s.view()
	files := []outdir.File{file("sweep.json", record.Sweep, v), file("sweep.csv", record.Trials, v)}
	files = append(files, out.tables("sweep", markup.Document{Table: v.Ranking, Notes: append([]string{v.Input, v.Terms}, v.Verdicts...)})...)
	return out.save(ctx, v.Head, outdir.Report{Kind: outdir.Sweep, Identity: identity(record.Sweep, v), Files: files}, figure.Sweep(v))
}
