package strategy

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio"
)

// allocation is a strategy that looks at a window of the last periods, and only when a
// rebalance is due. Its candidates are the assets, cash apart, that were listed throughout the
// window. Until the window is full, or without a candidate, it holds equal weights but no cash.
type allocation struct {
	rule allocationRule
	// asked is the window's length, or zero for the rule's usual one.
	asked int
	view
	listedFor []int // how many periods in a row
}

// allocationRule is what differs between allocations.
type allocationRule interface {
	// allocate writes weights for the candidates, and maybe cash, into an x of zeros. It
	// leaves x alone if it has nothing to go by.
	allocate(x []float64, v *view)
}

// choosy is a rule that does not suit every market.
type choosy interface{ check(v *view) error }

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

// newAllocation declares the window. By default that is some months, and at least some periods.
func newAllocation(p *params, months, least int, usual string, rule allocationRule) portfolio.Strategy {
	asked := p.integer("window", 0, bounds{2, 1e7}, "the periods looked at")
	p.declared[len(p.declared)-1].Default = usual
	return &windowed{allocation{rule: rule, asked: asked}, months, least}
}

func yearly(p *params, rule allocationRule) portfolio.Strategy {
	return newAllocation(p, 12, 12, "1y", rule)
}

// windowed is an allocation with the rule for its usual window.
type windowed struct {
	allocation
	months, least int
}

func (a *windowed) window(perYear float64) int {
	usual := math.Round(min(1e7, cmp.Or(perYear, 252)*float64(a.months)/12))
	return cmp.Or(a.asked, max(a.least, int(usual)))
}

func (a *windowed) Start(x []float64, setup portfolio.Setup) error {
	a.view, a.listedFor = view{length: a.window(setup.PeriodsPerYear), assets: len(x), cash: -1}, make([]int, len(x))
	if setup.Cash && len(x) > 1 {
		a.assets, a.cash = len(x)-1, len(x)-1
	}
	a.spreadEvenly(x)
	if c, ok := a.rule.(choosy); ok {
		return c.check(&a.view)
	}
	return nil
}

func (a *allocation) spreadEvenly(x []float64) {
	clear(x)
	copy(x, equalWeights(a.assets))
}

func (a *allocation) Update(x, c []float64) { _ = a.Observe(x, plainPeriod(c)) }

func (a *allocation) Observe(x []float64, period portfolio.Period) error {
	if len(a.ring) < a.length {
		a.ring = append(a.ring, append(slices.Clone(period.Relatives[:a.assets]), period.CashGrowth))
	} else {
		a.ring[a.head][copy(a.ring[a.head], period.Relatives[:a.assets])] = period.CashGrowth
		a.head = (a.head + 1) % a.length
	}
	a.candidates = a.candidates[:0]
	for i, listed := range period.Listed[:a.assets] {
		if a.listedFor[i]++; !listed {
			a.listedFor[i] = 0
		} else if a.listedFor[i] >= a.length {
			a.candidates = append(a.candidates, i)
		}
	}
	if !period.Due {
		return nil
	}
	if clear(x); len(a.candidates) > 0 {
		a.rule.allocate(x, &a.view)
	}
	if slices.Max(x) == 0 {
		a.spreadEvenly(x)
	}
	return nil
}

// plainPeriod is what Update tells of a period: all are listed, and a rebalance is due.
func plainPeriod(c []float64) portfolio.Period {
	return portfolio.Period{Relatives: c, Listed: slices.Repeat([]bool{true}, len(c)), CashGrowth: 1, Due: true}
}
