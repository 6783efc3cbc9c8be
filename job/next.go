package job

import (
	"context"

	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports"
)

func (r *request) orderSettings() []setting {
	return []setting{
		valueSetting("Holdings", &r.Holdings, value.Text),
		boolSetting("WholeShares", &r.WholeShares),
	}
}

// next gives one row's weights for the coming period, and the orders that reach them.
func (j *job) next(ctx context.Context) (*Result, error) {
	rows, err := j.entries(ctx, "bsm")
	switch {
	case err != nil:
		return nil, err
	case j.WholeShares && j.Holdings == "":
		return nil, specErrorf("WholeShares", "`WholeShares` needs `Holdings` FILE, which may be the two lines asset,value and cash,10000")
	case len(rows) > 1 && len(j.portfolios) > 1:
		return nil, specErrorf("Strategies", "next takes one portfolio; choose it by name, as in `Strategies` %q", rows[0].Name)
	case len(rows) > 1:
		return nil, specErrorf("Strategies", "next takes one strategy; to follow several, write `Strategies` mix:of=bsm+olmar")
	}
	b, err := j.newBacktest(ctx, rows)
	if err != nil {
		return nil, err
	}
	j.warnIfSlow(rows[0].Name, strategy.Estimate(b, rows[0]))
	runs, err := j.runRows(ctx, b, rows)
	if err != nil {
		return nil, err
	}
	result, report := &Result{Market: b.Market, Backtest: b, Runs: runs}, &reports.Next{Backtest: b, Run: runs[0]}
	if j.Holdings == "" {
		return j.result(result, report)
	}
	ticket, err := j.orders(b, runs[0])
	if err != nil {
		return nil, err
	}
	result.Ticket, report.Orders, report.Cash = &ticket, ticket.Orders, ticket.Cash
	j.savesReport(result, "orders.csv", j.Holdings)
	return j.result(result, report)
}

func (j *job) orders(b *portfolio.Backtest, run *portfolio.Run) (portfolio.Ticket, error) {
	holdings, err := b.Market.LoadHoldings(j.Holdings, j.input)
	if err != nil {
		return portfolio.Ticket{}, err
	}
	if j.WholeShares {
		return b.WholeTicket(run, holdings)
	}
	return b.Ticket(run, holdings)
}
