package sweep_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
)

var seeds = flag.Int("seeds", 60, "the markets on which each calibration is measured")

// rising is noise in which every asset's log wealth gains 0.08% a period.
func rising(seed uint64, periods int) []float64 {
	relatives := testmarket.Noise(seed, periods, assets, 0.015)
	for k := range relatives {
		relatives[k] *= math.Exp(0.0008)
	}
	return relatives
}

// reverting undoes a fifth of each move in the next period.
func reverting(seed uint64, periods int) []float64 {
	shocks := testmarket.Noise(seed, periods, assets, 0.015)
	relatives := slices.Clone(shocks)
	for k := assets; k < len(shocks); k++ {
		relatives[k] /= math.Pow(shocks[k-assets], 0.2)
	}
	return relatives
}

// rate is the share of seeded markets of which something is true.
func rate(t *testing.T, what string, market func(uint64, int) []float64, periods int, benchmark string, is func(*portfolio.Backtest) bool) (share float64) {
	t.Helper()
	for seed := range uint64(*seeds) {
		m, err := data.New([]string{"A", "B", "C", "D", "E"}, market(seed, periods))
		expect.NoError(t, err)
		b, err := portfolio.New(t.Context(), m, portfolio.Settings{Seed: seed, Benchmark: parse(t, benchmark)})
		expect.NoError(t, err)
		if is(b) {
			share += 1 / float64(*seeds)
		}
	}
	t.Logf("%s: %.1f%%", what, 100*share)
	return share
}

func parse(t *testing.T, spec string) portfolio.Entry {
	t.Helper()
	entry, err := strategy.Parse(spec)
	expect.NoError(t, err)
	return entry
}

// margin is two standard errors of a rate near 5%.
func margin() float64 { return 2 * math.Sqrt(0.05*0.95/float64(*seeds)) }

func TestCalibrationOfASweep(t *testing.T) {
	grid, err := sweep.ParseGrid("olmar:window=2..11")
	expect.NoError(t, err)
	passes := func(b *portfolio.Backtest) bool {
		r, err := sweep.Run(t.Context(), b, grid, 0)
		expect.NoError(t, err)
		return r.Luck.Passes(0.05)
	}
	expect.AtMost(t, "false passes", rate(t, "rising noise passes", rising, 1250, "bah", passes), 0.05+margin(), 0)
	expect.AtMost(t, "misses", 1-rate(t, "a planted edge passes", reverting, 1250, "bah", passes), 0.05, 0)
}

func TestCalibrationOfTheDefaultRun(t *testing.T) {
	for _, level := range []float64{0.05, 0.01} {
		share := rate(t, fmt.Sprint("rising noise passes at ", level), rising, 1250, "bah", func(b *portfolio.Backtest) bool {
			runs, err := b.RunAll(t.Context(), []portfolio.Entry{parse(t, "bsm"), parse(t, "ucrp"), parse(t, "bah"), parse(t, "bcrp")})
			expect.NoError(t, err)
			test := b.NewLuckTest()
			for _, r := range runs {
				test.Add(r)
			}
			return test.Result().Passes(level)
		})
		expect.AtMost(t, "passes", share, 2.5*level+margin(), 0)
	}
}

func TestCalibrationOfTheInterval(t *testing.T) {
	// A gains 0.1% a period on B, which is 0.252 a year.
	ahead := func(seed uint64, periods int) []float64 {
		relatives := rising(seed, periods)
		for k := 0; k < len(relatives); k += assets {
			relatives[k] *= math.Exp(0.001)
		}
		return relatives
	}
	for _, periods := range []int{60, 1250} {
		share := rate(t, fmt.Sprint("the interval covers the truth in ", periods, " periods"), ahead, periods, "crp:B=1", func(b *portfolio.Backtest) bool {
			r, err := b.Run(t.Context(), strategy.Asset("A"))
			expect.NoError(t, err)
			return r.Lead.Low < 0.252 && 0.252 < r.Lead.High
		})
		expect.Near(t, "coverage", share, 0.95, 0.02+margin())
	}
}
