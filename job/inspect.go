package job

import (
	"context"

	"github.com/bsm-backtest/backtest/reports"
)

// inspect tells how the files were read.
func (j *job) inspect(ctx context.Context) (*Result, error) {
	m, err := j.readMarket(ctx)
	if err != nil {
		return nil, err
	}
	report, result := &reports.Inspection{Market: m}, &Result{Market: m}
	switch j.Export {
	case "":
	case "-":
		result.print = m.Export
	default:
		result.path, result.save = j.Export, func(ctx context.Context) error { return report.Export(ctx, j.Export) }
	}
	return j.result(result, report)
}
