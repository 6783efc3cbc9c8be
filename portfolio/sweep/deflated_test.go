package sweep

import (
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// This is the numerical example of Bailey and López de Prado (2014).
func TestPublishedDeflatedSharpeRatio(t *testing.T) {
	luck := math.Sqrt(0.5/250) * expectedMaximum(100)
	expect.Near(t, "the threshold", luck, 0.1132, 1e-4)
	expect.Near(t, "the ratio", probabilityAbove(2.5/math.Sqrt(250), luck, 1250, -3, 10), 0.9004, 1e-4)
}

func TestOverfittingByHand(t *testing.T) {
	// Whichever of these leads on two blocks trails on the other two.
	expect.Near(t, "mirror images", overfitting([]Trial{{blocks: []float64{1, 2, 4, -7}}, {blocks: []float64{-1, -2, -4, 7}}}), 1, 0)
	expect.Near(t, "one always ahead", overfitting([]Trial{{blocks: []float64{1, 1, 1, 1}}, {blocks: []float64{2, 2, 2, 2}}}), 0, 0)
}
