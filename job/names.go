package job

import (
	"context"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// respelled gives an asset's own name for a ticker or a file's name that stands for it. A name that
// means something as it was typed stays.
func (j *job) respelled(ctx context.Context, name string) string {
	if strings.Contains(name, ":") || j.portfolioNamed(name) != nil {
		return name
	}
	if _, err := (strategy.Parser{Own: j.runner.Strategies}).Parse(name); err == nil {
		return name
	}
	assets := j.assetNames(ctx)
	if assets == nil || text.Index(assets, name) >= 0 {
		return name
	}
	if i := j.read.market.AssetNamed(name); i >= 0 {
		return assets[i]
	}
	return name
}
