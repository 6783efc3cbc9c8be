package section

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// factors ask how much of each row's return some factors explain.
var factors = Section{Text: factorsText, Part: Results, Cards: factorCards}

// loadingsOnALine is how many loadings fit a terminal.
const loadingsOnALine = 3

func factorsText(v *view.Run) []Block {
	if v.Result.Factors == nil || v.Lead == nil || v.Figures(v.Lead.Run).Factors == nil {
		return nil
	}
	blocks := []Block{say(describeFactors(v)), table(view.RunTable(v.Rows, alphaMetrics(v)...))}
	for some := range slices.Chunk(loadingMetrics(v), loadingsOnALine) {
		blocks = append(blocks, table(view.RunTable(v.Rows, some...)))
	}
	return append(blocks, say(factorNotes(v)...))
}

func factorCards(v *view.Run) []Card {
	if v.Result.Factors == nil {
		return nil
	}
	all := view.RunTable(v.Rows, append(alphaMetrics(v), loadingMetrics(v)...)...)
	return []Card{{
		Title:  "What the factors explain",
		Blocks: []Block{say(describeFactors(v)), table(all), note(factorNotes(v)...)},
	}}
}

func describeFactors(v *view.Run) string {
	f, bill, noun := v.Result.Factors, "the risk-free rate", "period"
	if f.HasBill {
		bill = "the bill's (RF)"
	}
	if unit := timeline.UnitCalled(f.Frequency); unit != timeline.None {
		noun = unit.Noun()
	}
	names := text.List(f.Names)
	if len(f.Names) <= 8 {
		names = text.And(f.Names)
	}
	return fmt.Sprintf("Each row's return above %s was regressed on %s, over the %s that the factors and the run "+
		"both have, from %s to %s.", bill, names, text.Count(len(f.Periods), noun),
		v.Timeline.LabelAfter(f.Periods[0].From), v.Timeline.LabelAfter(f.Periods[len(f.Periods)-1].To))
}

func factorNotes(v *view.Run) []string {
	notes := []string{"Alpha is the return a year that the factors do not explain. Each loading has its t in " +
		"brackets. Within about ±2, chance alone could well give a t. It does not allow for hindsight, or for " +
		"trying many rows."}
	for _, r := range v.Rows {
		if fit := v.Figures(r.Run).Factors; fit != nil && fit.Periods < len(v.Result.Factors.Periods) {
			notes = append(notes, fmt.Sprintf("The figures of %s end with its ruin, after %d of the periods.",
				r.Title, fit.Periods))
		}
	}
	return notes
}

func alphaMetrics(v *view.Run) []view.Metric {
	return []view.Metric{
		factorMetric(v, "alpha", "The return a year that the factors do not explain.",
			func(fit *analysis.FactorFit) view.Cell { return view.Share(fit.Alpha.Value, 1) }),
		factorMetric(v, "t", "The alpha over its standard error.",
			func(fit *analysis.FactorFit) view.Cell { return view.Plain(fit.Alpha.T, 2) }),
		factorMetric(v, "R²", "The share of the variance that the factors explain.",
			func(fit *analysis.FactorFit) view.Cell { return view.Plain(fit.RSquared, 2) }),
	}
}

func loadingMetrics(v *view.Run) (metrics []view.Metric) {
	for k, name := range v.Result.Factors.Names {
		metrics = append(metrics, factorMetric(v, text.Short(name, 16), "The loading on that factor, and its t.",
			func(fit *analysis.FactorFit) view.Cell {
				cell := view.Plain(fit.Loadings[k].Value, 2)
				if t := fit.Loadings[k].T; !math.IsNaN(t) {
					cell.Text += " (" + view.Fixed(t, 1) + ")"
				}
				return cell
			}))
	}
	return metrics
}

func factorMetric(v *view.Run, title, meaning string, cell func(*analysis.FactorFit) view.Cell) view.Metric {
	return view.NewMetric(title, meaning, func(r *portfolio.Run) view.Cell {
		if fit := v.Figures(r).Factors; fit != nil {
			return cell(fit)
		}
		return view.Word(view.Undefined)
	})
}
