package reports

import (
	"context"
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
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
	// Chance, NearBest and BestAtRisk are too. [Run.Complete] finds them, the last for the first run
	// that has [portfolio.OwnRole].
	Chance     *portfolio.Chance
	NearBest   *portfolio.NearBest
	BestAtRisk *portfolio.BestAtRisk
	// Factors, if set, are those on which each run is regressed.
	Factors *data.Factors
	// Episodes are by default the benchmark's five deepest falls.
	Episodes []Episode

	// The rest is only for the page and the files.

	// Curve is the paper's optimum of each prefix, and NetCurve that on the backtest's own
	// terms. [Run.Complete] finds them, and the Frontier.
	Curve, NetCurve *portfolio.Curve
	Frontier        *portfolio.Frontier
	// Weights asks for weights.csv, with the weights that each run has kept.
	Weights bool
	// Command and Version tell how to repeat the run.
	Command []string
	Version string
}

// Complete finds whichever of Curve, NetCurve, Frontier, Chance, NearBest and BestAtRisk are nil. They
// are most of a report's work. If Curve is set already, NetCurve gets as many points.
func (r *Run) Complete(ctx context.Context, settings portfolio.CurveSettings) error {
	curves := r.curves()
	err := curves.Solve(ctx, r.Backtest, settings)
	r.Curve, r.NetCurve, r.Frontier = curves.Ideal, curves.Net, curves.Frontier
	if err != nil {
		return err
	}
	meaning := r.meaning()
	err = meaning.Solve(ctx, r.Backtest, r.Runs)
	r.Chance, r.NearBest, r.BestAtRisk = meaning.Chance, meaning.NearBest, meaning.AtRisk
	return err
}

func (r *Run) meaning() analysis.Meaning {
	return analysis.Meaning{Chance: r.Chance, NearBest: r.NearBest, AtRisk: r.BestAtRisk}
}

func (r *Run) curves() analysis.Curves {
	return analysis.Curves{Ideal: r.Curve, Net: r.NetCurve, Frontier: r.Frontier}
}

// View works out what is said of the runs. It solves nothing: the charts and files that need a
// curve or the frontier are left out where those are nil.
func (r *Run) View() (*View, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	b := r.Backtest
	result := analysis.New(b, r.Runs, r.Hidden)
	result.Holdout, result.Curves, result.Meaning = r.Holdout, r.curves(), r.meaning()
	result.AddFactors(b, r.Factors)
	result.AddEpisodes(askedEpisodes(r.Episodes))
	v := view.NewRun(result)
	v.Request = view.Request{Weights: r.Weights, Command: r.Command, Version: r.Version}
	files := newRunFiles(v, func() *analysis.Details { return analysis.NewDetails(b, result) })
	out := newView(v, v.Warnings, terminal.Run, record.Run)
	out.page, out.files, out.inputs = files.writePage, files.list, inputsOf(v.Head)
	return out, nil
}

func (r *Run) check() error {
	if err := r.Backtest.Validate(); err != nil {
		return err
	}
	plan := r.Backtest.SettingsUsed().Plan
	for k, run := range r.Runs {
		if run == nil {
			return fmt.Errorf("reports: run %d is nil", k+1)
		}
		if lacksPlan := plan != nil && run.Money == nil; lacksPlan {
			return fmt.Errorf("reports: the run %s is not of this Backtest, which has a plan", text.Quote(run.Name))
		}
	}
	if r.Factors != nil {
		return analysis.CheckFactors(r.Factors, r.Backtest.Market)
	}
	return nil
}

// Warnings implements [Report].
func (r *Run) Warnings() []string { return warningsOf(r) }

// WriteText implements [Report].
func (r *Run) WriteText(w io.Writer) error { return writeText(w, r) }

// WriteJSON implements [Report].
func (r *Run) WriteJSON(w io.Writer) error { return writeJSON(w, r) }

// Save writes index.html, result.json, the CSV files and the charts. It finds the curves and the
// frontier, if [Run.Complete] has not.
func (r *Run) Save(ctx context.Context, out Output) error {
	complete := *r
	if err := complete.Complete(ctx, portfolio.CurveSettings{}); err != nil {
		return err
	}
	return save(ctx, out, &complete)
}
