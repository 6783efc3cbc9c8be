package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// mostAssets is how many assets have their own figures shown.
const mostAssets = 500

// Assets is the table of each asset's own figures, with the best fixed portfolio's first.
func (v *Run) Assets() Table {
	t := Table{Columns: []Column{
		{Title: "asset"}, {"best weight", "Its share of the best fixed portfolio."},
		{"wealth", "What 1 became while it was listed, without fees."}, cagrFigure.Column, volatilityFigure.Column, sharpeFigure.Column, drawdownFigure.Column,
	}}
	m := v.Market
	if hasAbsent(m) {
		t.Columns = append(t.Columns, Column{"first", "The end of its first period."}, Column{"last", "The end of its last period."})
	}
	order := indices.Sorted(len(m.Assets), func(a, b int) int { return cmp.Compare(math.Abs(v.Best.Weights[b]), math.Abs(v.Best.Weights[a])) })
	for _, i := range order[:min(len(order), mostAssets)] {
		own, life, weight := v.Backtest.AssetFigures(i), m.Listings[i], Cell{"", 0}
		if v.Best.Weights[i] != 0 {
			weight = share(v.Best.Weights[i], 2)
		}
		cells := []Cell{
			word(m.Assets[i]), weight, {Wealth(own.LogWealth), own.LogWealth}, share(own.CAGR, 1), share(own.Volatility, 1),
			plain(own.Sharpe, 2), share(own.MaxDrawdown, 1), v.moment(life.From, ""), v.moment(life.To-1, ""),
		}
		t.add(cells[:len(t.Columns)]...)
	}
	return t
}

// mostContributions is how many assets have a row of their own in a table of contributions.
const mostContributions = 12

// Contributions is the table of what each asset added to a row's return and risk, the largest
// first. It has no rows if that is not known.
func (v *Run) Contributions(r *Row) Table {
	all := r.Contributions()
	if all == nil {
		return Table{}
	}
	t := Table{Columns: []Column{
		{Title: "asset"}, {"mean weight", "Its share of wealth, on average over the periods."},
		{"return added", "The part of the CAGR that it brought. The parts sum to the CAGR."},
		{"share of risk", "The share of the variance that it caused. Below zero, it offset the others' swings."},
	}}
	add := func(name string, c portfolio.Contribution) {
		t.add(word(name), share(c.Weight, 1), share(c.Return, 2), share(c.Risk, 1))
	}
	assets, cash := all.Assets, all.Cash
	if v.Market.Cash {
		last := len(assets) - 1
		assets, cash = assets[:last], plus(cash, assets[last])
	}
	var others portfolio.Contribution
	held := byContribution(assets)
	for k, i := range held {
		if c := assets[i]; k < mostContributions || len(held) == mostContributions+1 {
			add(v.Market.Assets[i], c)
		} else {
			others = plus(others, c)
		}
	}
	if len(held) > mostContributions+1 {
		add(text.Count(len(held)-mostContributions, "other"), others)
	}
	if math.Abs(cash.Weight) > 1e-9 {
		add("cash", cash)
	}
	if all.Fees < 0 {
		t.add(word("fees"), word(""), share(all.Fees, 2), word(""))
	}
	return t
}

func plus(a, b portfolio.Contribution) portfolio.Contribution {
	return portfolio.Contribution{Weight: a.Weight + b.Weight, Return: a.Return + b.Return, Risk: a.Risk + b.Risk}
}

// byContribution lists the assets that were ever held, by the size of their part in the return.
func byContribution(all []portfolio.Contribution) []int {
	order := indices.Sorted(len(all), func(a, b int) int { return cmp.Compare(math.Abs(all[b].Return), math.Abs(all[a].Return)) })
	return slices.DeleteFunc(order, func(i int) bool { return all[i].Weight == 0 })
}

// mostCorrelated is how many assets a map of correlations can show, and still be read.
const mostCorrelated = 14

// Correlations are those of some assets' returns.
type Correlations struct {
	Assets []string
	Values [][]float64
	// Note says how the assets were chosen, if they are not all.
	Note string
}

// Correlations is nil for a single asset. Of many, it takes those that weigh most in the lead
// and in the best fixed portfolio.
func (v *Run) Correlations() *Correlations {
	m := v.Market
	count := len(m.Assets)
	if m.Cash {
		count--
	}
	if count < 2 {
		return nil
	}
	weights := slices.Clone(v.Best.Weights)
	if own := v.Lead.Contributions(); own != nil {
		for i, c := range own.Assets {
			weights[i] = math.Abs(weights[i]) + math.Abs(c.Weight)
		}
	}
	shown := indices.Sorted(count, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })[:min(count, mostCorrelated)]
	slices.Sort(shown)
	c := &Correlations{Values: v.Backtest.Correlations(shown)}
	for _, i := range shown {
		c.Assets = append(c.Assets, m.Assets[i])
	}
	if len(shown) < count {
		c.Note = fmt.Sprintf("These are the %d of the %s that weigh most in %s and in the best fixed portfolio.", len(shown), text.Count(count, "asset"), v.Lead.Title)
	}
	return c
}
