package view

import (
	"math"

	"github.com/bsm-backtest/backtest/portfolio"
)

// figure is a column, and how a run fills it.
type figure struct {
	Column
	cell func(r *portfolio.Run) Cell
}

func runTable(rows []*Row, figures ...figure) Table {
	t := newTable("strategy")
	t.runs = rows
	for _, f := range figures {
		t.Columns = append(t.Columns, f.Column)
	}
	for _, r := range rows {
		cells := []Cell{word(r.Marked())}
		for _, f := range figures {
			cells = append(cells, f.cell(r.Run))
		}
		t.add(cells...)
	}
	return t
}

var (
	wealthFigure = figure{Column{"wealth", "What 1 became, after fees."},
		func(r *portfolio.Run) Cell { return Cell{Wealth(r.LogWealth), r.LogWealth} }}
	cagrFigure = figure{Column{"CAGR", "The compound annual growth rate: the steady return a year that would have ended at the same wealth."},
		func(r *portfolio.Run) Cell { return share(r.CAGR, 1) }}
	volatilityFigure = figure{Column{"vol.", "Volatility: how much the returns swing, as their standard deviation scaled to a year."},
		func(r *portfolio.Run) Cell { return share(r.Volatility, 1) }}
	sharpeFigure = figure{Column{"Sharpe", "The Sharpe ratio: the mean return above the risk-free rate, divided by the volatility. Higher is better."},
		func(r *portfolio.Run) Cell { return plain(r.Sharpe, 2) }}
	drawdownFigure = figure{Column{"drawdown", "The deepest fall of wealth from an earlier peak."},
		func(r *portfolio.Run) Cell { return share(r.MaxDrawdown, 1) }}
	turnoverFigure = figure{Column{"turnover", "How many times a year the holdings were replaced: half of the purchases and sales, as a share of wealth."},
		func(r *portfolio.Run) Cell { return plain(r.Turnover, 2) }}
	sortinoFigure = figure{Column{"Sortino", "Like the Sharpe ratio, but only returns below the risk-free rate count as risk."},
		func(r *portfolio.Run) Cell { return plain(r.Sortino, 2) }}
	calmarFigure = figure{Column{"Calmar", "The CAGR divided by the deepest drawdown."},
		func(r *portfolio.Run) Cell { return plain(r.Calmar, 2) }}
	theoremFigure = figure{Column{"theorem", "The most regret that the strategy can have on any market of this size, by Theorem 4 of Barrier subgradient method."},
		func(r *portfolio.Run) Cell { return plain(r.TheoremBound, 1) }}

	tradingFigures = []figure{
		turnoverFigure,
		{Column{"fees paid", "The sum of the fees, for a starting wealth of 1."},
			func(r *portfolio.Run) Cell { return plain(r.FeesPaid, 4) }},
		{Column{"break-even fee", "The fee at which its lead over the benchmark is gone, when both pay that fee. A row that is not ahead without fees has none."},
			func(r *portfolio.Run) Cell { return Cell{Fee(r.BreakEvenFee), r.BreakEvenFee} }},
		{Column{"alpha", "The return a year beyond what its beta to the benchmark explains."},
			func(r *portfolio.Run) Cell { return share(r.Alpha, 1) }},
		{Column{"beta", "How many percent it tends to move when the benchmark moves by one percent."},
			func(r *portfolio.Run) Cell { return plain(r.Beta, 2) }},
		{Column{"information ratio", "The mean return above the benchmark's, divided by the volatility of that difference."},
			func(r *portfolio.Run) Cell { return plain(r.InformationRatio, 2) }},
	}
)

func (h Head) growthFigure() figure {
	return figure{Column{"growth", "The growth rate: log wealth divided by the years. It is a little below the CAGR."},
		func(r *portfolio.Run) Cell {
			return share(h.Backtest.AnnualGrowth(r.LogWealth, h.Market.Periods()-1), 1)
		}}
}

func (h Head) regretFigure() figure {
	return figure{Column{"regret", "How far it ended behind the best fixed portfolio, in log wealth. 0.10 is about 10% behind, and 0.69 is half the wealth. Below zero it is ahead."},
		func(r *portfolio.Run) Cell { regret, _ := h.Best.Regret(r); return unbounded(regret, 3) }}
}

func (h Head) boundFigure() figure {
	return figure{Column{"bound", "The most that the regret can be. It follows from the row's own returns, so it checks the best fixed portfolio."},
		func(r *portfolio.Run) Cell { _, bound := h.Best.Regret(r); return unbounded(bound, 2) }}
}

// briefFigures are those that a terminal has room for, the least needed last.
func (h Head) briefFigures() []figure {
	return []figure{wealthFigure, cagrFigure, volatilityFigure, sharpeFigure, drawdownFigure, h.regretFigure(), h.boundFigure(), turnoverFigure}
}

func (h Head) riskFigures() []figure {
	when := func(title, meaning, otherwise string, period func(r *portfolio.Run) int) figure {
		return figure{Column{title, meaning}, func(r *portfolio.Run) Cell {
			if r.Trough < 0 {
				return word(Undefined)
			}
			return h.moment(period(r), otherwise)
		}}
	}
	return []figure{
		sortinoFigure, calmarFigure, drawdownFigure,
		when("peak", "When that fall began.", "start", func(r *portfolio.Run) int { return r.Peak }),
		when("trough", "When it was deepest.", Undefined, func(r *portfolio.Run) int { return r.Trough }),
		when("recovery", "When wealth was back at the peak.", "not yet", func(r *portfolio.Run) int { return r.Recovery }),
	}
}

// moment names the end of a period, or gives another word for −1.
func (h Head) moment(t int, otherwise string) Cell {
	if t < 0 {
		return Cell{otherwise, math.NaN()}
	}
	return Cell{h.Market.Label(t), float64(t)}
}
