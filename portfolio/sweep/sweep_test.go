package sweep_test

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
)

func Example() {
	ctx := context.Background()
	market, err := data.Sample(ctx, data.Options{})
	if err != nil {
		log.Fatal(err)
	}
	backtest, err := portfolio.New(ctx, market, portfolio.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	grid, err := sweep.ParseGrid("olmar:window=3..12")
	if err != nil {
		log.Fatal(err)
	}
	result, err := sweep.Run(ctx, backtest, grid, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s wins on synthetic data, with a deflated Sharpe ratio of %.2f\n", result.Trials[0].Name, result.DeflatedSharpe)
	// Output: olmar:window=3 wins on synthetic data, with a deflated Sharpe ratio of 0.89
}

const assets = 5

func run(t *testing.T, relatives []float64, spec string, fee float64) *sweep.Result {
	t.Helper()
	m, err := data.New([]string{"A", "B", "C", "D", "E"}, relatives)
	expect.NoError(t, err)
	b, err := portfolio.New(t.Context(), m, portfolio.Settings{Fee: fee})
	expect.NoError(t, err)
	grid, err := sweep.ParseGrid(spec)
	expect.NoError(t, err)
	result, err := sweep.Run(t.Context(), b, grid, 4)
	expect.NoError(t, err)
	return result
}

func TestNoiseIsNotSignificant(t *testing.T) {
	const markets = 20
	significant, pbo := 0.0, 0.0
	for seed := range uint64(markets) {
		r := run(t, testmarket.Noise(seed, 800, assets, 0.02), "olmar:window=2..21", 0)
		pbo += r.PBO / markets
		if r.DeflatedSharpe > 0.95 {
			significant++
		}
	}
	expect.AtMost(t, "the significant winners", significant, markets*0.05, 0)
	expect.Near(t, "the mean probability of overfitting", pbo, 0.5, 0.12)
}

func TestAPlantedEdgeIs(t *testing.T) {
	shocks := testmarket.Noise(1, 1500, assets, 0.01)
	relatives := slices.Clone(shocks)
	for k := assets; k < len(shocks); k++ {
		relatives[k] /= 1 + 0.4*(shocks[k-assets]-1) // part of each move is undone the next day
	}
	r := run(t, relatives, "olmar:window=2..21", 0)
	if r.DeflatedSharpe < 0.95 || r.PBO > 0.05 || r.WalkForward.Regret > -1 {
		t.Errorf("deflated Sharpe %g, overfitting %g, walk-forward regret %g", r.DeflatedSharpe, r.PBO, r.WalkForward.Regret)
	}
}

func TestWalkForwardChoosesFromThePastAndPaysToSwitch(t *testing.T) {
	relatives := testmarket.Noise(3, 500, assets, 0.02)
	r := run(t, relatives, "olmar:window=2..12", 0.001)
	for _, fold := range r.Folds {
		if past := run(t, relatives[:fold.From*assets], "olmar:window=2..12", 0.001); past.Trials[0].Name != fold.Setting {
			t.Errorf("from period %d it trades %s, but %s was best", fold.From, fold.Setting, past.Trials[0].Name)
		}
	}
	// On a flat market it buys equal weights, then sells 0.8 to buy A: μ = (1 − 0.6·fee)/(1 + fee).
	flat := run(t, slices.Repeat([]float64{1}, 10*assets), "crp:A=1", 0.1).WalkForward
	expect.Near(t, "the fees", flat.FeesPaid, 1-(1/1.1)*(0.94/1.1), 1e-12)
}

func TestCoresDoNotMatter(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var results []string
	for _, cores := range []int{1, 7} {
		runtime.GOMAXPROCS(cores)
		r := run(t, testmarket.Noise(4, 300, assets, 0.02), "olmar:window=2..9,epsilon=1.01/10", 0.001)
		results = append(results, fmt.Sprint(r.DeflatedSharpe, r.PBO, r.Folds, r.Trials[3].Name, r.Trials[3].LogWealth))
	}
	if results[0] != results[1] {
		t.Errorf("one core and seven differ: %q", results)
	}
}

func TestGrids(t *testing.T) {
	grid, err := sweep.ParseGrid("olmar2:alpha=0.1..0.3..0.1,epsilon=2..4/4/10")
	expect.NoError(t, err)
	expect.Contains(t, fmt.Sprint(grid.Size(), grid.Axes), "12 [{alpha [0.1 0.2 0.3]} {epsilon [2 3 4 10]}]")
	for spec, message := range map[string]string{
		"olmar:window=1..999,epsilon=1..999": "limit of 10,000", "eg:eta=0..1e300": "limit of 10,000", "olmar:window=9..3": "not a range",
		"olmar:window=0..3": "from 1 to 1000", "olmar": "needs values", "eg:eta=0.1..0.5": "needs a step",
	} {
		_, err := sweep.ParseGrid(spec)
		expect.Error(t, err, message)
	}
}
