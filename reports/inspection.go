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

// Warnings implements [Report].
func (in *Inspection) Warnings() []string { return append([]string{}, in.Market.Warnings...) }

// WriteText implements [Report].
func (in *Inspection) WriteText(w io.Writer) error {
	return terminal.Inspection(w, view.NewInspection(in.Market))
}

// WriteJSON implements [Report].
func (in *Inspection) WriteJSON(w io.Writer) error {
	return record.Inspection(w, view.NewInspection(in.Market))
}

// Export writes [data.Market.Export] to a file that is not one of the market's own.
func (in *Inspection) Export(ctx context.Context, path string) error {
	return outdir.WriteFile(ctx, path, in.Market.Export, sourceNames(in.Market))
}
