package record

import (
	"time"

	"github.com/bsm-backtest/backtest/portfolio"
)

type accountJSON struct {
	spanJSON
	StartBalance     number `json:"start_balance"`
	Deposited        number `json:"deposited"`
	Withdrawn        number `json:"withdrawn"`
	FinalBalance     number `json:"final_balance"`
	Return           number `json:"money_weighted_return"`
	BenchmarkBalance number `json:"benchmark_balance"`
}

// newAccount is nil for a row that is no account.
func newAccount(a *portfolio.Account) *accountJSON {
	if a == nil {
		return nil
	}
	from, to := a.Record.Opened.Format(time.DateOnly), a.Record.Closed.Format(time.DateOnly)
	return &accountJSON{
		spanJSON:     spanJSON{label(from), label(to)},
		StartBalance: number(a.Record.Start), Deposited: number(a.Deposited), Withdrawn: number(a.Withdrawn),
		FinalBalance: number(a.Record.Final), Return: number(a.Return), BenchmarkBalance: number(a.BenchmarkBalance),
	}
}
