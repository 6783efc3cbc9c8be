package weighted

import (
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestProjectionByHand(t *testing.T) {
	// With λ = 5: 2·1/(5 + 3) + 2·1.5/(5 − 1) = 1.
	x := make([]float64, 2)
	expect.NoError(t, Simplex{1, 1.5}.Project(x, []float64{-3, 1}, 2))
	expect.AllNear(t, "the point", x, []float64{0.25, 0.75}, 1e-9)
}

func TestEqualWeightsGiveThePlainSimplex(t *testing.T) {
	s, got, want := []float64{0.3, -7, math.Pi}, make([]float64, 3), make([]float64, 3)
	expect.NoError(t, Simplex{1, 1, 1}.Project(got, s, 0.4))
	expect.NoError(t, bsm.Simplex(3).Project(want, s, 0.4))
	expect.AllNear(t, "the point", got, want, 1e-9)
	expect.Near(t, "the norm", Simplex{1, 1, 1}.DualNorm(want, s), bsm.Simplex(3).DualNorm(want, s), 1e-12)
}
