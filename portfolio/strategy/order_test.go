package strategy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// usesOrder names the strategies whose rule depends on the assets' order, and says why.
var usesOrder = map[string]string{
	"hrp": "as published, it halves a list of the assets, and their order decides which of two clusters comes first in it",
}

const orderPeriods, orderAssets = 60, 6

// marketKinds changes plain noise in the ways that make ties. NaN is an asset that is not listed.
var marketKinds = map[string]func(rng *rand.Rand, period int, row []float64){
	"noise":          func(*rand.Rand, int, []float64) {},
	"whole percents": roundToPercents,
	"stale prices": func(rng *rand.Rand, _ int, row []float64) {
		for i := range row {
			if rng.IntN(2) == 0 {
				row[i] = 1
			}
		}
	},
	"holidays": func(_ *rand.Rand, period int, row []float64) {
		if period%7 == 3 {
			copy(row, slices.Repeat([]float64{1}, len(row)))
		}
	},
	"twins that part": func(_ *rand.Rand, period int, row []float64) {
		if period < orderPeriods/2 {
			row[1] = row[0]
		}
	},
	"listings": unlist,
	"listings in whole percents": func(rng *rand.Rand, period int, row []float64) {
		roundToPercents(rng, period, row)
		unlist(rng, period, row)
	},
}

func roundToPercents(_ *rand.Rand, _ int, row []float64) {
	for i, c := range row {
		row[i] = math.Round(100*c) / 100
	}
}

func unlist(_ *rand.Rand, period int, row []float64) {
	if period < orderPeriods/3 {
		row[0], row[1] = math.NaN(), math.NaN()
	}
	if period > 2*orderPeriods/3 {
		row[2] = math.NaN()
	}
}

// inOrder reads the relatives as a file whose columns are in the given order.
func inOrder(t *testing.T, relatives []float64, order []int) *data.Market {
	t.Helper()
	var file strings.Builder
	writeRow := func(cell func(asset int) string) {
		var cells []string
		for _, asset := range order {
			cells = append(cells, cell(asset))
		}
		file.WriteString(strings.Join(cells, ",") + "\n")
	}
	writeRow(func(asset int) string { return string(rune('A' + asset)) })
	for row := range slices.Chunk(relatives, len(order)) {
		writeRow(func(asset int) string { return strings.TrimPrefix(fmt.Sprint(row[asset]), "NaN") })
	}
	m, err := data.Read(t.Context(), strings.NewReader(file.String()), "x.csv", data.Options{Kind: data.Relatives})
	expect.NoError(t, err)
	return m
}

func TestWealthIgnoresTheOrderOfTheAssets(t *testing.T) {
	for kind, change := range marketKinds {
		for seed := range uint64(3) {
			rng, relatives := rand.New(rand.NewPCG(seed, 1)), testmarket.Noise(seed, orderPeriods, orderAssets, 0.02)
			for period := range orderPeriods {
				change(rng, period, relatives[period*orderAssets:][:orderAssets])
			}
			order := rng.Perm(orderAssets)
			first := inOrder(t, relatives, order)
			slices.Reverse(order)
			second := inOrder(t, relatives, order)
			for _, info := range strategy.List() {
				spec, runnable := shortSpec(info)
				// Anticor compares means that can tie here, and then the last bit of the mean
				// relative that stands for an absent asset decides.
				tiesByRounding := info.Name == "anticor" && kind == "listings in whole percents"
				if !runnable || usesOrder[info.Name] != "" || tiesByRounding {
					continue
				}
				logWealth := func(m *data.Market) float64 { return run(t, m, spec, portfolio.Settings{}).LogWealth }
				if a, b := logWealth(first), logWealth(second); !(math.Abs(a-b) <= 1e-5) {
					t.Errorf("%s on %s, seed %d: the log wealth is %g in one order and %g in another", spec, kind, seed, a, b)
				}
			}
		}
	}
}

func TestTwinsShareTheirWeight(t *testing.T) {
	m := market(t, 3, slices.Repeat([]float64{1.02, 1.02, 0.99}, 30))
	for _, spec := range []string{"ftl", "corn", "bnn", "momentum:window=2,top=1"} {
		expect.AllNear(t, spec, run(t, m, spec, portfolio.Settings{}).Next, []float64{0.5, 0.5, 0}, 1e-12)
	}
	leaderAndTwins := market(t, 4, slices.Repeat([]float64{1.01, 1.02, 1.01, 0.99}, 3))
	expect.AllNear(t, "two places", run(t, leaderAndTwins, "momentum:window=2,top=2", portfolio.Settings{}).Next, []float64{0.25, 0.5, 0.25, 0}, 1e-12)
}
