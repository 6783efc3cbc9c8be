package reports

import (
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Best reports the hindsight optimum alone.
type Best struct {
	Market  *data.Market
	Optimum portfolio.Optimum
	// Backtest, if set, replaces both, and adds the optimum on its own terms.
	Backtest *portfolio.Backtest
}

func (b *Best) view() *view.Best { return view.NewBest(b.Market, b.Optimum, b.Backtest) }

// Warnings implements [Report].
func (b *Best) Warnings() []string { return b.view().Warnings }

// WriteText implements [Report].
func (b *Best) WriteText(w io.Writer) error { return terminal.Best(w, b.view()) }

// WriteJSON implements [Report].
func (b *Best) WriteJSON(w io.Writer) error { return record.Best(w, b.view()) }
