package section

import (
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// rollingRisk is the volatility and the Sharpe ratio over a moving window.
var rollingRisk = Section{
	Part:  Risk,
	Cards: func(*view.Run) []Card { return []Card{chartCard("rolling-volatility"), chartCard("rolling-sharpe")} },
	Charts: func(c figure.Run) []Chart {
		window, series := "Over the last "+text.Count(c.Details.RollingWindow, "period")+".", c.Details.Series
		return []Chart{
			crossingChart(c, "rolling-volatility", figure.Crossing{
				Title: "Rolling volatility", Note: window, Label: "Volatility (a year)", Short: "Volatility",
				Unit:  chart.Percent,
				Lines: c.Lines(c.Times[1:], func(r *portfolio.Run) []float64 { return series[r].Volatility }),
			}),
			crossingChart(c, "rolling-sharpe", figure.Crossing{
				Title: "Rolling Sharpe ratio", Note: window, Label: "Sharpe ratio (annualised)", Short: "Sharpe ratio",
				Unit:  chart.Number,
				Lines: c.Lines(c.Times[1:], func(r *portfolio.Run) []float64 { return series[r].Sharpe }),
			}),
		}
	},
}
