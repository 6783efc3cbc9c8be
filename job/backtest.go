package job

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

// defaultRows are run if the Spec names none.
var defaultRows = []string{"bsm", "ucrp", "bah", "best-stock", "bcrp"}

// backtest runs the rows, and makes the main report.
func (j *job) backtest(ctx context.Context) (*Result, error) {
	j.input.Checksums = !j.NoReport
	rows, err := j.entries(ctx, defaultRows...)
	if err != nil {
		return nil, err
	}
	for i := range rows {
		rows[i].TryDelay, rows[i].KeepWeights = true, j.weightRows()
	}
	b, err := j.newBacktest(ctx, rows)
	if err != nil {
		return nil, err
	}
	rows, hidden := j.withBestFixed(b, j.withoutSlow(b, rows))
	if j.HideBest {
		hidden = append(hidden, namesOfBest(rows)...)
	}

	report := &reports.Run{Backtest: b, Hidden: hidden, Weights: j.Weights, Command: j.runner.CommandLine, Version: j.runner.Version}
	if err := j.addJudging(ctx, report); err != nil {
		return nil, err
	}
	report.Runs, err = j.runRows(ctx, b, rows)
	if err != nil {
		return nil, err
	}
	report.Holdout, err = b.Holdout(ctx)
	if err != nil {
		return nil, err
	}
	result := &Result{Market: b.Market, Backtest: b, Runs: report.Runs}
	if j.NoReport {
		return j.result(result, report)
	}
	if j.runner.BeforeCurves != nil {
		if err := j.runner.BeforeCurves(report); err != nil {
			return nil, err
		}
	}
	curve := portfolio.CurveSettings{
		Points: j.regretPoints, Tol: j.Tol,
		Progress: func(done, total int) { j.progress("Solving the regret curve", done, total) },
	}
	if err := report.Complete(ctx, curve); err != nil {
		return nil, err
	}
	j.savesReport(result, "index.html")
	return j.result(result, report)
}

// weightRows is how many rows of weights each run keeps.
func (j *job) weightRows() int {
	switch {
	case j.NoReport && j.JSON:
		return 1 // for the contributions
	case j.NoReport:
		return 0
	case j.Weights:
		return math.MaxInt
	}
	return reports.ChartWeights
}

// withBestFixed ends the default list, and that of "all", with best-fixed where it differs
// from bcrp. People are then shown one benchmark, so bcrp is hidden unless it was asked for.
func (j *job) withBestFixed(b *portfolio.Backtest, rows []portfolio.Entry) (_ []portfolio.Entry, hidden []string) {
	banded := j.terms.Band != portfolio.Band{}
	bcrpServes := b.Ideal() && !banded || b.BestFixed == nil
	ownList := len(j.asked()) > 0 && !j.asksFor("all")
	if bcrpServes || ownList {
		return rows, nil
	}
	hasBestFixed := false
	for _, row := range rows {
		if row.Hindsight == portfolio.BCRP && !j.asksFor(row.Name) {
			hidden = append(hidden, row.Name)
		}
		hasBestFixed = hasBestFixed || row.Hindsight == portfolio.BestFixed
	}
	sameWeights := floats.Distance(b.BestFixed.Weights, b.Optimum.Weights, 1) < 1e-9
	waits := slices.ContainsFunc(b.Market.Listings, func(l data.Listing) bool { return l.To-l.From < b.Market.Periods() })
	if differs := banded || waits || !sameWeights; differs && !hasBestFixed {
		rows = append(rows, portfolio.Entry{Name: portfolio.BestFixedName, Hindsight: portfolio.BestFixed, KeepWeights: j.weightRows()})
	}
	return rows, hidden
}

// namesOfBest are those of the best fixed portfolio, which a report on some terms shows unasked, and of its rows.
func namesOfBest(rows []portfolio.Entry) []string {
	names := []string{portfolio.BestFixedName}
	for _, row := range rows {
		if row.Hindsight == portfolio.BestFixed || row.Hindsight == portfolio.BCRP {
			names = append(names, row.Name)
		}
	}
	return names
}

// runRows runs the rows on all cores. One that only "all" asked for, and that refuses the market,
// is left out with a warning.
func (j *job) runRows(ctx context.Context, b *portfolio.Backtest, rows []portfolio.Entry) ([]*portfolio.Run, error) {
	j.watchRuns(b, len(rows))
	runs, refusals := make([]*portfolio.Run, len(rows)), make([]error, len(rows))
	err := parallel.For(len(rows), func(i int) (err error) {
		if rows[i].Role == portfolio.BenchmarkRole {
			runs[i] = b.Benchmark
			return nil
		}
		runs[i], err = b.Run(ctx, rows[i])
		if err != nil && ctx.Err() == nil && j.mayLeaveOut(rows[i], err) {
			refusals[i], err = j.inRow(rows[i].Name, err), nil
		}
		return j.inRow(rows[i].Name, err)
	})
	for _, refusal := range refusals {
		if refusal != nil {
			warn(b.Market, message.New("left out %w", refusal))
		}
	}
	return slices.DeleteFunc(runs, func(r *portfolio.Run) bool { return r == nil }), err
}

// mayLeaveOut reports whether the other rows go on after one has failed.
func (j *job) mayLeaveOut(row portfolio.Entry, err error) bool {
	_, refused := errors.AsType[*portfolio.SettingError](err)
	return j.runner.inStudy || refused && j.askedOnlyByAll(row)
}

const runningStrategies = "Running the strategies"

// watchRuns shows the progress of that many runs.
func (j *job) watchRuns(b *portfolio.Backtest, runs int) {
	if j.benchmarkIsRow {
		runs--
	}
	var done atomic.Int64
	b.Settings.Progress = func(periods int) {
		j.progress(runningStrategies, int(done.Add(int64(periods))), runs*b.Market.Periods())
	}
}
