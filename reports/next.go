package reports

import (
	"context"
	"io"

	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Next reports a run's weights for the coming period, and the orders that reach them.
type Next struct {
	Backtest *portfolio.Backtest
	Run      *portfolio.Run
	// Orders is nil if no holdings were given.
	Orders []portfolio.Order
	// Cash is what the orders leave uninvested.
	Cash float64
}

func (n *Next) view() *view.Next {
	return view.NewNext(n.Backtest, n.Run, portfolio.Ticket{Orders: n.Orders, Cash: n.Cash})
}

// Warnings implements [Report].
func (n *Next) Warnings() []string { return n.view().Warnings }

// WriteText implements [Report].
func (n *Next) WriteText(w io.Writer) error { return terminal.Next(w, n.view()) }

// WriteJSON implements [Report].
func (n *Next) WriteJSON(w io.Writer) error { return record.Next(w, n.view()) }

// Save writes orders.csv.
func (n *Next) Save(ctx context.Context, out Output) error {
	v := n.view()
	return out.save(ctx, v.Head, outdir.Report{Kind: outdir.Orders, Files: []outdir.File{file("orders.csv", record.Orders, v)}})
}
