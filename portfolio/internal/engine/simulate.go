// Package engine turns a market, terms and targets into wealth and holdings. It works on plain
// values, and knows nothing of strategies, optima or metrics.
//
// Holdings are weights that sum to 1. They have an entry for each priced asset, and a last one for
// cash, whether or not the market has an asset for it. A negative entry is a short sale, or in cash a
// debt. The entry of an asset that is not listed is cash too, which waits in that asset's name.
//
// [Trader.Trade] is the only function that moves holdings, and [Volume.Price] the only one that
// works out a fee.
package engine

import (
	"context"
	"math"
	"slices"
)

// progressEvery is how many periods pass between reports of progress.
const progressEvery = 64

// Terms say when and how a target is bought.
type Terms struct {
	// Fee is the share of each purchase and sale that is lost.
	Fee  float64
	Due  Rebalances
	Band Band
	// Waits keeps the share of an asset that is not listed in cash. Otherwise it is spread
	// equally over the listed assets.
	Waits bool
	// DelistedWaits is Waits for the assets that have been delisted, and not for those yet to list.
	DelistedWaits bool
	// BuysOnce buys the first target, and no later one.
	BuysOnce bool
	// Signed must be set if a target may have a negative entry.
	Signed bool
	// CompletesAfterHalt repeats a rebalance that a halt kept from being made in full, when
	// the halt ends.
	CompletesAfterHalt bool
	// Among, unless it is nil, are the only assets over which an absent one's share is spread. If none
	// of them is listed, the share waits.
	Among []int
	// Safe, if HasSafe is set, is an asset that is held in place of cash while it is listed.
	Safe    int
	HasSafe bool
	// Charge, unless it is nil, is the share of the wealth that a charge leaves in each period. The rest
	// counts as a fee.
	Charge []float64
	// Later, if set, replace these terms from the period LaterFrom on.
	Later     *Terms
	LaterFrom int
}

// Targets give the weights that a simulation trades to.
type Targets interface {
	// Target is the target for period t. It has a weight for each priced asset, and may have one
	// more for cash. Periods are asked for in order, and last the one after the market's end.
	Target(t int) []float64
	// Observe takes in the status's period, which has just ended.
	Observe(status *Status) error
}

// Extras are what a simulation keeps beyond the wealth. The zero value keeps none.
type Extras struct {
	// WeightRows is the most rows of [Result].Weights to keep. Any at all also asks for the Contributions.
	WeightRows int
	// Exposure asks for [Result].Exposure.
	Exposure bool
	// PeakWeight asks for [Result].PeakWeight.
	PeakWeight bool
	// LateDue, if set, asks for [Result].LateLogWealth, with the late trades in these periods.
	LateDue Rebalances
	// FirstTarget makes [Next].Target the first target, for a strategy whose later ones are only its drift.
	FirstTarget bool
	// Progress, if set, is told of periods as they are simulated.
	Progress func(periods int)
}

// Result is a finished simulation. Wealth starts at 1.
type Result struct {
	// For each period: the log wealth at its end, its simple return after fees, and the
	// regret bound up to it.
	Path, Returns, Bounds []float64
	// FeesPaid is in units of the starting wealth, and FeeDrag in log wealth.
	FeesPaid, FeeDrag float64
	// Traded is the sum of the shares of wealth that were traded, without the first purchase.
	Traded   float64
	Weights  []Allocation
	Leverage Leverage
	// PeakWeight is the largest size of an asset's weight in a target that was due.
	PeakWeight float64
	// Waited counts the periods in which the share of an asset that was not listed stood in cash.
	Waited int
	// Contributions has an entry for each of the market's assets, and then one for the cash beside them.
	Contributions []Contribution
	// Exposure is, for each period, the share of wealth on which a payment before it pays the fee.
	Exposure []float64
	// LateLogWealth is the log wealth if each target had been bought one period later, or NaN.
	LateLogWealth float64
	Next          Next
	Ledger        *Ledger
}

// Next is the holdings for the period after the last, before any fee.
type Next struct {
	// Weights has an entry for each asset, and Waiting is the cash beside them.
	Weights []float64
	Waiting float64
	// Target is the last target as it can be held, whether or not it is due. What it falls short of 1
	// is the cash beside the assets.
	Target []float64
	// Drifting is set if no rebalance is due, and InBand if the band lets it pass.
	Drifting, InBand bool
}

// Simulate trades to the targets through the whole market.
func Simulate(ctx context.Context, m *Market, terms Terms, targets Targets, extras Extras) (*Result, error) {
	periods, ledger := m.Periods(), &Ledger{}
	account, recorder := newAccount(m, terms, ledger), newRecorder(m, extras)
	first := slices.Clone(targets.Target(0))
	late := newLateAccount(m, terms, extras.LateDue, first)

	for t := range periods {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		target := targets.Target(t)
		account.open(t)
		recorder.addExposure(account.status, account.held)
		recorder.addTarget(account, target)
		cost := account.rebalance(target)
		recorder.addWeights(account)
		recorder.addDebts(account)
		if account.holdsAnyOf(account.status.absent) {
			recorder.result.Waited++
		}
		recorder.addPeriod(t, cost, account.earn())
		recorder.addLeverage(account)
		if late != nil {
			late.advance(t, target)
		}
		if err := targets.Observe(account.status); err != nil {
			return nil, err
		}
		if progressIsDue := (t+1)%progressEvery == 0 || t+1 == periods; progressIsDue && extras.Progress != nil {
			extras.Progress(t%progressEvery + 1)
		}
	}

	result := recorder.finish(ledger)
	ledger.beforeFees += account.logCharges // no other fee changes them
	if late != nil {
		result.LateLogWealth = late.logWealth
	}
	if terms.BuysOnce && !terms.HasSafe {
		ledger.positions = newPositions(m, terms.Fee, result.Path[periods-1], first, account.held)
	}
	account.open(periods)
	result.Next = account.next(targets.Target(periods))
	if extras.FirstTarget {
		result.Next.Target = account.visibleTarget(first)
	}
	return result, nil
}

// Growths is [Simulate] for one who needs only what 1 becomes in each period, after fees. It writes that
// to growths, and unless that is nil, [Result].Exposure to exposure. From a ruin on, every growth is zero.
func Growths(m *Market, terms Terms, targets Targets, growths, exposure []float64) error {
	account := newAccount(m, terms, nil)
	for t := range growths {
		target := targets.Target(t)
		account.open(t)
		if exposure != nil {
			exposure[t] = account.status.exposureBefore(account.held)
		}
		if growths[t] = account.rebalance(target).Kept * account.earn(); growths[t] == 0 {
			clear(growths[t:])
			return nil
		}
		if err := targets.Observe(account.status); err != nil {
			return err
		}
	}
	return nil
}

// Follow is the result of something that grows by these amounts and is never traded.
func Follow(m *Market, growth []float64) *Result {
	recorder := newRecorder(m, Extras{})
	for t, g := range growth {
		recorder.addPeriod(t, noCost, g)
	}
	return recorder.finish(&Ledger{})
}

// lateAccount buys each target one period late, and keeps only its log wealth.
type lateAccount struct {
	account   *account
	target    []float64
	logWealth float64
}

// newLateAccount is nil if no trade is ever due.
func newLateAccount(m *Market, terms Terms, due Rebalances, first []float64) *lateAccount {
	if due == nil {
		return nil
	}
	terms.Due = due
	return &lateAccount{account: newAccount(m, terms, nil), target: slices.Clone(first)}
}

// advance goes through period t on the last target, and keeps the new one for the next period.
func (l *lateAccount) advance(t int, target []float64) {
	l.account.open(t)
	cost := l.account.rebalance(l.target)
	l.logWealth += math.Log(cost.Kept * l.account.earn())
	copy(l.target, target)
}
