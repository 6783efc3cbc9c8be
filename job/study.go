package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

func (r *request) studyParsers() parsers {
	return parsers{
		&r.Fees:       func(written string) error { return new(termsRequest).parseFee(written) },
		&r.Rebalances: func(written string) error { return new(termsRequest).parseRebalance(written) },
		&r.Delays:     value.Delay(new(int)),
		&r.Metrics:    r.parseMetrics,
	}
}

func (r *request) parseMetrics(list string) error {
	known := reports.StudyMetrics()
	for name := range strings.SplitSeq(list, ",") {
		name = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_")
		if !slices.Contains(known, name) {
			return unknownMetric(name, known)
		}
		if !slices.Contains(r.metrics, name) {
			r.metrics = append(r.metrics, name)
		}
	}
	return nil
}

func unknownMetric(name string, known []string) error {
	const wanted = "want a column of study.csv, such as wealth, cagr, sharpe, max_drawdown or turnover"
	if nearest, found := text.Nearest(name, known); found {
		return fmt.Errorf("%s; did you mean %s?", wanted, nearest)
	}
	return errors.New(wanted)
}

// checkLists refuses several fees, schedules or delays for a command that runs only one.
func (r *request) checkLists() error {
	for _, list := range []struct {
		of     field
		values []string
	}{{"Fee", r.Fees}, {"Rebalance", r.Rebalances}, {"Delay", r.Delays}} {
		if len(list.values) > 0 && r.Command != Study {
			return specErrorf(list.of, "several values of %s go with the command study", list.of)
		}
	}
	return nil
}

// combination is one fee, schedule and delay: the Spec that has them, and what they mean.
type combination struct {
	spec  Spec
	terms portfolio.Terms
}

// combinations are in the order of the fees, then the schedules, then the delays, each once.
func (j *job) combinations() (all []combination, _ error) {
	orOne := func(list []string, one string) []string {
		if len(list) == 0 {
			return []string{one}
		}
		return list
	}
	spec := j.specOfRuns()
	for _, spec.Fee = range orOne(j.Fees, j.Fee) {
		for _, spec.Rebalance = range orOne(j.Rebalances, j.Rebalance) {
			for _, delay := range orOne(j.Delays, strconv.Itoa(j.Delay)) {
				if err := spec.Set("delay", delay); err != nil {
					return nil, err
				}
				parsed, err := parse(spec)
				if err != nil {
					return nil, err
				}
				c := combination{spec, parsed.usualTerms()}
				if !slices.ContainsFunc(all, func(other combination) bool { return other.terms == c.terms }) {
					all = append(all, c)
				}
			}
		}
	}
	return all, nil
}

// specOfRuns is what the runs of a study share. Each has a row for the best fixed portfolio.
func (j *job) specOfRuns() Spec {
	spec := j.Spec
	spec.Command, spec.Fees, spec.Rebalances, spec.Delays = Backtest, nil, nil, nil
	spec.NoReport, spec.JSON = true, j.JSON || !j.NoReport
	if len(j.listed()) == 0 {
		spec.Strategies = defaultRows
	}
	spec.Strategies = append(slices.Clip(spec.Strategies), portfolio.BestFixedName)
	return spec
}

// studyRows names the rows of the tables, but for the best fixed portfolio, which they have anyway. A row
// may name assets, so it is enough that the rows suit one of the markets.
func (j *job) studyRows(ctx context.Context, markets []*studyMarket, spec Spec) (names []string, first error) {
	spec.Strategies = j.Strategies
	for _, m := range markets {
		request, err := parse(m.specFor(spec))
		if err != nil {
			return nil, err
		}
		probe := &job{request: request, runner: j.runner}
		probe.runner.Load, probe.input.Stdin = m.load, j.runner.Stdin
		entries, err := probe.entries(ctx, defaultRows...)
		if err != nil {
			first = cmp.Or(first, err)
			continue
		}
		for _, entry := range entries {
			isOptimum := entry.Hindsight == portfolio.BCRP || entry.Hindsight == portfolio.BestFixed
			if !isOptimum || entry.Role != portfolio.DefaultRole {
				names = append(names, entry.Name)
			}
		}
		return names, nil
	}
	return nil, first
}

// leaveOut warns that a row of a study does not suit this market.
func (j *job) leaveOut(ctx context.Context, why error) {
	if m, err := j.readMarket(ctx); err == nil { // or else that error ends the run
		warn(m, message.New("left out %s: %w", message.PlaceOf(why).RowName, why))
	}
}

// study runs the rows on each market with each combination of terms, on all cores.
func (j *job) study(ctx context.Context) (*Result, error) {
	combinations, err := j.combinations()
	if err != nil {
		return nil, err
	}
	markets, err := j.studyMarkets()
	if err != nil {
		return nil, err
	}
	rows, err := j.studyRows(ctx, markets, combinations[0].spec)
	if err != nil {
		return nil, err
	}
	report := &reports.Study{
		Rows: rows, Metrics: j.metrics, Runs: make([]reports.StudyRun, len(markets)*len(combinations)),
		Command: j.runner.CommandLine, Version: j.runner.Version,
	}
	result := &Result{Parts: make([]*Result, len(report.Runs))}
	progress := j.watchStudy(len(report.Runs))
	err = parallel.For(len(report.Runs), func(k int) error {
		market, c := markets[k/len(combinations)], combinations[k%len(combinations)]
		part, err := j.runOn(ctx, market, c.spec, func(share float64) { progress(k, share) })
		progress(k, 1)
		report.Runs[k], result.Parts[k] = reports.StudyRun{Market: market.name, Terms: c.terms, Err: err}, part
		if part != nil {
			report.Runs[k].Report = part.Report
		}
		if err != nil && market.isUnreadable() {
			return err
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(result.Parts, func(part *Result) bool { return part != nil }) {
		return nil, report.Runs[0].Err
	}
	j.savesReport(result, "study.html")
	return j.result(result, report)
}

// runOn makes one run of a study. It tells progress what share of its strategies' work is done.
func (j *job) runOn(ctx context.Context, m *studyMarket, spec Spec, progress func(share float64)) (*Result, error) {
	runner := j.runner
	runner.inStudy, runner.Load, runner.ProgramErrors = true, m.load, j.programErrors
	runner.Progress = func(task string, done, total int) {
		if task == runningStrategies && total > 0 {
			progress(min(1, float64(done)/float64(total)))
		}
	}
	return runner.Run(ctx, m.specFor(spec))
}

// watchStudy returns the function that is told how far each of so many runs has come.
func (j *job) watchStudy(runs int) func(run int, share float64) {
	const steps = 1000
	var all atomic.Int64
	each := make([]atomic.Int64, runs)
	task := "Making " + text.Count(runs, "run")
	j.progress(task, 0, steps*runs)
	return func(run int, share float64) {
		done := int64(steps * share)
		j.progress(task, int(all.Add(done-each[run].Swap(done))), steps*runs)
	}
}
