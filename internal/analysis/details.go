package analysis

import (
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

// mostAssets is how many assets have their own figures shown.
const mostAssets = 500

// Details are what only the page and the files need of a [Result].
type Details struct {
	// Assets are those that weigh most in the best fixed portfolio, the largest first.
	Assets []Asset
	// Series has an entry for each run that is shown.
	Series map[*portfolio.Run]*Series
	// RollingWindow is the periods in the window of the rolling figures.
	RollingWindow int
	// Fees are those at which the runs are repriced, from zero up.
	Fees []float64
	// Bounded is the run whose bound on regret is drawn: the paper's method, or else the lead. NetBounds
	// has that bound at each point of the net curve, if that is the one shown.
	Bounded   *portfolio.Run
	NetBounds []float64
	// Theorem has the bound of Theorem 4 at each point of the paper's curve, if that applies to Bounded.
	Theorem []float64
	// Replays has nil for a run whose plan was not replayed.
	Replays map[*portfolio.Run]*Replays
}

// Asset is the figures of the asset of one index, held alone.
type Asset struct {
	Index int
	portfolio.AssetFigures
}

// Series are a run's values for the charts.
type Series struct {
	// Volatility and Sharpe are over the window that ends in each period.
	Volatility, Sharpe []float64
	// LogWealthAtFees has a value for each of the Fees.
	LogWealthAtFees []float64
}

// These are about how many replays are traced: of the lead, and of all other runs together.
const pathsOfLead, pathsOfOthers = 1200, 600

// NewDetails needs the backtest that the result is of, and a result with a lead.
func NewDetails(b *portfolio.Backtest, r *Result) *Details {
	d := &Details{
		Series: map[*portfolio.Run]*Series{}, RollingWindow: b.RollingWindow(), Fees: feesAround(r.Settings.Fee),
		Bounded: r.Lead, Replays: map[*portfolio.Run]*Replays{},
	}
	for _, i := range largest(r.bestWeights(), mostAssets) {
		d.Assets = append(d.Assets, Asset{i, b.AssetFigures(i)})
	}
	for _, run := range r.Shown {
		s := &Series{}
		s.Volatility, s.Sharpe = b.Rolling(run)
		for _, fee := range d.Fees {
			s.LogWealthAtFees = append(s.LogWealthAtFees, run.LogWealthAt(fee))
		}
		d.Series[run] = s
		paths := pathsOfOthers / len(r.Shown)
		if run == r.Lead {
			paths = pathsOfLead
		}
		d.Replays[run] = traceReplays(b, run, r.Settings.Plan, max(1, paths))
	}
	if at := indexOfKind(r.Shown, kind.Barrier); at >= 0 {
		d.Bounded = r.Shown[at]
	}
	d.Theorem = theoremBounds(d.Bounded, r.Market.Offered(), r.Curves.Ideal)
	if r.Net() && r.Curves.Net != nil {
		d.NetBounds = b.NetBounds(d.Bounded, r.Curves.Net.Periods)
	}
	return d
}

// feesAround are evenly spaced, up to 1% or twice the fee that was paid.
func feesAround(paid float64) (fees []float64) {
	const steps = 20
	highest := min(max(0.01, 2*paid), portfolio.MaxBreakEvenFee)
	for step := range steps + 1 {
		fees = append(fees, min(highest*float64(step)/steps, highest))
	}
	return fees
}
