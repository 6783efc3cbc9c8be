package reports

import (
	"time"

	"github.com/bsm-backtest/backtest/internal/analysis"
)

// Episode is a stretch of the market in which each run is measured.
type Episode struct {
	Name string
	// It runs from the last close on or before From to the last on or before To.
	From, To time.Time
	// In a market without dates, it runs from the end of the period of one number to that of another.
	FromPeriod, ToPeriod int
}

func askedEpisodes(episodes []Episode) (asked []analysis.AskedEpisode) {
	for _, e := range episodes {
		asked = append(asked, analysis.AskedEpisode(e))
	}
	return asked
}
