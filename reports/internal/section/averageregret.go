package section

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// averageRegret shows Theorem 4 of Nesterov, "Barrier subgradient method": the regret of the paper's method
// over t periods, divided by t, is at most δ, which falls to zero on every market.
var averageRegret = Section{
	Part:  Growth,
	Cards: func(*view.Run) []Card { return []Card{chartCard("average-regret")} },
	Charts: func(c figure.Run) []Chart {
		if c.Details.Theorem == nil {
			return nil
		}
		return []Chart{{Name: "average-regret", Figure: averageRegretChart(c)}}
	},
}

func averageRegretChart(c figure.Run) *chart.Figure {
	curve := c.Result.Curves.Ideal
	logPeriods := make([]float64, len(curve.Periods))
	for p, t := range curve.Periods {
		logPeriods[p] = math.Log(float64(t + 1))
	}
	// logAverage is undefined where a total is not above zero by more than the optimum's own error.
	logAverage := func(totals []float64) []float64 {
		values := slices.Repeat([]float64{math.NaN()}, len(totals))
		for p, total := range totals {
			if total > max(curve.Gap, 1e-9) {
				values[p] = math.Log(total) - logPeriods[p]
			}
		}
		return values
	}
	lines := c.Lines(logPeriods, func(r *portfolio.Run) []float64 { return logAverage(curve.Regret(r)) })
	bounded := c.StyledOf(c.Details.Bounded)
	theorem := chart.Line{
		Label: "δ of Theorem 4, for " + bounded.Title, Short: "δ (Theorem 4)", X: logPeriods,
		Y: logAverage(c.Details.Theorem), Color: bounded.Color, Dash: chart.Dashed,
	}
	note := "Regret up to each period, divided by the periods so far. It is drawn where it is above zero. " +
		"The theorem keeps that of " + bounded.Title + " below δ on any market."
	if !c.Backtest.Ideal {
		note += " Here the best fixed portfolio has no fees or limits."
	}
	if bounded.FeeDrag > 0 {
		theorem.Label, theorem.Short = theorem.Label+", plus its fees", "δ (Theorem 4) + fees"
	}
	lines = append(lines, theorem)

	x := chart.Axis{Min: logPeriods[0], Max: max(logPeriods[len(logPeriods)-1], logPeriods[0]+math.Ln2)}
	x = x.In(chart.Logarithm, "Periods (log scale)")
	y := figure.ValueAxis(lines, "Regret a period (log scale)", chart.Logarithm)
	x.Short, y.Short = "Periods, t", "Regret / t"
	return chart.Lines("Average regret, and the theorem", note, x, y, lines)
}
