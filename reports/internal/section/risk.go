package section

import (
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// risk is each row's bad periods and years, and how closely it follows the benchmark.
var risk = Section{Part: Risk, Cards: riskCards}

func riskCards(v *view.Run) []Card {
	share := func(title, meaning string, decimals int, figure func(analysis.Risk) float64) view.Metric {
		return view.NewMetric(title, meaning,
			func(r *portfolio.Run) view.Cell { return view.Share(figure(v.Figures(r).Risk), decimals) })
	}
	plain := func(title, meaning string, figure func(analysis.Risk) float64) view.Metric {
		return view.NewMetric(title, meaning,
			func(r *portfolio.Run) view.Cell { return view.Plain(figure(v.Figures(r).Risk), 2) })
	}
	period := periodNoun(v.Timeline)
	alone := view.RunTable(v.Rows,
		share("VaR 95%, one "+period, "Value at risk: one period in twenty had this return, or a worse one.",
			2, func(r analysis.Risk) float64 { return r.ValueAtRisk }),
		share("CVaR 95%, one "+period, "Conditional value at risk: the mean return of those periods.",
			2, func(r analysis.Risk) float64 { return r.ConditionalValueAtRisk }),
		share("ulcer index", "How far wealth usually stood below its peak: the root of the drawdown's mean square.",
			1, func(r analysis.Risk) float64 { return r.UlcerIndex }),
		plain("skewness", "Below zero, the largest moves were losses. Above zero, they were gains.",
			func(r analysis.Risk) float64 { return r.Skewness }),
		plain("excess kurtosis", "Above zero, extreme returns came more often than in a normal distribution.",
			func(r analysis.Risk) float64 { return r.ExcessKurtosis }),
		share("best year", "The highest return of a whole calendar year.",
			1, func(r analysis.Risk) float64 { return r.BestYear }),
		share("worst year", "The lowest return of a whole calendar year.",
			1, func(r analysis.Risk) float64 { return r.WorstYear }))
	cards := []Card{{Title: "The bad " + period + "s, and the extremes", Blocks: []Block{glossedTable(alone)}}}
	if v.Backtest.Benchmark == nil {
		return cards
	}
	against := view.RunTable(v.Rows,
		share("tracking error", "The volatility of its return less the benchmark's.",
			1, func(r analysis.Risk) float64 { return r.TrackingError }),
		share("up capture", "Its return in the periods in which the benchmark rose, as a share of the benchmark's.",
			0, func(r analysis.Risk) float64 { return r.UpCapture }),
		share("down capture", "The same where the benchmark fell. Lower is better.",
			0, func(r analysis.Risk) float64 { return r.DownCapture }),
		plain("t of alpha", "The alpha over its standard error. Within about ±2, chance alone could well give it.",
			func(r analysis.Risk) float64 { return r.AlphaT }))
	return append(cards, Card{
		Title:  "How closely each row follows " + v.BenchmarkTitle(),
		Blocks: []Block{glossedTable(against), note(v.ComparisonNote())},
	})
}

// periodNoun is "day", "week" and so on if the periods are those, and else "period".
func periodNoun(l *timeline.Timeline) string {
	if unit := timeline.UnitCalled(l.Frequency()); unit != timeline.None {
		return unit.Noun()
	}
	return "period"
}
