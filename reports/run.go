package reports

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/page"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// ChartWeights is the KeepWeights that the weights chart needs of the first strategy.
const ChartWeights = figure.ChartWeights

// Run is the main report: some strategies on one market.
type Run struct {
	Backtest *portfolio.Backtest
	// Runs has at least one run. The page and the charts lead with the first that is not
	// in hindsight.
	Runs []*portfolio.Run
	// Hidden names runs that only programs get: no table or chart shows them.
	Hidden []string
	// Holdout, if set, is told beside the best fixed portfolio.
	Holdout *portfolio.Holdout

	// The rest is for Save alone.

	// Curve is the paper's optimum of each prefix.
	Curve *portfolio.Curve
	// NetCurve is the optimum of each prefix on the backtest's own terms. If it is nil, Save
	// finds it at as many points as Curve has.
	NetCurve *portfolio.Curve
	// Weights asks for weights.csv, with the weights that each run has kept.
	Weights bool
	// Command and Version tell how to repeat the run.
	Command []string
	Version string
}

func (r *Run) view() *view.Run {
	v := view.NewRun(r.Backtest, r.Runs, r.Hidden)
	v.Holdout = r.Holdout
	return v
}

// Warnings implements [Report].
func (r *Run) Warnings() []string { return r.view().Warnings }

// WriteText implements [Report].
func (r *Run) WriteText(w io.Writer) error { return terminal.Run(w, r.view()) }

// WriteJSON implements [Report].
func (r *Run) WriteJSON(w io.Writer) error { return record.Run(w, r.view()) }

// Save writes index.html, result.json, summary.csv, wealth.csv, regret.csv, net-regret.csv
// and the charts; with a plan also balance.csv, and with a horizon starts.csv.
func (r *Run) Save(ctx context.Context, out Output) error {
	v, err := r.fullView(ctx)
	if err != nil {
		return err
	}
	charts := figure.Run(v)
	files := []outdir.File{
		{Name: "index.html", Write: func(w io.Writer) error { return page.Write(w, v, charts, r.Command, r.Version) }},
		file("result.json", record.Run, v), file("summary.csv", record.Summary, v),
		file("wealth.csv", record.Wealth, v), file("regret.csv", record.Regret, v),
	}
	files = append(files, out.tables("results", markup.Document{Table: v.Results(), Notes: slices.Concat([]string{v.Input, v.Terms, v.Verdict}, v.Notes)})...)
	if v.Net != nil {
		files = append(files, file("net-regret.csv", record.NetRegret, v))
	}
	if v.Plan != nil {
		files = append(files, file("balance.csv", record.Balance, v))
	}
	if v.Lead.Replays != nil {
		files = append(files, file("starts.csv", record.Starts, v))
	}
	if r.Weights {
		files = append(files, file("weights.csv", record.Weights, v))
	}
	result := fmt.Sprintf("%s-%d", identity(record.Run, v), len(r.Curve.Periods))
	return out.save(ctx, v.Head, outdir.Report{Kind: outdir.Run, Identity: result, Files: files}, charts.Files...)
}

// fullView adds what only the files show.
func (r *Run) fullView(ctx context.Context) (v *view.Run, err error) {
	if r.Curve == nil || len(r.Runs) == 0 {
		return nil, errors.New("reports: saving needs a Curve and at least one run")
	}
	b := r.Backtest
	v = r.view()
	switch v.Ideal, v.Net = r.Curve, r.NetCurve; {
	case b.Ideal():
		v.Net = r.Curve
	case v.Net == nil:
		if v.Net, err = b.BestFixedSoFar(ctx, portfolio.CurveSettings{Points: len(r.Curve.Periods)}); err != nil {
			return nil, err
		}
	}
	v.Frontier, err = b.Frontier(ctx)
	return v, err
}
