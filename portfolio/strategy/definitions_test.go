package strategy_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
)

// This file holds strategies to plain, slow versions of their definitions.

const assets = 4

// rule gives the next target from all the relatives and targets so far.
type rule func(c, x [][]float64) []float64

func each(f func(i int) float64) []float64 {
	v := make([]float64, assets)
	for i := range v {
		v[i] = f(i)
	}
	return v
}

func last(rows [][]float64) []float64 { return rows[len(rows)-1] }

// shifted finds by bisection the shift at which the weights, which fall with it, sum to 1.
func shifted(low float64, weight func(i int, shift float64) float64) []float64 {
	at := func(shift float64) []float64 { return each(func(i int) float64 { return weight(i, shift) }) }
	for step := 1e9; step > 1e-16; step /= 2 {
		if floats.Sum(at(low+step)) >= 1 {
			low += step
		}
	}
	return at(low)
}

func project(v []float64) []float64 {
	return shifted(floats.Max(v)-1, func(i int, shift float64) float64 { return max(0, v[i]-shift) })
}

func gradient(c, x []float64) []float64 {
	return each(func(i int) float64 { return c[i] / floats.Dot(c, x) })
}

func barrierRule(beta func(steps, largest, squares float64) float64) rule {
	return func(c, x [][]float64) []float64 {
		s, largest, squares := make([]float64, assets), 0.0, 0.0
		for k := range c {
			g := gradient(c[k], x[k])
			floats.Add(s, g)
			a := stat.Mean(g, each(func(i int) float64 { return x[k][i] * x[k][i] }))
			r := floats.Norm(each(func(i int) float64 { return x[k][i] * (g[i] - a) }), 2)
			largest, squares = max(largest, r), squares+r*r
		}
		b := beta(float64(len(c)), largest, squares)
		return shifted(1, func(i int, shift float64) float64 { return 1 / (shift + (floats.Max(s)-s[i])/b) })
	}
}

func passiveAggressive(window int, tau func(loss, squares float64) float64) rule {
	return func(c, x [][]float64) []float64 {
		recent, mean := c[max(0, len(c)-window):], make([]float64, assets)
		for _, row := range recent {
			floats.AddScaled(mean, 1/float64(len(recent)), row)
		}
		d := each(func(i int) float64 { return mean[i] - stat.Mean(mean, nil) })
		step := tau(max(0, floats.Dot(mean, last(x))-0.5), floats.Dot(d, d))
		return project(each(func(i int) float64 { return last(x)[i] - step*d[i] }))
	}
}

func drifted(c, x [][]float64) []float64 {
	return each(func(i int) float64 { return last(x)[i] * gradient(last(c), last(x))[i] })
}

func TestRulesMatchTheirDefinitions(t *testing.T) {
	const fee = 0.002
	m := market(t, assets, testmarket.Noise(1, 60, assets, 0.05))
	for spec, next := range map[string]rule{
		"bsm":                                   barrierRule(func(steps, _, _ float64) float64 { return 1 + math.Sqrt(steps/assets) }),
		"bsm:m=0.01":                            barrierRule(func(steps, _, _ float64) float64 { return 0.01 * (1 + math.Sqrt(steps/assets)) }),
		"ppt:epsilon=0.2,window=3":              func(c, x [][]float64) []float64 { return tracked(last(x), fromPrices(c, 3, floats.Max), 0.2) },
		"rprt:epsilon=1.001,theta=0.6,window=3": reweighted(1.001, 0.6, 3),
		"aictr:epsilon=0.2,window=4,alpha=0.3,sigma=0.04":       composite(0.2, 4, 0.3, 0.04),
		"sspo:window=3,lambda=0.4,gamma=0.02,eta=0.01,zeta=0.5": sparse(t, 3, 0.4, 0.02, 0.01, 0.5),
		"bsm-adaptive": barrierRule(func(_, largest, squares float64) float64 { return largest + math.Sqrt(squares/assets) }),
		"lbftrl":       barrierRule(func(_, _, squares float64) float64 { return math.Sqrt((4*assets + 1 + squares) / assets) }),
		"bah":          drifted,
		"eg:eta=2": func(c, x [][]float64) []float64 {
			w := each(func(i int) float64 { return last(x)[i] * math.Exp(2*gradient(last(c), last(x))[i]) })
			return floats.ScaleTo(w, 1/floats.Sum(w), w)
		},
		"sp": func(c, x [][]float64) []float64 {
			return each(func(i int) float64 { return 0.75*drifted(c, x)[i] + 0.25*(1-drifted(c, x)[i])/(assets-1) })
		},
		"pamr:variant=1,c=2": passiveAggressive(1, func(loss, squares float64) float64 { return min(2, loss/squares) }),
		"pamr:variant=2,c=2": passiveAggressive(1, func(loss, squares float64) float64 { return loss / (squares + 0.25) }),
		"wmamr:window=3":     passiveAggressive(3, func(loss, squares float64) float64 { return loss / squares }),
		"tco:threshold=10": func(c, x [][]float64) []float64 {
			d, p := drifted(c, x), each(func(i int) float64 { return 1 / last(c)[i] })
			v := gradient(p, d)
			return project(each(func(i int) float64 {
				u := 10 * (v[i] - stat.Mean(v, nil))
				return d[i] + math.Copysign(max(0, math.Abs(u)-10*fee), u)
			}))
		},
	} {
		var c, x [][]float64
		want := each(func(int) float64 { return 1.0 / assets })
		for period, row := range run(t, m, spec, portfolio.Settings{Fee: fee}).Weights {
			expect.AllNear(t, spec, row.Weights, want, 1e-9)
			c, x = append(c, m.Row(period)), append(x, row.Weights)
			want = next(c, x)
		}
	}
}

// The best CRP need not be unique, so these targets are held to its certificate, over
// the periods that the definition chooses.
func TestLeadersAreOptimalOnTheirPeriods(t *testing.T) {
	const window = 3
	relatives := testmarket.Noise(2, 80, assets, 0.05)
	m := market(t, assets, relatives)
	before := func(period int) []float64 { return relatives[(period-window)*assets : period*assets] }
	between := func(from, to int) (periods []int) {
		for k := max(0, from); k < to; k++ {
			periods = append(periods, k)
		}
		return periods
	}
	for spec, choose := range map[string]func(now int) []int{
		"ftl":          func(now int) []int { return between(0, now) },
		"ftl:window=9": func(now int) []int { return between(now-9, now) },
		"corn:window=3,rho=0.2": func(now int) []int {
			return slices.DeleteFunc(between(window, now), func(k int) bool { return stat.Correlation(before(k), before(now), nil) < 0.2 })
		},
		"bnn:window=3,neighbours=6": func(now int) []int {
			all := between(window, now)
			slices.SortFunc(all, func(a, b int) int {
				return cmp.Compare(floats.Distance(before(a), before(now), 2), floats.Distance(before(b), before(now), 2))
			})
			return all[:min(6, len(all))]
		},
	} {
		for now, row := range run(t, m, spec, portfolio.Settings{}).Weights {
			periods, g := choose(now), make([]float64, assets)
			for _, k := range periods {
				floats.Add(g, gradient(m.Row(k), row.Weights))
			}
			expect.AtMost(t, spec+"'s gap", floats.Max(g)-float64(len(periods)), 1.01e-6, 0)
			if len(periods) == 0 {
				expect.Near(t, spec+"'s largest weight, with nothing to go by", floats.Max(row.Weights), 1.0/assets, 1e-15)
			}
		}
	}
}

func TestUniversalPortfolioOnAHorseRace(t *testing.T) {
	// The mean of x₁²x₂ over the simplex is 2!·1!·(n − 1)!/(n + 2)!.
	expect.Near(t, "two horses", math.Exp(run(t, market(t, 2, []float64{1, 0, 0, 1, 1, 0}), "up", portfolio.Settings{}).LogWealth), 1.0/12, 1e-8)
	three := market(t, 3, []float64{1, 0, 0, 0, 1, 0, 1, 0, 0})
	expect.Near(t, "three horses", math.Exp(run(t, three, "up:samples=100000", portfolio.Settings{}).LogWealth), 1.0/30, 5e-4)
}

func TestAMixIsTheMeanOfItsMembers(t *testing.T) {
	m := market(t, assets, testmarket.Noise(3, 100, assets, 0.05))
	mix, bsm, olmar := run(t, m, "mix:of=bsm+olmar:window=3,epsilon=5", portfolio.Settings{}),
		run(t, m, "bsm", portfolio.Settings{}), run(t, m, "olmar:window=3,epsilon=5", portfolio.Settings{})
	expect.Near(t, "wealth", math.Exp(mix.LogWealth), (math.Exp(bsm.LogWealth)+math.Exp(olmar.LogWealth))/2, 1e-12)
	expect.Near(t, "the theorem's bound", mix.TheoremBound, bsm.TheoremBound+math.Ln2, 1e-12)
	expect.Near(t, "that without bsm", run(t, m, "mix:of=bsm-adaptive+eg", portfolio.Settings{}).TheoremBound, math.NaN(), 0)
}

func TestMeanReversionWinsOnASeesaw(t *testing.T) {
	m := market(t, 2, slices.Repeat([]float64{1.1, 1 / 1.1, 1 / 1.1, 1.1}, 100))
	for _, spec := range []string{"pamr", "cwmr", "olmar", "olmar2", "rmr:window=4", "tco", "ppt", "aictr", "rprt", "sspo", "corn", "bnn", "anticor:window=3"} {
		if r := run(t, m, spec, portfolio.Settings{}); r.Regret > -5 {
			t.Errorf("%s has the regret %g; foresight has about -18", spec, r.Regret)
		}
	}
}

func TestMeasuredStepsFollowADrift(t *testing.T) {
	m := market(t, 10, testmarket.Drift(4, 3000, 10))
	expect.AtMost(t, "three times bsm-adaptive's regret", 3*run(t, m, "bsm-adaptive", portfolio.Settings{}).Regret, run(t, m, "bsm", portfolio.Settings{}).Regret, 0)
}
