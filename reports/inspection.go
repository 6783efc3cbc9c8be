package reports

import (
	"context"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/terminal"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Inspection reports how a market was read, and any files beside it.
type Inspection struct {
	Market *data.Market
	// SideFiles may be nil.
	SideFiles *SideFiles
}

// SideFiles are what was read beside a market.
type SideFiles struct {
	// RiskFree, Inflation and Benchmark are series of the market. Each may be nil.
	RiskFree, Inflation, Benchmark *data.Series
	// Targets are files of weights.
	Targets []*data.Targets
	// Accounts are records of real ones.
	Accounts []*data.Account
	// Factors may be nil.
	Factors *data.Factors
	// Inputs are further files that [Inspection.Export] may not replace.
	Inputs []string
}

// View works out what is said of the market.
func (in *Inspection) View() (*View, error) {
	if err := in.Market.Validate(); err != nil {
		return nil, err
	}
	periods := in.Market.Timeline()
	v := view.NewInspection(in.Market, periods, in.sideFiles(periods))
	return newView(v, v.Warnings, terminal.Inspection, record.Inspection), nil
}

func (in *Inspection) sideFiles(periods *timeline.Timeline) []view.SideFile {
	m, s := in.Market, in.SideFiles
	if s == nil {
		return nil
	}
	return slices.Concat(
		view.RateFiles(in.Market),
		view.SeriesFile(view.RiskFreeRole, periods, s.RiskFree),
		view.SeriesFile(view.InflationRole, periods, s.Inflation),
		view.SeriesFile(view.BenchmarkRole, periods, s.Benchmark), view.WeightsFiles(m, s.Targets),
		view.AccountFiles(periods, s.Accounts), view.FactorFiles(s.Factors),
	)
}

// Warnings implements [Report].
func (in *Inspection) Warnings() []string { return warningsOf(in) }

// WriteText implements [Report].
func (in *Inspection) WriteText(w io.Writer) error { return writeText(w, in) }

// WriteJSON implements [Report].
func (in *Inspection) WriteJSON(w io.Writer) error { return writeJSON(w, in) }

// Export writes [data.Market.Export] to a file that is not one of those that were read.
func (in *Inspection) Export(ctx context.Context, path string) error {
	if err := in.Market.Validate(); err != nil {
		return err
	}
	inputs := sourceNames(in.Market)
	if in.SideFiles != nil {
		inputs = append(inputs, in.SideFiles.Inputs...)
	}
	for _, side := range in.sideFiles(in.Market.Timeline()) {
		inputs = append(inputs, side.Source.Name)
	}
	return outdir.WriteFile(ctx, path, in.Market.Export, inputs)
}
