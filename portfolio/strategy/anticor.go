package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var anticorDefinition = definition{
	name: "anticor", summary: "Bet on lagged correlation between assets", source: "Borodin et al. 2004",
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

	early, late                []float64 // standard scores, a row an asset
	means, bonus, claims, next []float64
}

func (a *anticor) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	a.logs, a.experts = recent{most: 2 * a.window}, newPool(a.window-1, n)
	a.early, a.late = make([]float64, n*a.window), make([]float64, n*a.window)
	a.means, a.bonus, a.claims, a.next = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	return nil
}

func (a *anticor) Update(x, c []float64) {
	row := a.logs.next(len(c))
	for i := range c {
		row[i] = math.Log(tame(c[i]))
	}
	a.experts.earn(c)
	for k, target := range a.experts.targets {
		if w := k + 2; len(a.logs.rows) >= 2*w {
			a.transfer(target, w)
		}
	}
	a.experts.mean(x)
}

func (a *anticor) transfer(x []float64, w int) {
	rows := a.logs.rows[len(a.logs.rows)-2*w:]
	a.standardise(a.early, rows[:w])
	a.standardise(a.late, rows[w:]) // last, so that means are the later window's
	for i := range x {
		a.bonus[i] = max(0, -kernel.Dot(a.early[i*w:][:w], a.late[i*w:]))
	}
	clear(a.next)
	for i, weight := range x {
		if weight == 0 {
			continue
		}
		kernel.MatVec(a.claims, a.late, a.early[i*w:][:w])
		mean, bonus, total := a.means[i], a.bonus[i], 0.0
		for j, r := range a.claims {
			a.claims[j] = 0
			if r > 1e-12 && mean >= a.means[j] { // a correlation of zero may round either way
				a.claims[j] = r + bonus + a.bonus[j]
				total += a.claims[j]
			}
		}
		if total > 0 {
			kernel.Axpy(a.next, weight/total, a.claims)
		} else {
			a.next[i] += weight
		}
	}
	floats.ScaleTo(x, 1/floats.Sum(a.next), a.next)
}

// standardise writes each asset's window centred and of length 1, or zero if it is
// flat, so that a dot product is a correlation.
func (a *anticor) standardise(dst []float64, rows [][]float64) {
	w := len(rows)
	for i := range a.means {
		scores, sum := dst[i*w:][:w], 0.0
		for k, row := range rows {
			scores[k] = row[i]
			sum += row[i]
		}
		a.means[i] = sum / float64(w)
		if squares := centre(scores); squares > 0 {
			floats.Scale(1/math.Sqrt(squares), scores)
		} else {
			clear(scores)
		}
	}
}
