package chance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
)

func TestLeadByHand(t *testing.T) {
	// A doubles twice beside a flat B. All in A makes 4, and equal weights 1.5². A total loss is a tie.
	lead, err := NewMarket([]float64{2, 1, 0, 0, 2, 1}, 2).Lead(t.Context())
	expect.NoError(t, err)
	expect.Near(t, "the lead", lead, math.Log(4/2.25), 1e-6)
}

// leadOfCopy writes a draw out as a market of its own, and solves that.
func leadOfCopy(t *testing.T, growths []float64, assets, stretches int, random *rand.Rand) float64 {
	t.Helper()
	z, means := slices.Clone(growths[:stretches*assets]), make([]float64, assets)
	for row := range slices.Chunk(z, assets) {
		floats.Scale(1/stat.Mean(row, nil), row)
		floats.AddScaled(means, 1/float64(stretches), row)
	}
	var drawn []float64
	for _, b := range bootstrap.AppendDraw(nil, stretches, random) {
		for row := range slices.Chunk(z[int(b.From)*assets:int(b.To)*assets], assets) {
			drawn = append(drawn, floats.DivTo(make([]float64, assets), row, means)...)
		}
	}
	lead, err := NewMarket(drawn, assets).Lead(t.Context())
	expect.NoError(t, err)
	return lead
}

func TestACountForEachRowGivesWhatACopyDoes(t *testing.T) {
	for seed := range uint64(30) {
		assets, stretches := 2+int(seed%15), 60+int(seed)*20
		growths := testmarket.Noise(seed, stretches, assets, []float64{0.002, 0.02, 0.3}[seed%3])
		if seed%4 == 0 {
			growths[5*assets] = 0
		}
		questions := []Question{
			{Stretches: stretches / 2, Draws: 5, Precision: 0.1, Against: math.NaN()},
			{Stretches: stretches, Draws: 9, Against: math.NaN()},
		}
		leads, err := NewMarket(slices.Clone(growths), assets).Draw(t.Context(), seed, questions)
		expect.NoError(t, err)
		for q, question := range questions {
			var want []float64
			for draw := range uint64(question.Draws) {
				random := rand.New(rand.NewPCG(seed, draw))
				want = append(want, leadOfCopy(t, growths, assets, question.Stretches, random))
			}
			slices.Sort(want)
			for k, lead := range want {
				expect.Near(t, fmt.Sprint("seed ", seed), leads[q][k]-lead, 0, 2e-6+question.Precision*lead)
			}
		}
	}
}

func TestARoughDrawFallsOnTheRightSide(t *testing.T) {
	m := NewMarket(testmarket.Noise(1, 300, 20, 0.05), 20)
	exact, err := m.Draw(t.Context(), 1, []Question{{Stretches: 300, Draws: 19, Against: math.NaN()}})
	expect.NoError(t, err)
	for k, lead := range exact[0] {
		question := Question{Stretches: 300, Draws: 19, Precision: 5, Against: lead - 1e-6}
		rough, err := m.Draw(t.Context(), 1, []Question{question})
		expect.NoError(t, err)
		if short, _ := slices.BinarySearch(rough[0], lead-1e-6); short != k {
			t.Errorf("%d draws fall short of the one that %d do", short, k)
		}
	}
}
