package job

import (
	"context"

	"github.com/bsm-backtest/backtest/data"
)

// load reads files, or the sample if there are none.
func (j *job) load(ctx context.Context, files []string, options data.Options) (*data.Market, error) {
	if len(files) == 0 {
		return data.Sample(ctx, options)
	}
	if j.runner.Load != nil {
		return j.runner.Load(ctx, files, options)
	}
	return data.Load(ctx, files, options)
}
