// Package portfolio runs strategies over a market and measures them against the best
// constant-rebalanced portfolio (CRP) in hindsight, which it finds and proves.
//
// To go from files to a report in one call, see package job.
//
// Start with [New], then call [Backtest.Run] for each strategy. Wealth starts at 1
// and is kept in logarithms. A figure that is undefined is NaN.
package portfolio

import (
	"context"
	"iter"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Strategy chooses weights from the past alone. It is handed one finished period at a
// time, so it cannot see the future.
//
// In both methods x holds the strategy's own target, which it may overwrite with
// non-negative weights that sum to 1. Fees, schedules, halts and absent assets change what
// is held, but never x. To borrow or to sell short, see [Signed] and [Limits].
type Strategy interface {
	// Start forgets any earlier run. It gets equal weights in x, and leaves there the
	// target for the first period.
	Start(x []float64, setup Setup) error
	// Update gets the target of a finished period and that period's price relatives,
	// and leaves the next target in x. The relatives are valid until it returns.
	Update(x, relatives []float64)
}

// Setup is what a strategy knows before the first period.
type Setup struct {
	Assets []string
	Fee    float64
	Seed   uint64
	// PeriodsPerYear is the market's.
	PeriodsPerYear float64
	// Cash is set if the last asset is cash.
	Cash bool
	// MaxLeverage and MaxShort are the backtest's [Limits]. Within them a weight may be negative.
	MaxLeverage, MaxShort float64
	// Listed says which assets can be held in the first period. Nil means all.
	Listed []bool
	// Earlier, if set, gives the periods before the first, the oldest first: that many at most.
	// It is for a strategy that looks at a window. One that learns as it goes should start fresh.
	Earlier func(periods int) iter.Seq[Period]

	// market knows the other names of the Assets.
	market *data.Market
	// cashIsOwn is set if the market does not offer that cash to every strategy.
	cashIsOwn bool
	// hasSafe is set if a safe asset is held in place of that cash.
	hasSafe bool
}

// AssetNamed finds one of the Assets as [data.Market.AssetNamed] does. It returns −1 if there is none.
func (s Setup) AssetNamed(name string) int {
	if i := text.Index(s.Assets, name); i >= 0 || s.market == nil {
		return i
	}
	if i := s.market.AssetNamed(name); i >= 0 {
		return slices.Index(s.Assets, s.market.Assets[i])
	}
	return -1
}

// Period is all that is known of a finished period. Its slices are valid until the call
// that it is passed to returns.
type Period struct {
	// Relatives are as in Update.
	Relatives []float64
	// Listed says which assets could be held.
	Listed []bool
	// Date is when it ended, or zero if the market has no dates.
	Date time.Time
	// CashGrowth is what one unit of cash became.
	CashGrowth float64
	// Due is set if the target that follows will be traded on. If not, a strategy may save
	// itself the work of finding it.
	Due bool
}

// Informed is a [Strategy] that needs more than the relatives, or that can fail. A backtest
// calls Observe in place of Update. If it is an [io.Closer] too, it is closed after each run.
type Informed interface {
	Observe(x []float64, period Period) error
}

// Observe shows any strategy a finished period.
func Observe(s Strategy, x []float64, period Period) error {
	period = period.ofFirst(len(x))
	if informed, ok := s.(Informed); ok {
		return informed.Observe(x, period)
	}
	s.Update(x, period.Relatives)
	return nil
}

// Scripted is a [Strategy] whose targets were made elsewhere. A backtest buys each in its
// period, whatever the schedule, and holds cash until the first. A delay moves them later. One
// that meets a halt is completed when the halt ends, unless a later one has come.
type Scripted interface {
	Targets(ctx context.Context, m *data.Market) (*data.Targets, error)
}

// Style is what a strategy's weights are meant for. It decides where the weight of an
// asset goes while that is not listed, under the policy [data.Wait].
type Style int

// The styles.
const (
	// Chooses picks among whatever is listed. The weight of an absent asset goes equally to
	// the others, and the strategy sees their mean relative in its place.
	Chooses Style = iota
	// Names means each weight for its asset and no other. The weight of an absent asset
	// waits in cash, and the strategy sees the return of cash in its place.
	Names
	// Holds is Names for a portfolio that is bought once: later targets are not traded.
	Holds
	// Picks is Chooses for a strategy that selects some assets and rejects the others. The weight
	// of one that has been delisted waits in cash, until a target without it is bought.
	Picks
)

// Styled is a [Strategy] whose style may be another than [Chooses].
type Styled interface{ Style() Style }

// StyleOf is the style of any strategy.
func StyleOf(s Strategy) Style {
	if styled, ok := s.(Styled); ok {
		return styled.Style()
	}
	return Chooses
}

// Windowed is a [Strategy] that sets its weights from a window of the last periods.
type Windowed interface {
	// Window tells of the run that has just ended.
	Window() Window
}

// Window is how a [Windowed] strategy fared with its window.
type Window struct {
	// Length is in periods. It is zero if there is no window.
	Length int
	// Filling is the number of periods, from the first, whose weights came before the window was
	// full. If it is more than the market has, that holds for the coming period too.
	Filling int
	// Warnings are about what the strategy found in its window.
	Warnings []string
	messages
}

// Guaranteed is a [Strategy] whose regret has a bound that is known beforehand.
type Guaranteed interface {
	// TheoremBound is the most regret, in log wealth and before fees, on any market of
	// that size. It is NaN if there is no such bound.
	TheoremBound(periods, assets int) float64
}

// Hindsight is a benchmark that sees the whole market before it starts. It is not a
// [Strategy]: nobody could have followed it.
type Hindsight int

// The benchmarks in hindsight.
const (
	// BCRP rebalances to the weights of the [Optimum].
	BCRP Hindsight = iota + 1
	// BestStock holds the one asset that ends highest.
	BestStock
	// BestFixed rebalances to the weights of the [FixedOptimum].
	BestFixed
)

// Entry is something to run: a strategy, or else a benchmark in hindsight.
type Entry struct {
	// Name labels the entry's run in reports.
	Name string
	// Title, if set, is its plain name for sentences and legends, as in "buy and hold".
	Title     string
	Strategy  Strategy
	Hindsight Hindsight
	// KeepWeights is the most rows of [Run].Weights to keep.
	KeepWeights int
	// Terms, if set, replace the backtest's for this entry. It is still measured against the
	// backtest's optima, so it can end above the [FixedOptimum].
	Terms *Terms
	// Leverage, unless it is zero, multiplies the weights in the assets. The rest is cash, or a debt.
	Leverage float64
	// Modifiers, if set, change what it sees, holds and pays.
	Modifiers *Modifiers
	// TryDelay asks for [Run].Delayed. The strategy is not run again for it.
	TryDelay bool
	// Role is why the entry is run. The zero value is that the user asked for it.
	Role Role
}

// constant is a strategy that never changes its target.
type constant struct {
	weights []float64
	style   Style
}

func (c constant) Start(x []float64, _ Setup) error {
	copy(x, c.weights)
	return nil
}

func (constant) Update(_, _ []float64) {}

func (c constant) Style() Style { return c.style }

// buyAndHold is the default benchmark. Its target is the equal amounts that it bought, as they drift.
type buyAndHold struct{ strategyKind }

func (buyAndHold) Start([]float64, Setup) error { return nil }

func (buyAndHold) Update(x, relatives []float64) {
	if growth := floats.Dot(x, relatives); growth > 0 {
		floats.Mul(x, relatives)
		floats.Scale(1/growth, x)
	}
}

func (buyAndHold) Style() Style { return Holds }
