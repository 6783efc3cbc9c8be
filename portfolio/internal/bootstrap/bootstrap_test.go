package bootstrap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// noise is the cumulative sums of independent normal values with that mean and a deviation of 1.
func noise(seed uint64, periods int, mean float64) []float64 {
	random, sums := rand.New(rand.NewPCG(seed, 1)), make([]float64, periods+1)
	for t := range periods {
		sums[t+1] = sums[t] + mean + random.NormFloat64()
	}
	return sums
}

func TestEachResampleIsAsLongAsTheSeries(t *testing.T) {
	for _, periods := range []int{10, 11, 500, 20_000} {
		ones := floats.Span(make([]float64, periods+1), 0, float64(periods))
		low, high := NewPlan(periods, 1).Resample(ones).Interval()
		expect.AllNear(t, "the interval of a constant series", []float64{low, high}, []float64{float64(periods), float64(periods)}, 1e-12)
	}
}

func TestEveryPeriodIsDrawnAsOften(t *testing.T) {
	const periods = 27
	counts := make([]float64, periods)
	for _, block := range NewPlan(periods, 2).blocks {
		for period := block.From; period < block.To; period++ {
			counts[period]++
		}
	}
	expect.AllNear(t, "the draws of each period", counts, slices.Repeat([]float64{Draws}, periods), 0.12)
}

func TestTheSeedDecidesTheResamples(t *testing.T) {
	if !slices.Equal(NewPlan(100, 3).blocks, NewPlan(100, 3).blocks) {
		t.Error("one seed gave two plans")
	}
	if slices.Equal(NewPlan(100, 3).blocks, NewPlan(100, 4).blocks) {
		t.Error("two seeds gave one plan")
	}
}

func TestTheIntervalOfIndependentValuesIsTheNormalOne(t *testing.T) {
	// A sum of 400 such values has a deviation of 20, so 95% of it spans 2 · 1.96 · 20.
	const series = 40
	width := 0.0
	for seed := range uint64(series) {
		low, high := NewPlan(400, seed).Resample(noise(seed, 400, 0)).Interval()
		width += (high - low) / series
	}
	expect.Near(t, "the mean width", width, 78.4, 0.05)
}

func pValue(plan *Plan, series ...[]float64) float64 {
	var test Test
	for _, sums := range series {
		test.Add(plan.Resample(sums), len(sums)-1)
	}
	return test.PValue()
}

func TestPValues(t *testing.T) {
	plan := NewPlan(400, 5)
	ahead, slightly, behind := noise(1, 400, 0.5), noise(2, 400, 0.08), noise(3, 400, -0.5)
	expect.Near(t, "ten deviations ahead", pValue(plan, ahead), 0.001, 0)
	expect.Near(t, "behind", pValue(plan, behind), 1, 0)
	expect.Near(t, "ahead by rounding", pValue(plan, floats.Span(make([]float64, 401), 0, 1e-12)), 1, 0)
	expect.Near(t, "beside one that is plainly behind", pValue(plan, slightly, behind), pValue(plan, slightly), 0)
	expect.Near(t, "in another order", pValue(plan, slightly, noise(4, 400, 0)), pValue(plan, noise(4, 400, 0), slightly), 0)
}

func TestNoisePassesOneTimeInTwenty(t *testing.T) {
	const trials = 400
	plan, passed := NewPlan(200, 6), 0.0
	for k := range uint64(trials) {
		if pValue(plan, noise(3*k, 200, 0), noise(3*k+1, 200, 0), noise(3*k+2, 200, 0)) < 0.05 {
			passed++
		}
	}
	if share := passed / trials; math.Abs(share-0.05) > 0.035 {
		t.Errorf("the best of three noises passed in %v of the trials", share)
	}
}
