package job

import (
	"context"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

// inspect tells how the files were read, those beside the prices too.
func (j *job) inspect(ctx context.Context) (*Result, error) {
	m, err := j.readMarket(ctx)
	if err != nil {
		return nil, err
	}
	report, result := &reports.Inspection{Market: m, SideFiles: &reports.SideFiles{Inputs: j.runner.Inputs}}, &Result{Market: m}
	if err := j.inspectSideFiles(ctx, m, report.SideFiles); err != nil {
		return nil, err
	}
	switch j.Export {
	case "":
	case "-":
		result.print = m.Export
	default:
		result.path, result.save = j.Export, func(ctx context.Context) error { return report.Export(ctx, j.Export) }
	}
	return j.result(result, report)
}

// inspectSideFiles reads each as a backtest would.
func (j *job) inspectSideFiles(ctx context.Context, m *data.Market, files *reports.SideFiles) (err error) {
	files.RiskFree, err = j.riskFreeSeries(ctx, m)
	if err != nil {
		return err
	}
	files.Inflation, err = j.inflationSeries(ctx, m)
	if err != nil {
		return err
	}
	files.Factors, err = j.loadFactors(ctx, m)
	if err != nil {
		return err
	}
	traded, err := j.withCash(m, portfolio.Settings{})
	if err != nil {
		return err
	}
	rows, err := j.entries(ctx)
	if err != nil {
		return err
	}
	var settings portfolio.Settings
	row, err := j.setBenchmark(ctx, &settings, traded, rows)
	if err != nil {
		return err
	}
	if row < 0 {
		rows = append(rows, settings.Benchmark)
	}
	files.Benchmark = settings.BenchmarkSeries
	files.Targets, err = targetsOf(ctx, traded, rows)
	if err != nil {
		return err
	}
	files.Accounts, err = accountsOf(ctx, traded, rows)
	return err
}

// accountsOf reads the records of accounts among some rows.
func accountsOf(ctx context.Context, m *data.Market, rows []portfolio.Entry) (all []*data.Account, _ error) {
	for _, row := range rows {
		if recorded, ok := row.Strategy.(portfolio.Recorded); ok {
			account, err := recorded.Account(ctx, m)
			if err != nil {
				return nil, message.InRow(0, row.Name, err)
			}
			all = append(all, account)
		}
	}
	return all, nil
}

// targetsOf reads the files of weights among some rows.
func targetsOf(ctx context.Context, m *data.Market, rows []portfolio.Entry) (all []*data.Targets, _ error) {
	for _, row := range rows {
		scripted, ok := row.Strategy.(portfolio.Scripted)
		if !ok {
			continue
		}
		targets, err := scripted.Targets(ctx, m)
		if err != nil {
			return nil, message.InRow(0, row.Name, err)
		}
		all = append(all, targets)
	}
	return all, nil
}
