package job

import (
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports"
)

func (r *request) orderParsers() parsers { return parsers{&r.MinTrade: checkMinTrade} }

func checkMinTrade(written string) error {
	if math.IsNaN(value.ParseAmount(written)) {
		return errors.New("want an amount of money, such as 100")
	}
	return nil
}

// checkOrderSettings refuses the settings that would otherwise do nothing.
func (r *request) checkOrderSettings() error {
	if r.Now && r.BuyOnly {
		return specErrorf("Now", "%s takes everything to its target, and %s sells nothing; give one of them",
			field("Now"), field("BuyOnly"))
	}
	for _, s := range setting.Orders.Settings {
		if given := !setting.FieldIn(&r.Spec, s).IsZero(); given && r.Holdings == "" {
			return specErrorf(field(s.Field), "%s needs %s, which may be the two lines asset,value and cash,10000",
				field(s.Field), field("Holdings").To("FILE"))
		}
	}
	return nil
}

func (r *request) orderOptions() portfolio.OrderOptions {
	options := portfolio.OrderOptions{Now: r.Now, BuyOnly: r.BuyOnly, WholeShares: r.WholeShares}
	if r.MinTrade != "" {
		options.MinTrade = value.ParseAmount(r.MinTrade)
	}
	return options
}

// next gives one row's weights for the coming period, and the orders that lead toward its target.
func (j *job) next(ctx context.Context) (*Result, error) {
	if err := j.checkOrderSettings(); err != nil {
		return nil, err
	}
	rows, err := j.entries(ctx, "bsm")
	switch {
	case err != nil:
		return nil, err
	case len(rows) > 1 && len(j.portfolios) > 1:
		return nil, specErrorf("Strategies", "next takes one portfolio; choose it by name, as in %s",
			field("Strategies").To(strconv.Quote(rows[0].Name)))
	case len(rows) > 1:
		return nil, specErrorf("Strategies", "next takes one strategy; to follow several, write %s",
			field("Strategies").To("mix:of=bsm+olmar"))
	}
	if _, isAccount := rows[0].Strategy.(portfolio.Recorded); isAccount {
		return nil, specErrorf("Strategies", "an account has no weights, so next has none to give; "+
			"name a strategy, and give what you own with %s", field("Holdings"))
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
	report.Holdings, err = b.Market.ReadHoldings(ctx, j.Holdings, data.HoldingsOptions{
		Input: j.input, IgnoreOthers: j.IgnoreOthers, Signed: runs[0].MayOwe(), More: j.AddHoldings,
	})
	if err != nil {
		return nil, err
	}
	ticket, err := b.TicketContext(ctx, runs[0], report.Holdings, j.orderOptions())
	if err != nil {
		return nil, err
	}
	result.Ticket, report.Ticket = &ticket, &ticket
	report.Orders, report.Cash = ticket.Orders, ticket.Cash
	j.savesReport(result, "orders.csv", j.Holdings)
	return j.result(result, report)
}
