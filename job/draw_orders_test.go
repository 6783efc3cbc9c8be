package job_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
)

func drawOrders(c *trial, spec *job.Spec) {
	spec.Command, spec.WholeShares, spec.IgnoreOthers = job.Next, c.chance(0.5), c.chance(0.3)
	spec.MinTrade = c.oneOf("", "", "250")
	spec.Now = c.chance(0.25)
	spec.BuyOnly = !spec.Now && c.chance(0.3)
	holdings := "asset,value\nA,3000\nB,1000\ncash,2000\n"
	if c.chance(0.3) {
		holdings = "asset,value\nA,2500\ncash,1500\n"
		spec.AddHoldings = []string{c.write("pension.csv", "asset,value\nA,500\nB,1000\ncash,500\n")}
	}
	if spec.IgnoreOthers {
		holdings += "Zinc,700\n"
	}
	spec.Holdings = c.write("holdings.csv", holdings)
}

// ordersAddUp also carries out orders in fractions of a share, and asks again.
func ordersAddUp(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	row := r.Runs[0]
	if at := slices.IndexFunc(r.Runs, func(r *portfolio.Run) bool { return r.Borrowed || r.SoldShort }); at >= 0 {
		row = r.Runs[at]
	}
	spec := c.only(row.Name)
	drawOrders(c, &spec)
	next := run(t, spec)
	expect.AllNear(t, "the coming weights", next.Runs[0].Next, row.Next, 0)

	total, after := next.Ticket.Cash, fmt.Sprintf("asset,value\ncash,%v\n", next.Ticket.Cash)
	for _, order := range next.Ticket.Orders {
		total += order.Held + order.Value + order.Fee
		left := order.Held + order.Value
		if !row.MayOwe() {
			left = max(0, left) // it is below only by rounding
		}
		after += fmt.Sprintf("%s,%v\n", order.Asset, left)
		isMoney := math.IsNaN(order.Shares)
		if order.Value < 0 && !isMoney && !next.Ticket.Reason.Rebalances() {
			t.Errorf("%s is sold, for the reason %s", order.Asset, next.Ticket.Reason)
		}
		if order.Value != 0 && !isMoney && spec.MinTrade != "" {
			expect.AtMost(t, "the least order", 250, math.Abs(order.Value), 1e-9)
		}
	}
	expect.Near(t, "the holdings after the orders, and the fees", total, 6000, 1e-11)

	if spec.WholeShares || spec.MinTrade != "" {
		return
	}
	spec.Holdings, spec.AddHoldings = c.write("after.csv", after), nil
	for _, order := range run(t, spec).Ticket.Orders {
		expect.Near(t, "the second order for "+order.Asset, order.Value, 0, 0)
	}
}
