package sweep

import (
	"context"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Fold is a stretch of the walk-forward test: the periods From ≤ t < To.
type Fold struct {
	From, To int
	// Setting had made most before the fold.
	Setting string
	// LogGrowth is what trading it in the fold earned, after fees.
	LogGrowth float64
}

// divide cuts the periods into equal parts, of which all but the first are folds.
func divide(periods, count int) []Fold {
	folds := make([]Fold, min(count, periods-1))
	for k := range folds {
		folds[k] = Fold{From: (k + 1) * periods / (len(folds) + 1), To: (k + 2) * periods / (len(folds) + 1)}
	}
	return folds
}

// walkForward fills in the folds and trades them.
func walkForward(
	ctx context.Context, b *portfolio.Backtest, grid Grid, trials []Trial, folds []Fold,
) (*portfolio.Run, error) {
	first, err := grid.entry(trials[0].Values)
	if err != nil {
		return nil, err
	}
	s := &switcher{stages: []portfolio.Entry{equalWeightsLike(first)}, from: []int{0}}
	last := trials[0]
	for k := range folds {
		best := trials[0]
		for _, trial := range trials {
			if trial.atFolds[k] > best.atFolds[k] {
				best = trial
			}
		}
		if folds[k].Setting = best.Name; k > 0 && best.Name == last.Name {
			continue
		}
		entry, err := grid.entry(best.Values)
		if err != nil {
			return nil, err
		}
		s.stages, s.from, last = append(s.stages, entry), append(s.from, folds[k].From), best
	}
	run, err := b.Run(ctx, portfolio.Entry{Name: "walk-forward", Strategy: s, Terms: &last.Terms})
	if err != nil {
		return nil, err
	}
	for k, fold := range folds {
		folds[k].LogGrowth = run.Path[fold.To-1] - run.Path[fold.From-1]
	}
	return run, nil
}

// equalWeightsLike holds equal weights of the assets that a setting could hold, on its terms.
func equalWeightsLike(setting portfolio.Entry) portfolio.Entry {
	equal := equalWeights{portfolio.StyleOf(setting.Strategy)}
	if equal.style == portfolio.Holds {
		equal.style = portfolio.Names
	}
	entry := portfolio.Entry{Name: "equal weights", Strategy: equal}
	if setting.Modifiers != nil {
		entry.Modifiers = new(*setting.Modifiers)
		entry.Modifiers.Volatility = 0
	}
	return entry
}

type equalWeights struct{ style portfolio.Style }

func (equalWeights) Start([]float64, portfolio.Setup) error { return nil }

func (equalWeights) Update(_, _ []float64) {}

func (e equalWeights) Style() portfolio.Style { return e.style }

// switcher follows one setting after another.
type switcher struct {
	stages []portfolio.Entry
	from   []int
}

// Stages lets a backtest run them. It calls neither Start nor Update.
func (s *switcher) Stages() ([]portfolio.Entry, []int) { return s.stages, s.from }

func (*switcher) Start([]float64, portfolio.Setup) error { return nil }

func (*switcher) Update(_, _ []float64) {}

// Traits say whether the settings' weights depend on the time since the start.
func (s *switcher) Traits() kind.Traits {
	return kind.Traits{Ages: kind.TraitsOf(s.stages[len(s.stages)-1].Strategy).Ages}
}
