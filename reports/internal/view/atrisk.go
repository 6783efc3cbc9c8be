package view

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Yardstick follows the answer with what the best fixed portfolio at the user's risk made. It is empty
// if there is none, and under a plan, whose answer is in money.
func (v *Run) Yardstick() string {
	best := v.Result.Meaning.AtRisk
	if best == nil || v.Plan != nil || v.First == nil {
		return ""
	}
	risk := "the same risk"
	if len(v.contenders()) > 1 || best.For != v.First.Run {
		risk = "the risk of " + v.titleAmongRows(best.For)
	}
	return fmt.Sprintf("At %s, the best fixed portfolio in hindsight made %s.", risk, Wealth(best.LogWealth))
}

// DescribeAtRisk says what the best fixed portfolio at the user's risk made, and what is proved of it.
// The result must have one.
func (v *Run) DescribeAtRisk() string {
	best := v.Result.Meaning.AtRisk
	limit, title := Percent(best.MaxVolatility, 1), v.titleAmongRows(best.For)
	opening := fmt.Sprintf("With a volatility of at most %s, like %s, the", limit, title)
	if own := best.For.Volatility; best.MaxVolatility > own && limit != Percent(own, 1) {
		opening = fmt.Sprintf("With a volatility of at most %s, like the weights of %s held steady, the", limit, title)
	}
	proof := describeProof(best.Optimum, " at that risk, on this run's terms")
	return describeOptimum(v.Market, best.Optimum, opening) + " It is in hindsight too. " + proof
}

// titleAmongRows is a run's title as the rows have it.
func (v *Run) titleAmongRows(r *portfolio.Run) string {
	if at := slices.IndexFunc(v.Rows, func(row *Row) bool { return row.Run == r }); at >= 0 {
		return v.Rows[at].Title
	}
	return v.title(r)
}
