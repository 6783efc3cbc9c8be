package logwealth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

func TestObjectiveByHand(t *testing.T) {
	// Half each of the first and the last asset grow by 2 and then by 4.
	var table Table
	table.Reset([]float64{1, 6, 3}, []float64{6, 0, 2})
	o := Objective{Table: &table}
	o.Select([]int{0, 2})
	slopes, all, curvatures, hessian := make([]float64, 2), make([]float64, 3), make([]float64, 2), make([]float64, 4)
	expect.Near(t, "the value", o.Evaluate(slopes, []float64{0.5, 0.5}), math.Log(8), 1e-15)
	o.AllSlopes(all, nil)
	o.Curvatures(curvatures)
	o.Hessian(hessian, []int{0, 1})
	expect.AllNear(t, "the slopes", slices.Concat(slopes, all), []float64{0, 0, 0, 1, 0}, 1e-15)
	expect.AllNear(t, "the curvatures", slices.Concat(curvatures, hessian), []float64{0.5, 0.5, 0.5, 0, -0.5, 0.5}, 1e-15)
	expect.Near(t, "the value from the rows", table.Evaluate(all, []float64{0.5, 0, 0.5}), math.Log(8), 1e-15)
	expect.AllNear(t, "the slopes from the rows", all, []float64{0, 1, 0}, 1e-15)
}

// Columns are kept, extended, dropped and reused. Whatever was asked before, they are the table's.
func TestColumnsFollowTheRows(t *testing.T) {
	const n = 150
	rng, rows := rand.New(rand.NewPCG(1, 1)), testmarket.Noise(1, 200, n, 0.1)
	var table Table
	for round := range uint64(300) {
		closed, last := rng.IntN(200), testmarket.Noise(round, 1, n, 0.1)
		if round%50 == 0 {
			rows = testmarket.Noise(round, 200, n, 0.2)
			table.Reset(rows[:closed*n], last)
		} else {
			table.Extend(rows[:closed*n], last)
		}
		assets := rng.Perm(n)[:1+rng.IntN(30)]
		slices.Sort(assets)
		columns, other := table.Columns(nil, assets), rng.IntN(n)
		columns, assets = append(columns, table.Column(other)), append(assets, other)
		for j, i := range assets {
			var want []float64
			for period := range closed {
				want = append(want, rows[period*n+i])
			}
			expect.AllNear(t, "a column", columns[j], append(want, last[i]), 0)
		}
	}
}

func TestWidenKeepsSomethingInEveryPeriod(t *testing.T) {
	var table Table
	table.Reset([]float64{1, 0, 0, 1, 0, 1, 2, 0}, []float64{1, 1, 1, 1})
	expect.AllNear(t, "the weights", table.Widen([]float64{1, 0, 0, 0}, []float64{1, 1, 0.25, 1}), []float64{0.8, 0, 0.2, 0}, 1e-15)
	if table.Ruinous() {
		t.Error("some asset survives each period")
	}
}

func TestTheHessianOfALongTableIsExtendedOnceAndThenFormedAnew(t *testing.T) {
	// At the weights (a, 1 − a), each period of (3, 1) adds ((3 − w)/w)² to the first entry, with w = 1 + 2a.
	rows := slices.Repeat([]float64{3, 1}, 21_000)
	o := Objective{Table: &Table{}}
	firstEntry := func(periods int, a float64) float64 {
		o.Table.Extend(rows[:2*(periods-1)], rows[:2])
		o.Select([]int{0, 1})
		o.Evaluate(make([]float64, 2), []float64{a, 1 - a})
		hessian := make([]float64, 4)
		o.Hessian(hessian, []int{0, 1})
		return hessian[0]
	}
	got := []float64{firstEntry(20_000, 0.5), firstEntry(21_000, 0.25), firstEntry(21_000, 0.25)}
	expect.AllNear(t, "the entries", got, []float64{5000, 6000, 21_000}, 1e-12)
}
