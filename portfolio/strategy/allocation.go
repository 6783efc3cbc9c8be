package strategy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// allocation is a strategy that looks at a window of the last periods, and only when a
// rebalance is due. Its candidates are the assets, cash apart, that were listed throughout the
// window, which may reach back before the market's start. Until the window is full, or without a
// candidate, it holds equal weights but no cash.
type allocation struct {
	rule allocationRule
	// The window is that many months, and at least that many periods.
	months, least int
	view
	listedFor []int // how many periods in a row
	delisted  []bool
	// filling is how many periods the window lacked at the start.
	filling int
	checks  windowChecks
}

// allocationRule is what differs between allocations.
type allocationRule interface {
	// allocate writes weights for the candidates, and maybe cash, into an x of zeros. It
	// leaves x alone if it has nothing to go by.
	allocate(x []float64, v *view)
}

// choosy is a rule that does not suit every market.
type choosy interface{ check(v *view) error }

// sometimesIdle is a rule that has nothing to choose in some markets. It then gives a warning.
type sometimesIdle interface{ idleWarnings(v *view) message.List }

// riskRule is a rule that favours the assets that moved least.
type riskRule interface{ measure(v *view) bool }

// capTolerance is how far rounding may take a weight past its limit.
const capTolerance = 1e-9

// capped is a rule with a limit on each asset's weight.
type capped interface{ mostInOne() float64 }

// view is what an allocation knows.
type view struct {
	length int
	// assets is their number, cash apart. Cash is the index of that, or −1.
	assets, cash int
	candidates   []int
	// ring has the relatives of each period, and then the growth of cash. The oldest is at head.
	ring [][]float64
	head int
}

// period is row k of the window, from the oldest.
func (v *view) period(k int) []float64 { return v.ring[(v.head+k)%len(v.ring)] }

// newAllocation declares the window: some periods, years or months. By default it is the
// usual one, and at least that many periods.
func newAllocation(p *params, usual string, least int, rule allocationRule) portfolio.Strategy {
	a := &allocation{rule: rule, least: 2}
	written, given := p.text("window", usual, "the periods looked at, or years or months: 3y, 6m")
	if !given {
		a.least = least
	}
	switch periods, months, err := value.ParseWindow(written); {
	case err != nil:
		p.failIn("window", written, err)
	case months > 0:
		a.months = months
	default:
		a.least = periods
	}
	return a
}

func yearly(p *params, rule allocationRule) portfolio.Strategy {
	return newAllocation(p, "1y", 12, rule)
}

const longestWindow = value.LongestWindow

func (a *allocation) window(perYear float64) int {
	return max(a.least, int(math.Round(min(longestWindow, cmp.Or(perYear, 252)*float64(a.months)/12))))
}

func (a *allocation) Start(x []float64, setup portfolio.Setup) error {
	a.view = view{length: a.window(setup.PeriodsPerYear), assets: len(x), cash: -1}
	if setup.Cash && len(x) > 1 {
		a.assets, a.cash = len(x)-1, len(x)-1
	}
	a.listedFor, a.delisted, a.checks = make([]int, a.assets), make([]bool, a.assets), newWindowChecks(setup, a.length)
	if c, ok := a.rule.(choosy); ok {
		if err := c.check(&a.view); err != nil {
			return err
		}
	}
	if setup.Earlier != nil {
		for period := range setup.Earlier(a.length) {
			a.remember(period)
		}
	}
	a.filling = a.length - len(a.ring)
	listed := setup.Listed
	if listed == nil {
		listed = slices.Repeat([]bool{true}, len(x))
	}
	a.candidates = slices.DeleteFunc(a.candidates, func(i int) bool { return !listed[i] })
	a.decide(x, listed)
	return nil
}

func (a *allocation) Update(x, c []float64) { _ = a.Observe(x, plainPeriod(c)) }

func (a *allocation) Observe(x []float64, period portfolio.Period) error {
	a.remember(period)
	if period.Due {
		a.decide(x, period.Listed)
	}
	return nil
}

func (a *allocation) Traits() kind.Traits {
	traits := kind.TraitsOf(a.rule)
	traits.CanUseCash = true
	_, traits.HasCap = a.rule.(capped)
	return traits
}

// Style keeps the share of a delisted pick from buying what the rule rejected.
func (*allocation) Style() portfolio.Style { return portfolio.Picks }

func (a *allocation) Window() portfolio.Window {
	warnings := a.checks.warnings()
	if rule, ok := a.rule.(sometimesIdle); ok {
		warnings = append(warnings, rule.idleWarnings(&a.view)...)
	}
	w := portfolio.Window{Length: a.length, Filling: a.filling}
	message.Add(&w, &w.Warnings, warnings...)
	return w
}

// remember moves the window on by a period.
func (a *allocation) remember(period portfolio.Period) {
	if len(a.ring) < a.length {
		a.ring = append(a.ring, append(slices.Clone(period.Relatives[:a.assets]), period.CashGrowth))
	} else {
		a.ring[a.head][copy(a.ring[a.head], period.Relatives[:a.assets])] = period.CashGrowth
		a.head = (a.head + 1) % a.length
	}
	a.checks.observe(period)
	a.candidates = a.candidates[:0]
	for i, listed := range period.Listed[:a.assets] {
		if !listed {
			a.delisted[i], a.listedFor[i] = a.delisted[i] || a.listedFor[i] > 0, 0
			continue
		}
		a.delisted[i] = false
		a.listedFor[i]++
		if a.listedFor[i] >= a.length {
			a.candidates = append(a.candidates, i)
		}
	}
}

// decide writes the next target, given who was last known to be listed.
func (a *allocation) decide(x []float64, listed []bool) {
	clear(x)
	if len(a.candidates) > 0 {
		a.rule.allocate(x, &a.view)
	}
	most := 1.0
	if rule, ok := a.rule.(capped); ok {
		most = rule.mostInOne()
	}
	capsIntoCash := most < 1 && a.cash >= 0

	switch _, goesByRisk := a.rule.(riskRule); {
	case slices.Max(x) > 0 && goesByRisk:
		a.checks.noteStillPrices(x[:a.assets])
	case slices.Max(x) > 0:
	case capsIntoCash: // a share meant for an asset that is yet to list would be spread past the cap
		a.spreadEvenly(x, func(i int) bool { return listed[i] })
	default:
		a.spreadEvenly(x, func(i int) bool { return !a.delisted[i] })
	}

	if capsIntoCash {
		a.moveExcessToCash(x, most)
	} else if most < 1 {
		a.checks.noteExcess(x, listed, most)
	}
}

// spreadEvenly gives equal weights to the chosen assets, or to all if none is chosen.
func (a *allocation) spreadEvenly(x []float64, chosen func(asset int) bool) {
	for i := range a.assets {
		if chosen(i) {
			x[i] = 1
		}
	}
	if count := floats.Sum(x); count > 0 {
		floats.Scale(1/count, x)
	} else {
		copy(x, equalWeights(a.assets))
	}
}

func (a *allocation) moveExcessToCash(x []float64, most float64) {
	for i, weight := range x[:a.assets] {
		if weight > most+capTolerance {
			x[i], x[a.cash] = most, x[a.cash]+weight-most
		}
	}
}

// plainPeriod is what Update tells of a period: all are listed, and a rebalance is due.
func plainPeriod(c []float64) portfolio.Period {
	return portfolio.Period{Relatives: c, Listed: slices.Repeat([]bool{true}, len(c)), CashGrowth: 1, Due: true}
}
