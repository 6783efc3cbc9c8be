package sweep

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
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
func walkForward(ctx context.Context, b *portfolio.Backtest, trials []Trial, folds []Fold) (*portfolio.Run, error) {
	s := &switcher{folds: folds}
	for k := range folds {
		best := 0
		for i, trial := range trials {
			if trial.atFolds[k] > trials[best].atFolds[k] {
				best = i
			}
		}
		folds[k].Setting = trials[best].Name
		if !slices.ContainsFunc(s.members, func(m member) bool { return m.Name == folds[k].Setting }) {
			entry, err := strategy.Parse(folds[k].Setting)
			if err != nil {
				return nil, err
			}
			s.members = append(s.members, member{Entry: entry})
		}
	}
	run, err := b.Run(ctx, portfolio.Entry{Name: "walk-forward", Strategy: s})
	if err != nil {
		return nil, err
	}
	for k, fold := range folds {
		folds[k].LogGrowth = run.Path[fold.To-1] - run.Path[fold.From-1]
	}
	return run, nil
}

// switcher runs all the chosen settings from the first period, so that each has learnt
// what it would have, and takes its target from the current fold's.
type switcher struct {
	folds   []Fold
	members []member
	periods int
}

type member struct {
	portfolio.Entry
	target []float64
}

func (s *switcher) Start(x []float64, setup portfolio.Setup) error {
	s.periods = 0
	for i := range s.members {
		m := &s.members[i]
		m.target = slices.Clone(x)
		if err := m.Strategy.Start(m.target, setup); err != nil {
			return err
		}
	}
	return nil
}

// Style is that of the settings.
func (s *switcher) Style() portfolio.Style {
	if len(s.members) == 0 {
		return portfolio.Chooses
	}
	if style := portfolio.StyleOf(s.members[0].Strategy); style != portfolio.Holds {
		return style
	}
	return portfolio.Names // a switch is a trade
}

// Signed is true if some setting has a leverage, or borrows or sells short.
func (s *switcher) Signed() bool {
	return slices.ContainsFunc(s.members, func(m member) bool { return m.Leverage != 0 || portfolio.IsSigned(m.Strategy) })
}

// Update is never called, since the switcher is [portfolio.Informed].
func (*switcher) Update(_, _ []float64) {}

func (s *switcher) Observe(x []float64, period portfolio.Period) error {
	s.periods++
	setting := ""
	for _, fold := range s.folds {
		if fold.From <= s.periods {
			setting = fold.Setting
		}
	}
	for _, m := range s.members {
		if err := portfolio.Observe(m.Strategy, m.target, period); err != nil {
			return err
		}
		if m.Name == setting {
			floats.ScaleTo(x, cmp.Or(m.Leverage, 1), m.target)
		}
	}
	return nil
}
