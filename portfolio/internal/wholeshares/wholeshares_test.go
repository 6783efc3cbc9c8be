package wholeshares

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// account draws lots, and returns the cash before and after their fractional orders.
func account(random *rand.Rand, count int, fee float64) (lots []Lot, before, after float64) {
	after = 100 * float64(random.IntN(2)) * random.Float64()
	before = after
	for range count {
		lot := Lot{Price: 20 + 80*random.Float64(), Held: 100 * random.Float64()}
		lot.Order = 200*random.Float64() - lot.Held
		lots, before = append(lots, lot), before+lot.Order+fee*math.Abs(lot.Order)
	}
	if before < 0 {
		return lots, 0, after - before
	}
	return lots, before, after
}

// distance is infinite for orders that overspend or sell short.
func distance(lots []Lot, shares []float64, before, after, fee float64) (sum float64) {
	for i, lot := range lots {
		value := shares[i] * lot.Price
		before, sum = before-value-fee*math.Abs(value), sum+(value-lot.Order)*(value-lot.Order)
		if value+lot.Held < 0 {
			return math.Inf(1)
		}
	}
	if before < -1e-9 {
		return math.Inf(1)
	}
	return sum + (before-after)*(before-after)
}

func TestItFindsWhatTryingEverythingFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		fee := 0.02 * float64(trial%2)
		lots, before, after := account(random, 3, fee)
		if trial%3 == 0 { // the fractional orders cannot be paid for
			before *= random.Float64()
		}
		least := math.Inf(1)
		for code := range 20 * 20 * 20 {
			least = min(least, distance(lots, []float64{float64(code%20 - 5), float64(code/20%20 - 5), float64(code/400 - 5)}, before, after, fee))
		}
		shares := Nearest(t.Context(), lots, Cash{before, after}, fee)
		expect.Near(t, "distance", distance(lots, shares, before, after, fee), least, 1e-6)
	}
}

func TestManyLotsEndNearerThanRoundingDown(t *testing.T) {
	lots, before, after := account(rand.New(rand.NewPCG(3, 4)), 300, 0.001)
	shares := Nearest(t.Context(), lots, Cash{before, after}, 0.001)
	squares := 0.0
	for _, lot := range lots {
		squares += lot.Price * lot.Price
	}
	// Rounding to the nearest share misses by price²/12 on average, and rounding down by price²/3.
	expect.AtMost(t, "distance", distance(lots, shares, before, after, 0.001), squares/8, 0)
}
