package section

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// account is the money in each row that is the record of a real account.
var account = Section{
	Text: accountBlocks,
	Part: Results,
	Cards: func(v *view.Run) []Card {
		if blocks := accountBlocks(v); blocks != nil {
			return []Card{{Title: "Your own account", Blocks: blocks}}
		}
		return nil
	},
}

func accountBlocks(v *view.Run) []Block {
	rows := slices.DeleteFunc(slices.Clone(v.Rows), func(r *view.Row) bool { return r.Account == nil })
	if len(rows) == 0 {
		return nil
	}
	var sentences []string
	for _, r := range rows {
		sentences = append(sentences, describeAccount(v, r))
	}
	money := func(title, meaning string, sum func(a *portfolio.Account) float64) view.Metric {
		return view.NewMetric(title, meaning, func(r *portfolio.Run) view.Cell {
			return view.Cell{Text: view.Money(sum(r.Account)), Value: sum(r.Account)}
		})
	}
	sums := view.RunTable(rows,
		money("start", "Its first balance.", func(a *portfolio.Account) float64 { return a.Record.Start }),
		money("deposited", "The sum of the deposits since.", func(a *portfolio.Account) float64 { return a.Deposited }),
		money("withdrawn", "The sum of the withdrawals.", func(a *portfolio.Account) float64 { return a.Withdrawn }),
		money("balance", "Its last balance.", func(a *portfolio.Account) float64 { return a.Record.Final }))
	return []Block{
		say(sentences...), table(sums),
		note("An account's other figures are weighted by time, so its payments count as neither gains nor losses. " +
			"They are after its own costs, and the run's fee and schedule do not apply to it."),
	}
}

func describeAccount(v *view.Run, r *view.Row) string {
	a := r.Account
	said := fmt.Sprintf("From %s to %s, %s came to %s", a.Record.Opened.Format(time.DateOnly),
		a.Record.Closed.Format(time.DateOnly), r.Title, view.Money(a.Record.Final))
	if holdsAYear := !a.Record.Opened.AddDate(1, 0, -7).After(a.Record.Closed); holdsAYear && float.Finite(a.Return) {
		said += ", which with its payments is a money-weighted return of " + view.Percent(a.Return, 1) + " a year"
	}
	switch balance := a.BenchmarkBalance; {
	case r.IsBenchmark || math.IsNaN(balance):
		return said + "."
	case balance < -0.005:
		return fmt.Sprintf("%s. In %s, the same start and deposits would have fallen %s short of the withdrawals.",
			said, v.BenchmarkTitle(), view.Money(-balance))
	default:
		return fmt.Sprintf("%s. In %s, the same start and payments would have come to %s.",
			said, v.BenchmarkTitle(), view.Money(balance))
	}
}
