package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

// FactorFit is the regression of a run's return above the bill's on some factors.
type FactorFit struct {
	// Periods counts those of the factors that were used, up to any ruin. Span is from the first to the last.
	Periods int
	Span    timeline.Span
	// Alpha is the intercept, scaled to a year.
	Alpha    Estimate
	Loadings []Estimate
	RSquared float64
}

const factorsSetting message.Setting = "Factors"

// mostExplained is the share of a factor's variance past which it only repeats others, but for rounding.
const mostExplained = 1 - 1e-5

// CheckFactors returns an error unless the runs of a market can be regressed on the factors.
func CheckFactors(f *data.Factors, m *data.Market) error {
	fits := func(p data.FactorPeriod) bool {
		return 0 <= p.From && p.From < p.To && p.To <= m.Periods() && len(p.Returns) == len(f.Names)
	}
	if len(f.Names) == 0 || slices.ContainsFunc(f.Periods, func(p data.FactorPeriod) bool { return !fits(p) }) {
		return factorsSetting.Errorf("the factors are not of this market")
	}
	if least := len(f.Names) + 2; len(f.Periods) < least {
		return factorsSetting.Errorf("the factors and the run have %s in common, and a regression on %s needs "+
			"at least %d; give files that cover the same dates",
			text.Count(len(f.Periods), "whole period"), text.Count(len(f.Names), "factor"), least)
	}
	columns := columnsOf(f.Periods, len(f.Names))
	for k, name := range f.Names {
		if floats.Max(columns[k])-floats.Min(columns[k]) < rounding {
			return factorsSetting.Errorf("%s is the same in every period, so it cannot be told from the alpha; "+
				"leave it out", text.Quote(name))
		}
		if k > 0 && !(regress(columns[k], columns[:k]...).RSquared < mostExplained) {
			return factorsSetting.Errorf("%s only repeats what is in %s, so their loadings cannot be told apart; "+
				"give each factor once", text.Quote(name), text.List(f.Names[:k]))
		}
	}
	return nil
}

func columnsOf(periods []data.FactorPeriod, factors int) [][]float64 {
	columns := make([][]float64, factors)
	for _, p := range periods {
		for k, r := range p.Returns {
			columns[k] = append(columns[k], r)
		}
	}
	return columns
}

// AddFactors regresses each run on factors that [CheckFactors] has passed. With nil it does nothing.
func (r *Result) AddFactors(b *portfolio.Backtest, f *data.Factors) {
	r.Factors = f
	for run, figures := range r.Figures {
		if f != nil && len(run.Path) == r.Market.Periods() {
			figures.Factors = fitFactors(b, run, f)
		}
	}
}

func fitFactors(b *portfolio.Backtest, run *portfolio.Run, f *data.Factors) *FactorFit {
	var used []data.FactorPeriod
	var aboveBill []float64
	excess := b.Excess(run)
	for _, p := range f.Periods {
		if p.From >= lifeOf(run) {
			break
		}
		billGrowth := 1 + p.Bill
		if !f.HasBill {
			billGrowth = 1
			for t := p.From; t < p.To; t++ {
				billGrowth *= 1 + run.Returns[t] - excess[t]
			}
		}
		growth := math.Exp(logGrowth(run, timeline.Span{From: p.From, To: p.To}))
		used, aboveBill = append(used, p), append(aboveBill, growth-billGrowth)
	}
	found := regress(aboveBill, columnsOf(used, len(f.Names))...)
	fit := &FactorFit{Periods: len(used), Alpha: found.Intercept, Loadings: found.Slopes, RSquared: found.RSquared}
	fit.Alpha.Value *= f.PeriodsPerYear
	if used != nil {
		fit.Span = timeline.Span{From: used[0].From, To: used[len(used)-1].To}
	}
	return fit
}
