package strategy_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func ExampleParse() {
	ctx := context.Background()
	market, err := data.Sample(ctx, data.Options{})
	if err != nil {
		log.Fatal(err)
	}
	backtest, err := portfolio.New(ctx, market, portfolio.Settings{Fee: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	entry, err := strategy.Parse("eg:eta=0.1")
	if err != nil {
		log.Fatal(err)
	}
	run, err := backtest.Run(ctx, entry)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s on synthetic data: regret %.2f, at most %.2f\n", run.Name, run.Regret, run.RegretBound)
	// Output: eg:eta=0.1 on synthetic data: regret 0.72, at most 0.92
}

func ExampleList() {
	for _, info := range strategy.List() {
		if info.Hindsight {
			fmt.Printf("%s is %s\n", info.Name, info.Title)
		}
	}
	// Output:
	// best-stock is the best single asset
	// bcrp is the best fixed portfolio
	// best-fixed is the best fixed portfolio
}

func TestEachStrategyHasATitleOfItsOwn(t *testing.T) {
	var titles []string
	for _, info := range strategy.List() {
		repeated := slices.Contains(titles, info.Title) && info.Name != portfolio.BestFixedName
		capitalised := info.Title != "" && unicode.IsUpper(rune(info.Title[0])) && info.Title != "Soft-Bayes"
		if info.Title == "" || repeated || capitalised {
			t.Errorf("%s has the title %q", info.Name, info.Title)
		}
		titles = append(titles, info.Title)
	}
}

func market(tb testing.TB, assets int, relatives []float64) *data.Market {
	tb.Helper()
	m, err := data.New(strings.Split("ABCDEFGHIJ"[:assets], ""), relatives)
	expect.NoError(tb, err)
	return m
}

// run keeps every period's weights.
func run(tb testing.TB, m *data.Market, spec string, settings portfolio.Settings) *portfolio.Run {
	tb.Helper()
	entry, err := strategy.Parse(spec)
	expect.NoError(tb, err)
	b, err := portfolio.New(tb.Context(), m, settings)
	expect.NoError(tb, err)
	entry.KeepWeights = m.Periods()
	r, err := b.Run(tb.Context(), entry)
	expect.NoError(tb, err)
	return r
}

// hardMarkets has zeros, absent assets, twins, and moves of every size.
func hardMarkets(t *testing.T) []*data.Market {
	t.Helper()
	const periods = 90
	rng := rand.New(rand.NewPCG(1, 1))
	zeros, race, twins, extreme := testmarket.Noise(1, periods, 4, 0.1), make([]float64, 4*periods), testmarket.Noise(2, periods, 4, 0.03), make([]float64, 4*periods)
	file := "A,B,C\n"
	for k := range periods {
		zeros[4*k+rng.IntN(4)] *= float64(min(1, rng.IntN(5)))
		race[4*k+rng.IntN(4)] = 4
		twins[4*k+1] = twins[4*k]
		for i := range 4 {
			extreme[4*k+i] = math.Pow(10, float64(rng.IntN(41)-20))
		}
		cells := []string{fmt.Sprint(twins[4*k]), fmt.Sprint(twins[4*k+2]), fmt.Sprint(twins[4*k+3])}
		if k < 20 {
			cells[1] = ""
		} else if k > 70 {
			cells[2] = ""
		}
		file += strings.Join(cells, ",") + "\n"
	}
	absent, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Relatives})
	expect.NoError(t, err)
	return []*data.Market{
		market(t, 4, zeros), market(t, 4, race), market(t, 4, twins), market(t, 4, extreme), absent, absent.WithCash(0.03),
		market(t, 1, testmarket.Noise(3, periods, 1, 0.02)), market(t, 3, []float64{1.1, 0.9, 1}),
		market(t, 3, testmarket.Noise(4, periods, 3, 1e-9)),
	}
}

// shortSpec gives a strategy what it needs to run on a short market. Files and programs are
// not runnable so, and have tests of their own.
func shortSpec(info strategy.Info) (spec string, runnable bool) {
	isAllocation := slices.ContainsFunc(info.Params, func(p strategy.Param) bool { return p.Default == "1y" || p.Default == "10m" })
	switch {
	case info.Name == "weights" || info.Name == "account" || info.Name == "exec":
		return "", false
	case info.Name == "crp":
		return "crp:A=1", true
	case info.Name == "blend":
		return "blend:olmar=50%,bah=30%,eg", true
	case info.Name == "glide":
		return "glide:A=100%..30%,cash,years=0.1", true
	case isAllocation:
		return info.Name + ":window=12", true
	}
	return info.Name, true
}

// TestEveryStrategy holds each registered strategy to what all must do.
func TestEveryStrategy(t *testing.T) {
	everyFifth, err := portfolio.ParseSchedule("5")
	expect.NoError(t, err)
	hard, relatives := hardMarkets(t), testmarket.Noise(5, 80, 5, 0.03)
	for _, info := range strategy.List() {
		spec, runnable := shortSpec(info)
		if !runnable {
			continue
		}
		run := func(t *testing.T, m *data.Market, spec string, terms portfolio.Settings) *portfolio.Run {
			t.Helper()
			return run(t, m, spec, terms)
		}
		t.Run(spec+" copes", func(t *testing.T) {
			for k, m := range hard {
				for _, terms := range []portfolio.Settings{{}, {Fee: 0.01, Rebalance: everyFifth}} {
					r := run(t, m, spec, terms)
					expect.AtMost(t, fmt.Sprint("regret on market ", k), r.Regret, r.RegretBound, 1e-9)
					for period, row := range r.Weights {
						for i, l := range m.Listings {
							if !(row.Weights[i] >= 0) || row.Weights[i] > 0 && !l.Listed(period) {
								t.Fatalf("market %d, period %d: the weights are %v", k, period, row.Weights)
							}
						}
					}
				}
			}
			expect.Near(t, "log wealth on a flat market", run(t, market(t, 3, slices.Repeat([]float64{1}, 240)), spec, portfolio.Settings{}).LogWealth, 0, 1e-12)
		})
		if info.Hindsight {
			continue
		}
		t.Run(spec+" cannot see the future", func(t *testing.T) {
			terms := portfolio.Settings{Fee: 0.001}
			long, short := run(t, market(t, 5, relatives), spec, terms), run(t, market(t, 5, relatives[:5*70]), spec, terms)
			for period, row := range short.Weights {
				expect.AllNear(t, "the weights", row.Weights, long.Weights[period].Weights, 0)
			}
		})
		t.Run(spec+" starts afresh", func(t *testing.T) {
			entry, err := strategy.Parse(spec)
			expect.NoError(t, err)
			b, err := portfolio.New(t.Context(), market(t, 5, relatives), portfolio.Settings{})
			expect.NoError(t, err)
			var runs [2]*portfolio.Run
			for k := range runs {
				runs[k], err = b.Run(t.Context(), entry)
				expect.NoError(t, err)
			}
			expect.AllNear(t, "the second run", runs[1].Path, runs[0].Path, 0)
			expect.Near(t, "the next weights' sum", floats.Sum(runs[1].Next)+runs[1].Waiting, 1, 1e-12)
		})
	}
}

func TestMistakesSuggestTheNearest(t *testing.T) {
	for spec, message := range map[string]string{
		"olmra":            `did you mean "olmar"`,
		"olmar:windw=5":    `did you mean "window"`,
		"olmar:window=.5":  "want a whole number from 1 to 1000",
		"eg:eta=NaN":       "want a number",
		"bah:x=1":          "takes no parameters",
		"crp:A=0.5,B=0.6":  "sum to 1.1",
		"mix:of=bsm+bcrp":  "sees the future",
		"mix:of=exec:true": "only from the command line",
	} {
		_, err := strategy.Parse(spec)
		expect.Error(t, err, message)
	}
}

func classic(tb testing.TB, name string) *data.Market {
	tb.Helper()
	m, err := data.Load(tb.Context(), []string{testmarket.Real(tb, "classic/"+name+".csv")}, data.Options{})
	expect.NoError(tb, err)
	return m
}

// The figures are the final wealth that the rules of the OLPS toolbox give.
func TestToolboxFigures(t *testing.T) {
	djia, nyse := classic(t, "djia"), classic(t, "nyse-o")
	for spec, wealth := range map[string][2]float64{
		"eg": {0.8100, 27.09}, "ons": {1.533, 109.2}, "pamr": {0.6800, 5.138e15}, "olmar": {2.537, 7.215e16},
		"olmar2": {1.161, 1.022e18}, "rmr": {2.668, 1.639e17}, "cwmr": {0.6881, 6.514e15},
	} {
		for k, m := range []*data.Market{djia, nyse} {
			expect.Near(t, spec, math.Exp(run(t, m, spec, portfolio.Settings{}).LogWealth), wealth[k], 1e-3)
		}
	}
	expect.Near(t, "anticor", math.Exp(run(t, djia, "anticor", portfolio.Settings{}).LogWealth), 1.626, 1e-2)
	expect.Near(t, "corn-u, as published", math.Exp(run(t, nyse, "corn-u", portfolio.Settings{}).LogWealth), 1.48e13, 1e-2)
	expect.Near(t, "tco at 50 bp", math.Exp(run(t, nyse, "tco", portfolio.Settings{Fee: 0.005}).LogWealth), 2.33e6, 1e-2)
}

// The figures are those of "Short-term Sparse Portfolio Optimization Based on Alternating
// Direction Method of Multipliers".
func TestSSPOAsPublished(t *testing.T) {
	for set, wealth := range map[string]float64{"djia": 3.68, "nyse-o": 1.06e18, "nyse-n": 1.62e9} {
		expect.Near(t, set, math.Exp(run(t, classic(t, set), "sspo", portfolio.Settings{}).LogWealth), wealth, 5e-3)
	}
}

// BenchmarkNYSE times a whole run, with its metrics.
func BenchmarkNYSE(b *testing.B) {
	backtest, err := portfolio.New(b.Context(), classic(b, "nyse-o"), portfolio.Settings{})
	expect.NoError(b, err)
	benchmarkEach(b, backtest, strategy.All()...)
}
