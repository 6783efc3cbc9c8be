package analysis

import (
	"github.com/bsm-backtest/backtest/portfolio"
)

// History is a run's returns over parts of the market.
type History struct {
	Yearly  []portfolio.CalendarReturn
	Rolling []portfolio.RollingReturn
}

// HistoryOf is empty for a run that has no series on the backtest's market.
func HistoryOf(b *portfolio.Backtest, run *portfolio.Run) History {
	return History{b.Yearly(run), b.RollingReturns(run)}
}

// Figures are what the main report says of one run, beyond the run's own fields.
type Figures struct {
	History
	Monthly []portfolio.CalendarReturn
	// Trailing has the spans that the market holds, the shortest first.
	Trailing []TrailingReturn
	// Drawdowns are the worst, the deepest first.
	Drawdowns []portfolio.Drawdown
	// Contributions is nil if the run did not keep its weights, or lost everything.
	Contributions *Contributions
	Risk          Risk
	// Factors is nil without any. Episodes has an entry for each of the result's.
	Factors  *FactorFit
	Episodes []EpisodeResult
}

// TrailingReturn is the return of the last months, or past twelve their CAGR.
type TrailingReturn struct {
	Months int
	Return float64
}

const mostDrawdowns = 5

var trailingMonths = []int{1, 3, 6, 12, 36, 60, 120}

// measure finds nothing for a run that has no series on this market, such as a sweep's trial.
func (r *Result) measure(b *portfolio.Backtest, run *portfolio.Run) *Figures {
	if len(run.Path) != r.Market.Periods() {
		return &Figures{Risk: unknownRisk()}
	}
	f := &Figures{
		History: HistoryOf(b, run), Monthly: b.Monthly(run), Drawdowns: run.WorstDrawdowns(mostDrawdowns),
		Contributions: contributionsOf(r.Market, run),
	}
	f.Risk = r.measureRisk(b, run, f.Yearly)
	for _, months := range trailingMonths {
		if _, held := r.Timeline.LastMonths(months); held {
			f.Trailing = append(f.Trailing, TrailingReturn{months, b.Trailing(run, months)})
		}
	}
	return f
}
