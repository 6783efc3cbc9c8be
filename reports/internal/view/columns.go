package view

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Metric is a column, and how a run fills it.
type Metric struct {
	Column
	Cell func(r *portfolio.Run) Cell
}

// NewMetric makes a column of a table of runs.
func NewMetric(title, meaning string, cell func(r *portfolio.Run) Cell) Metric {
	return Metric{Column{title, meaning}, cell}
}

// RunTable has a row for each run, and a column for each metric.
func RunTable(rows []*Row, metrics ...Metric) Table {
	t := NewTable("strategy")
	t.runs = rows
	for _, f := range metrics {
		t.Columns = append(t.Columns, f.Column)
	}
	for _, r := range rows {
		cells := []Cell{Word(r.Marked())}
		for _, f := range metrics {
			cells = append(cells, f.Cell(r.Run))
		}
		t.Add(cells...)
	}
	return t
}

// The metrics that several tables have.
var (
	WealthMetric = Metric{Column{"wealth", "What 1 became, after fees."},
		func(r *portfolio.Run) Cell { return Cell{Wealth(r.LogWealth), r.LogWealth} }}
	CAGRMetric = Metric{Column{"CAGR",
		"The compound annual growth rate: the steady return a year that would have ended at the same wealth."},
		func(r *portfolio.Run) Cell { return Share(r.CAGR, 1) }}
	VolatilityMetric = Metric{Column{"vol.",
		"Volatility: how much the returns swing, as their standard deviation scaled to a year."},
		func(r *portfolio.Run) Cell { return Share(r.Volatility, 1) }}
	SharpeMetric = Metric{Column{"Sharpe",
		"The Sharpe ratio: the mean return above the risk-free rate, divided by the volatility. Higher is better."},
		func(r *portfolio.Run) Cell { return Plain(r.Sharpe, 2) }}
	DrawdownMetric = Metric{Column{"drawdown", "The deepest fall of wealth from an earlier peak."},
		func(r *portfolio.Run) Cell { return Share(r.MaxDrawdown, 1) }}
	TurnoverMetric = Metric{Column{"turnover",
		"How many times a year the holdings were replaced: half of the purchases and sales, as a share of wealth."},
		func(r *portfolio.Run) Cell { return Plain(r.Turnover, 2) }}
)

// ReturnMetric is the CAGR, or in a market shorter than a year the return in all.
func (h Head) ReturnMetric() Metric {
	if h.holdsAYear() {
		return CAGRMetric
	}
	return Metric{Column{"return", "The return in all. The data hold less than a year."},
		func(r *portfolio.Run) Cell { return Share(math.Expm1(r.LogWealth), 1) }}
}

// RegretMetric is against the optimum that people are shown.
func (h Head) RegretMetric() Metric {
	return Metric{Column{"regret",
		"How far it ended behind the best fixed portfolio, in log wealth. 0.10 is about 10% behind, " +
			"and 0.69 is half the wealth. Below zero it is ahead."},
		func(r *portfolio.Run) Cell { regret, _ := h.Best.Regret(r); return unbounded(regret, 3) }}
}

// BoundMetric is the bound on that regret.
func (h Head) BoundMetric() Metric {
	return Metric{Column{"bound",
		"The most that the regret can be. It follows from the row's own returns, " +
			"so it checks the best fixed portfolio."},
		func(r *portfolio.Run) Cell { _, bound := h.Best.Regret(r); return unbounded(bound, 2) }}
}

// ShowsBound reports whether some row learns its weights, which is what the bound on regret is a check of.
func (v *Run) ShowsBound() bool {
	return slices.ContainsFunc(v.Rows, func(r *Row) bool {
		_, bound := v.Best.Regret(r.Run)
		return kind.TraitsOf(r.Run).Learns && !math.IsNaN(bound)
	})
}

// Moment names the end of a period, or gives another word for −1.
func (h Head) Moment(t int, otherwise string) Cell {
	if t < 0 {
		return Cell{otherwise, math.NaN()}
	}
	return Cell{h.Market.Label(t), float64(t)}
}
