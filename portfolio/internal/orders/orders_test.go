package orders

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

func TestOrdersByHand(t *testing.T) {
	type money = []float64
	sixtyForty, rebalance := []float64{0.6, 0.4, 0}, Rules{Rebalance: true}
	for name, c := range map[string]struct {
		account Account
		rules   Rules
		values  money
		cash    float64
	}{
		"a rebalance":              {Account{Held: money{8000, 1000, 1000}, Target: sixtyForty}, rebalance, money{-2000, 3000}, 0},
		"a deposit, with no sale":  {Account{Held: money{7000, 3000, 1000}, Target: sixtyForty}, Rules{}, money{0, 1000}, 0},
		"a fee on a purchase":      {Account{Held: money{0, 0, 1010}, Target: sixtyForty, Fee: 0.01}, Rules{}, money{600, 400}, 0},
		"a fee on both sides":      {Account{Held: money{1010, 0, 0}, Target: []float64{0, 1, 0}, Fee: 0.01}, rebalance, money{-1010, 990}, 0},
		"a frozen asset":           {Account{Held: money{9000, 0, 1000}, Target: sixtyForty, Frozen: []int{0}}, rebalance, money{0, 1000}, 0},
		"a sale that is too small": {Account{Held: money{6050, 3450, 500}, Target: sixtyForty}, Rules{Rebalance: true, MinTrade: 100}, money{0, 500}, 0},
		"a debt":                   {Account{Held: money{1000, 0, 0}, Target: []float64{1.5, 0, -0.5}}, rebalance, money{500, 0}, -500},
		"a debt that has drifted":  {Account{Held: money{3000, 0, -1000}, Target: []float64{2, 0, -1}}, Rules{}, money{0, 0}, -1000},
		"a deposit on margin":      {Account{Held: money{3000, 0, 505}, Target: []float64{2, 0, -1}, Fee: 0.01}, Rules{}, money{500, 0}, 0},
		"no debt in place of a short sale that is too small": {
			Account{Held: money{0, 0, 1000}, Target: []float64{1.3, -0.3, 0}, Prices: []float64{100, 10}}, Rules{Rebalance: true, MinTrade: 500, WholeShares: true}, money{1000, 0}, 0,
		},
		// 20 shares and 5.7 are wanted. 20 and 6 cost too much, and 19 and 6 are nearer than 20 and 5.
		"whole shares": {Account{Held: money{0, 0, 1000}, Target: sixtyForty, Prices: []float64{30, 70}}, Rules{WholeShares: true}, money{570, 420}, 10},
	} {
		got := c.account.Orders(t.Context(), c.rules)
		expect.AllNear(t, name, got.Values, c.values, 1e-9)
		expect.Near(t, name+": the cash left", got.Cash, c.cash, 1e-9)
	}
}

func TestCashInABand(t *testing.T) {
	both, relative := engine.Band{Points: 0.05, Relative: 0.25}, engine.Band{Relative: 0.25}
	for name, c := range map[string]struct {
		band         engine.Band
		held, target []float64
		within       bool
	}{
		"near its target":          {both, []float64{46, 46, 8}, []float64{0.45, 0.45, 0.1}, true},
		"short by over a quarter":  {both, []float64{46, 47, 7}, []float64{0.45, 0.45, 0.1}, false},
		"a little, without target": {both, []float64{48, 48, 4}, []float64{0.5, 0.5, 0}, true},
		"past the points":          {both, []float64{47, 47, 6}, []float64{0.5, 0.5, 0}, false},
		"with no limit in points":  {relative, []float64{47, 47, 6}, []float64{0.5, 0.5, 0}, true},
		"with no band":             {engine.Band{}, []float64{50, 50, 0}, []float64{0.5, 0.5, 0}, false},
	} {
		account := Account{Held: c.held, Target: c.target}
		if got := account.IsWithin(c.band, nil); got != c.within {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
