package analysis

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Result is some runs on one market, with all that the text and the JSON say of them.
type Result struct {
	*Backtest
	// Runs are all that programs get, and Shown those that people do.
	Runs, Shown []*portfolio.Run
	// BenchmarkRow and BestFixedRow are among those shown, and may be among the Runs. Either may be nil.
	BenchmarkRow, BestFixedRow *portfolio.Run
	// Lead is the first shown run that could have been followed. It is nil if none is shown.
	Lead *portfolio.Run
	Luck portfolio.Luck
	// Figures has an entry for each of [Result.All].
	Figures map[*portfolio.Run]*Figures
	// Correlations is nil for a single asset.
	Correlations *Correlations

	// [Result.AddFactors] and [Result.AddEpisodes] fill these. Warnings are about the episodes.

	Factors          *data.Factors
	Episodes         []Episode
	EpisodesAreAsked bool
	Warnings         message.List

	// The rest takes a solver, so [New] leaves it to its caller. Any of it may be nil.

	Holdout *portfolio.Holdout
	Curves  Curves
	Meaning Meaning
}

// New measures some runs of a valid backtest. People are not shown those whose names are hidden.
func New(b *portfolio.Backtest, runs []*portfolio.Run, hidden []string) *Result {
	r := &Result{Backtest: Of(b), Runs: runs, Figures: map[*portfolio.Run]*Figures{}}
	r.chooseShown(hidden)
	r.Lead = r.chooseLead()
	test := b.NewLuckTest()
	for _, run := range runs {
		test.Add(run)
	}
	r.Luck = test.Result()
	for _, run := range r.All() {
		r.Figures[run] = r.measure(b, run)
	}
	r.Correlations = r.correlate(b)
	return r
}

// All is the Runs, and then those that are shown beside them, or that the JSON has beside them.
func (r *Result) All() []*portfolio.Run {
	all := slices.Clone(r.Runs)
	for _, run := range append(slices.Clip(r.Shown), r.BestFixedRow) {
		if run != nil && !slices.Contains(all, run) {
			all = append(all, run)
		}
	}
	return all
}

// chooseShown adds the benchmark after the runs, unless it is one of them. The best fixed portfolio is shown
// if it is on terms other than the paper's: first, or if every row is typed weights last. It may be hidden.
func (r *Result) chooseShown(hidden []string) {
	isBenchmark := func(run *portfolio.Run) bool { return run.IsBenchmark }
	isHidden := func(run *portfolio.Run) bool { return slices.Contains(hidden, run.Name) && !run.IsBenchmark }
	isUntyped := func(run *portfolio.Run) bool { return kind.TraitsOf(run).Typed == nil }
	shown := slices.DeleteFunc(slices.Clone(r.Runs), isHidden)
	if r.Net() {
		r.BestFixedRow = r.BestFixed.Run
		if at := indexOfKind(shown, kind.BestFixed); at >= 0 {
			r.BestFixedRow = shown[at]
			shown = slices.Delete(shown, at, at+1)
		}
	} else if len(shown) == 0 {
		shown = slices.Clone(r.Runs)
	}
	areTyped := len(shown) > 0 && !slices.ContainsFunc(shown, isUntyped)
	showsBest := r.Net() && (!isHidden(r.BestFixedRow) || len(shown) == 0)
	if showsBest && !areTyped {
		shown = slices.Insert(shown, 0, r.BestFixedRow)
	}
	if at := slices.IndexFunc(shown, isBenchmark); at >= 0 {
		r.BenchmarkRow = shown[at]
	} else if r.Net() && r.BestFixedRow.IsBenchmark {
		r.BenchmarkRow = r.BestFixedRow
	} else if r.Benchmark != nil && len(shown) > 0 {
		r.BenchmarkRow, shown = r.Benchmark, append(shown, r.Benchmark)
	}
	if showsBest && areTyped {
		shown = append(shown, r.BestFixedRow)
	}
	r.Shown = shown
}

func (r *Result) chooseLead() *portfolio.Run {
	for _, run := range r.Shown {
		if !run.Hindsight && run.Role != portfolio.BenchmarkRole {
			return run
		}
	}
	switch {
	case len(r.Runs) > 0 && slices.Contains(r.Shown, r.Runs[0]):
		return r.Runs[0]
	case len(r.Shown) > 0:
		return r.Shown[0]
	}
	return nil
}

func indexOfKind(runs []*portfolio.Run, k kind.Kind) int {
	return slices.IndexFunc(runs, func(run *portfolio.Run) bool { return kind.Of(run) == k })
}
