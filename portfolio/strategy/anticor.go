package strategy

import (
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var anticorDefinition = definition{
	name: "anticor", title: "anticorrelation",
	summary: "Bet on lagged correlation between assets", source: "Borodin et al. 2004",
	build: func(p *params) portfolio.Strategy {
		return &anticor{window: p.integer("window", 30, bounds{2, 1000}, "the longest window")}
	},
}

// anticor is the strategy of Borodin, El-Yaniv and Gogan (2004): the wealth-weighted
// mean of one expert for each window w from 2 up.
//
// An expert moves once there are 2w periods. R_ij correlates asset i's log relatives
// in the earlier window with j's in the later. Where R_ij > 0 and i's later mean is at
// least j's, i = j included, j has the claim R_ij + max(0, −R_ii) + max(0, −R_jj) on
// x_i, which is shared out in proportion to the claims.
type anticor struct {
	window  int
	logs    recent
	experts pool

	desks []desk // one for each core that is used
}

// desk is the room that one expert's transfer takes. Its assets are in the order of their means.
type desk struct {
	order               []rankedAsset
	early, late         []float64 // standard scores, a row a period
	bonus, claims, next []float64
	keys                []uint64
	means, squares      []float64
}

type rankedAsset struct {
	mean  float64
	index int
}

// giversAtOnce is how many assets' claims are found together, so that they stay in the cache.
const giversAtOnce = 72

func (a *anticor) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	a.logs, a.experts = recent{most: 2 * a.window}, newPool(a.window-1, n)
	a.desks = make([]desk, min(runtime.GOMAXPROCS(0), 1+n/16))
	for k := range a.desks {
		a.desks[k] = desk{
			order: make([]rankedAsset, n), early: make([]float64, n*a.window), late: make([]float64, n*a.window),
			keys: make([]uint64, n), means: make([]float64, n), squares: make([]float64, n),
			bonus: make([]float64, n), claims: make([]float64, giversAtOnce*n), next: make([]float64, n),
		}
	}
	return nil
}

func (a *anticor) Update(x, c []float64) {
	row := a.logs.next(len(c))
	for i := range c {
		row[i] = math.Log(clampRelative(c[i]))
	}
	a.experts.earn(c)
	parallel.Each(len(a.desks), func(core int) {
		for k := core; k < len(a.experts.targets) && len(a.logs.rows) >= 2*(k+2); k += len(a.desks) {
			rows := a.logs.rows[len(a.logs.rows)-2*(k+2):]
			a.desks[core].transfer(a.experts.targets[k], rows[:k+2], rows[k+2:])
		}
	})
	a.experts.mean(x)
}

// transfer moves one expert's weights. With the assets in order, each has claims only on those
// before it, which halves the correlations that are needed.
func (d *desk) transfer(x []float64, early, late [][]float64) {
	w, n := len(late), len(x)
	d.rank(late)
	before, after := d.standardise(d.early, early), d.standardise(d.late, late)
	clear(d.bonus)
	for k := range w {
		addProducts(d.bonus, before.Row(k), after.Row(k))
	}
	for p, r := range d.bonus {
		d.bonus[p] = (math.Abs(r) - r) / 2
	}
	clear(d.next)
	for first := 0; first < n; first += giversAtOnce {
		givers := min(giversAtOnce, n-first)
		takers := d.notAbove(first + givers - 1)
		claims := kernel.RowMajor(d.claims, givers, takers)
		clear(claims.Data)
		kernel.Multiply(claims, 1, before.Part(0, first, w, givers).T(), after.Part(0, 0, w, takers))
		for k := range givers {
			p := first + k
			own, weight := claims.Row(k)[:d.notAbove(p)], x[d.order[p].index]
			if total := kernel.ShiftAbove(own, d.bonus, d.bonus[p], 1e-12); total > 0 { // a correlation of zero may round either way
				kernel.Axpy(d.next, weight/total, own)
			} else {
				d.next[p] += weight
			}
		}
	}
	sum := floats.Sum(d.next)
	for p, asset := range d.order {
		x[asset.index] = d.next[p] / sum
	}
}

func (d *desk) rank(rows [][]float64) {
	clear(d.next)
	for _, row := range rows {
		kernel.Axpy(d.next, 1, row)
	}
	// Whole numbers sort several times faster. They give the order but for near ties.
	low, span := floats.Min(d.next), floats.Max(d.next)-floats.Min(d.next)+1e-300
	for i, sum := range d.next {
		d.keys[i] = uint64((sum-low)/span*(1<<31))<<32 | uint64(i)
	}
	slices.Sort(d.keys)
	for p, key := range d.keys {
		d.order[p] = rankedAsset{d.next[uint32(key)] / float64(len(rows)), int(uint32(key))}
		for ; p > 0 && d.order[p].mean < d.order[p-1].mean; p-- {
			d.order[p], d.order[p-1] = d.order[p-1], d.order[p]
		}
	}
}

// notAbove counts the assets whose mean is at most that of the one in place p.
func (d *desk) notAbove(p int) int {
	count := p + 1
	for count < len(d.order) && d.order[count].mean == d.order[p].mean {
		count++
	}
	return count
}

// standardise writes each asset's window centred and of length 1, or zero if it is flat, so that
// a dot product is a correlation.
func (d *desk) standardise(dst []float64, rows [][]float64) kernel.Matrix {
	scores := kernel.RowMajor(dst, len(rows), len(d.order))
	clear(d.means)
	clear(d.squares)
	for k, row := range rows {
		sorted := scores.Row(k)[:len(d.order)]
		for p := range d.order {
			sorted[p] = row[d.order[p].index]
		}
		kernel.Axpy(d.means, 1/float64(len(rows)), sorted)
	}
	for k := range rows {
		kernel.Axpy(scores.Row(k), -1, d.means)
		addProducts(d.squares, scores.Row(k), scores.Row(k))
	}
	for p, squares := range d.squares {
		d.squares[p] = 0
		if squares > 1e-26*d.means[p]*d.means[p]*float64(len(rows)) {
			d.squares[p] = 1 / math.Sqrt(squares)
		}
	}
	for k := range rows {
		floats.Mul(scores.Row(k), d.squares)
	}
	return scores
}

func addProducts(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] += a[i] * b[i]
	}
}
