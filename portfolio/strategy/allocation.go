package strategy

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// allocation is a strategy that looks at a window of the last periods, and only when a
// rebalance is due. Its candidates are the assets, cash apart, that were listed throughout the
// window. Until the window is full, or without a candidate, it holds equal weights but no cash.
type allocation struct {
	rule allocationRule
	// The window is that many months, and at least that many periods.
	months, least int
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

// newAllocation declares the window: some periods, years or months. By default it is the
// usual one, and at least that many periods.
func newAllocation(p *params, usual string, least int, rule allocationRule) portfolio.Strategy {
	a := &allocation{rule: rule, least: 2}
	written, given := p.text("window", usual, "the periods looked at, or years or months: 3y, 6m")
	if !given {
		a.least = least
	}
	count, err := strconv.Atoi(strings.TrimRight(written, "ym"))
	switch unit := strings.TrimLeft(written, "0123456789"); {
	case err != nil || count > longestWindow || count < 1 || len(unit) > 1 || unit == "" && count < 2:
		p.failf("window=%s: want 2 or more periods, or years or months, as in 250, 3y or 6m", text.Quote(written))
	case unit == "y":
		a.months = 12 * count
	case unit == "m":
		a.months = count
	default:
		a.least = count
	}
	return a
}

func yearly(p *params, rule allocationRule) portfolio.Strategy {
	return newAllocation(p, "1y", 12, rule)
}

const longestWindow = 10_000_000

func (a *allocation) window(perYear float64) int {
	return max(a.least, int(math.Round(min(longestWindow, cmp.Or(perYear, 252)*float64(a.months)/12))))
}

func (a *allocation) Start(x []float64, setup portfolio.Setup) error {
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
		a.listedFor[i]++
		if !listed {
			a.listedFor[i] = 0
		} else if a.listedFor[i] >= a.length {
			a.candidates = append(a.candidates, i)
		}
	}
	if !period.Due {
		return nil
	}
	clear(x)
	if len(a.candidates) > 0 {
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
