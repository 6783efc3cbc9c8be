package reports

import (
	"context"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Inspection reports how a market was read.
type Inspection struct{ Market *data.Market }

// View works out what is said of the market.
func (in *Inspection) View() (*View, error) {
	if err := in.Market.Validate(); err != nil {
		return nil, err
	}
	return newView(view.NewInspection(in.Market), append([]string{}, in.Market.Warnings...), terminal.Inspection, record.Inspection), nil
}

// Warnings implements [Report].
func (in *Inspection) Warnings() []string { return warningsOf(in) }

// WriteText implements [Report].
func (in *Inspection) WriteText(w io.Writer) error { return writeText(w, in) }

// WriteJSON implements [Report].
func (in *Inspection) WriteJSON(w io.Writer) error { return writeJSON(w, in) }

// Export writes [data.Market.Export] to a file that is not one of the market's own.
func (in *Inspection) Export(ctx context.Context, path string) error {
	if err := in.Market.Validate(); err != nil {
		return err
	}
	return outdir.WriteFile(ctx, path, in.Market.Export, sourceNames(in.Market))
}
