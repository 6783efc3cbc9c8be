package section

import (
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// drawdowns are each row's falls from a peak.
var drawdowns = Section{
	Part: Risk,
	Cards: func(v *view.Run) []Card {
		worst := func(r *view.Row) Card {
			return Card{Title: "The worst drawdowns of " + r.Title, Blocks: []Block{worstDrawdowns(v, r)}}
		}
		return []Card{chartCard("drawdown"), {OfRow: worst, Width: Half}}
	},
	Charts: func(c figure.Run) []Chart {
		return []Chart{crossingChart(c, "drawdown", figure.Crossing{
			Title: "Drawdown", Label: "Fall from the highest wealth so far", Short: "Drawdown", Unit: chart.Percent,
			Lines: c.Lines(c.Times, (*portfolio.Run).Drawdowns),
		})}
	},
}

var (
	peakColumn     = view.Column{Title: "peak", Meaning: "When that fall began."}
	troughColumn   = view.Column{Title: "trough", Meaning: "When it was deepest."}
	recoveryColumn = view.Column{Title: "recovery", Meaning: "When wealth was back at the peak."}
)

func worstDrawdowns(v *view.Run, r *view.Row) Block {
	falls := v.Figures(r.Run).Drawdowns
	if len(falls) == 0 {
		return say("It never fell.")
	}
	t := view.Table{Columns: []view.Column{
		peakColumn, {Title: "depth", Meaning: "How far wealth fell from the peak."}, troughColumn, recoveryColumn,
		{Title: "years", Meaning: "From the peak to the recovery, or else to the end of the data."},
	}}
	for _, d := range falls {
		end := d.Recovery
		if end < 0 {
			end = v.Market.Periods() - 1
		}
		t.Add(v.Moment(d.Peak, "start"), view.Share(d.Depth, 1), v.Moment(d.Trough, ""),
			v.Moment(d.Recovery, "not yet"), view.Plain(v.Timeline.Years(d.Peak+1, end+1), 1))
	}
	return table(t)
}
