package reports

import (
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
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
	// Chance and NearBest, if set, are those of the Backtest.
	Chance   *portfolio.Chance
	NearBest *portfolio.NearBest
}

// View works out what is said of the optimum.
func (b *Best) View() (*View, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	var found *analysis.Backtest
	if b.Backtest != nil {
		found = analysis.Of(b.Backtest)
	}
	v := view.NewBest(b.Market, b.Optimum, found)
	v.Meaning = analysis.Meaning{Chance: b.Chance, NearBest: b.NearBest}
	return newView(v, v.Warnings, terminal.Best, record.Best), nil
}

func (b *Best) check() error {
	if b.Backtest != nil {
		return b.Backtest.Validate()
	}
	if err := b.Market.Validate(); err != nil {
		return err
	}
	if len(b.Optimum.Weights) != len(b.Market.Assets) {
		return errors.New("reports: the Optimum is not of this Market; find it with portfolio.Best")
	}
	return nil
}

// Warnings implements [Report].
func (b *Best) Warnings() []string { return warningsOf(b) }

// WriteText implements [Report].
func (b *Best) WriteText(w io.Writer) error { return writeText(w, b) }

// WriteJSON implements [Report].
func (b *Best) WriteJSON(w io.Writer) error { return writeJSON(w, b) }
