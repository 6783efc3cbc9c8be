package section

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// regret sets each row against the best fixed portfolio up to each date.
var regret = Section{
	Part:  Growth,
	Cards: func(*view.Run) []Card { return []Card{chartCard("growth-rate"), chartCard("regret")} },
	Charts: func(c figure.Run) []Chart {
		if c.Result.Curve() == nil {
			return nil
		}
		return []Chart{
			{Name: "growth-rate", Figure: growthRateChart(c), Live: true},
			{Name: "regret", Figure: regretChart(c), Live: true},
		}
	},
	CSV: func(v *view.Run) (files []CSV) {
		if v.Result.Curves.Ideal != nil {
			files = append(files, CSV{"regret.csv", record.Regret})
		}
		if v.Result.NetCurve() != nil {
			files = append(files, CSV{"net-regret.csv", record.NetRegret})
		}
		return files
	},
}

// curveTimes are the ends of the prefixes that were solved.
func curveTimes(c figure.Run) (times []float64) {
	for _, t := range c.Result.Curve().Periods {
		times = append(times, c.Times[t+1])
	}
	return times
}

func growthRateChart(c figure.Run) *chart.Figure {
	lines := c.Lines(c.Times[1:], func(r *portfolio.Run) []float64 {
		rates := make([]float64, len(r.Path))
		for t, logWealth := range r.Path {
			rates[t] = c.Backtest.AnnualGrowth(logWealth, t)
		}
		return rates
	})
	best := chart.Line{
		Label: "best fixed portfolio to date (hindsight)", Short: "BCRP to date",
		X: curveTimes(c), Color: chart.Grey, Dash: chart.Dashed,
	}
	for p, t := range c.Result.Curve().Periods {
		best.Y = append(best.Y, c.Backtest.AnnualGrowth(c.Result.Curve().LogWealth[p], t))
	}

	// A rate over a few periods is noise, and the best to date starts far above the rest.
	periods, note := len(c.Times)-1, "Log wealth so far, divided by the years so far."
	for k := range lines {
		lines[k].Settles = &c.Times[periods/10]
	}
	best.Settles = &c.Times[periods/3]
	lines = append(lines, best)
	if periods >= 100 {
		lines = chart.From(lines, c.Times[periods/40+1])
		note += " The first " + text.Count(periods/40, "period") + " are not drawn, " +
			"and early swings may leave the axis."
	}
	y := figure.ValueAxis(lines, "Growth rate (log wealth a year)", chart.Percent)
	y.Short = "Annual growth rate"
	return chart.Lines("Running growth rate", note, c.X, y, lines)
}

func regretChart(c figure.Run) *chart.Figure {
	times := slices.Concat(c.Times[:1], curveTimes(c))
	lines := c.Lines(times, func(r *portfolio.Run) []float64 { return c.Result.Curve().Regret(r) })
	r, terms := c.StyledOf(c.Details.Bounded), ""
	bound := figure.Through(c.Times, r.Bounds)
	if c.Best.Net {
		bound, terms = figure.Through(times, c.Details.NetBounds), ", on the same terms"
	}
	bound.Label, bound.Short = "bound for "+r.Title+", found from the run", r.FieldName+"'s bound, from the run"
	bound.Color, bound.Dash = r.Color, chart.Dotted
	if !math.IsNaN(bound.Y[len(bound.Y)-1]) {
		lines = append(lines, bound)
	}
	note := "How far each strategy is behind the best fixed portfolio up to that date" + terms + ". " +
		"Below zero it is ahead."
	band := chanceBand(c)
	withBand := append(slices.Clip(lines), chart.Line{X: band.X, Y: band.High})
	y := figure.ValueAxis(withBand, "Regret (log wealth)", chart.Number)
	f := chart.Lines("Regret", note, c.X, y, lines)
	if band.X != nil {
		f.Shade(band)
		f.Abbreviate(band.Name, "UCRP by chance, 5% to 95%")
	}
	return f
}
