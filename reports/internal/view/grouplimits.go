package view

import (
	"fmt"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// GroupLimits words each limit on a group, or if they are many counts them.
func GroupLimits(limits portfolio.Limits) (words []string) {
	const mostLimits, mostAssets = 4, 5
	list := limits.Groups.List()
	if len(list) > mostLimits {
		return []string{text.Count(len(list), "limit") + " on assets and groups"}
	}
	for _, l := range list {
		share := fmt.Sprintf("%.4g%% to %.4g%%", 100*l.Low, 100*l.High)
		switch {
		case l.Low == l.High:
			share = fmt.Sprintf("%.4g%%", 100*l.Low)
		case l.Low == 0:
			share = fmt.Sprintf("at most %.4g%%", 100*l.High)
		case l.High == 1:
			share = fmt.Sprintf("at least %.4g%%", 100*l.Low)
		}
		group := text.Clean(strings.Join(l.Assets, "+"))
		if len(l.Assets) > mostAssets {
			group = fmt.Sprintf("%s and %s", text.Clean(l.Assets[0]), text.Count(len(l.Assets)-1, "other"))
		}
		words = append(words, share+" in "+group)
	}
	return words
}
