package job_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func ordersAddUp(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	row := r.Runs[0]
	spec := c.only(row.Name)
	spec.Command, spec.WholeShares = job.Next, c.chance(0.5)
	spec.Holdings = c.write("holdings.csv", "asset,value\nA,3000\nB,1000\ncash,2000\n")
	next := run(t, spec)
	expect.AllNear(t, "the coming weights", next.Runs[0].Next, row.Next, 0)

	total := next.Ticket.Cash
	for _, order := range next.Ticket.Orders {
		total += order.Held + order.Value + order.Fee
	}
	expect.Near(t, "the holdings after the orders, and the fees", total, 6000, 1e-12)
}
