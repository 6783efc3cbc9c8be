package reports

import (
	"io"

	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
)

// Strategies reports what [strategy.List] returns.
type Strategies []strategy.Info

// Warnings implements [Report]. There are none.
func (Strategies) Warnings() []string { return nil }

// WriteText implements [Report].
func (list Strategies) WriteText(w io.Writer) error { return terminal.Strategies(w, list) }

// WriteJSON implements [Report].
func (list Strategies) WriteJSON(w io.Writer) error { return record.Strategies(w, list) }

// View holds the list. It never fails.
func (list Strategies) View() (*View, error) {
	return newView([]strategy.Info(list), nil, terminal.Strategies, record.Strategies), nil
}
