package reports

import (
	"context"
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Next reports a run's weights for the coming period, and the orders that lead toward its target.
type Next struct {
	Backtest *portfolio.Backtest
	Run      *portfolio.Run
	// Orders is nil if no holdings were given.
	Orders []portfolio.Order
	// Cash is what the orders leave uninvested.
	Cash float64
	// Ticket, if set, replaces Orders and Cash. The report then says why the orders are what they are.
	Ticket *portfolio.Ticket
	// Holdings, if they were read from a file, let the report list how each row was understood.
	Holdings data.Holdings
}

// View works out what is said of the coming period.
func (n *Next) View() (*View, error) {
	if err := n.Backtest.Validate(); err != nil {
		return nil, err
	}
	if n.Run == nil || len(n.Run.Next) != len(n.Backtest.Market.Assets) {
		return nil, errors.New("reports: the Run has no coming weights for this market")
	}
	ticket := portfolio.Ticket{Orders: n.Orders, Cash: n.Cash}
	if n.Ticket != nil {
		ticket = *n.Ticket
	}
	v := view.NewNext(analysis.Of(n.Backtest), n.Run, ticket, n.Holdings)
	v.History = analysis.HistoryOf(n.Backtest, n.Run)
	out := newView(v, v.Warnings, terminal.Next, record.Next)
	out.inputs = inputsOf(v.Head)
	out.files = func(Output) (outdir.Report, error) {
		return outdir.Report{Kind: outdir.Orders, Files: []outdir.File{file("orders.csv", record.Orders, v)}}, nil
	}
	return out, nil
}

// Warnings implements [Report].
func (n *Next) Warnings() []string { return warningsOf(n) }

// WriteText implements [Report].
func (n *Next) WriteText(w io.Writer) error { return writeText(w, n) }

// WriteJSON implements [Report].
func (n *Next) WriteJSON(w io.Writer) error { return writeJSON(w, n) }

// Save writes orders.csv.
func (n *Next) Save(ctx context.Context, out Output) error { return save(ctx, out, n) }
