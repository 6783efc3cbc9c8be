package section

import (
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// wealth is what 1 became over time. Without a plan, the page opens with its chart.
var wealth = Section{
	Part: Growth,
	Cards: func(v *view.Run) []Card {
		if v.Plan == nil {
			return nil
		}
		return []Card{chartCard("wealth")}
	},
	Charts: func(c figure.Run) []Chart { return []Chart{{Name: "wealth", Figure: wealthChart(c), Live: true}} },
	CSV:    func(*view.Run) []CSV { return []CSV{{"wealth.csv", record.Paths}} },
}

func wealthChart(c figure.Run) *chart.Figure {
	lines := c.Lines(c.Times, func(r *portfolio.Run) []float64 { return r.Path })
	return chart.Lines("Wealth", c.Terms, c.X, figure.WealthAxis(lines), lines)
}
