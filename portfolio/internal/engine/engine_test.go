package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestTradeByHand(t *testing.T) {
	for name, c := range map[string]struct {
		held, target []float64
		conditions   Conditions
		kept         float64
		after        []float64
	}{
		// 110 buys 100 of A, and pays 10.
		"from cash": {[]float64{0, 0, 1}, []float64{1, 0, 0}, Conditions{}, 100.0 / 110, []float64{1, 0, 0}},
		// 110 of A sells for 99, which buys 90 of B.
		"a switch": {[]float64{1, 0, 0}, []float64{0, 1, 0}, Conditions{}, 90.0 / 110, []float64{0, 1, 0}},
		// A's 45 stays. The 55 of cash buys 50 of B.
		"around a frozen asset": {[]float64{0.45, 0, 0.55}, []float64{0.5, 0.5, 0}, Conditions{Frozen: []int{0}}, 0.95, []float64{45.0 / 95, 50.0 / 95, 0}},
		// 115 and a debt of 50 buy 150 of A, and pay 15.
		"on credit": {[]float64{0, 0, 1}, []float64{1.5, 0, -0.5}, Conditions{}, 100.0 / 115, []float64{1.5, 0, -0.5}},
		// 116 buys 130 of A and sells 30 of B short, and pays 13 and 3.
		"a short sale": {[]float64{0, 0, 1}, []float64{1.3, -0.3, 0}, Conditions{}, 100.0 / 116, []float64{1.3, -0.3, 0}},
		// A's 140 stays. The short sale of B goes from 20 to 30% of what is left, 102/1.03, and cash takes the rest.
		"signed, around a frozen asset": {
			[]float64{1.4, -0.2, -0.2}, []float64{1.5, -0.3, -0.2}, Conditions{Frozen: []int{0}}, 1.02 / 1.03, []float64{1.4 * 1.03 / 1.02, -0.3, 1.3 - 1.4*1.03/1.02},
		},
		// B stays at 50% short of what is left.
		// At μ, A sells 1.5 − μ and B buys back 0.5(1 − μ), so μ = 0.8 + 0.15μ.
		"beside a short sale at its target": {
			[]float64{1.5, -0.5, 0}, []float64{1, -0.5, 0.5}, Conditions{}, 16.0 / 17, []float64{1, -0.5, 0.5},
		},
		// The share of B is cash on both sides, so only A is paid for.
		"an asset that is not listed": {[]float64{0, 1, 0}, []float64{0.5, 0.5, 0}, Conditions{CashBefore: []int{1}, CashAfter: []int{1}}, 100.0 / 105, []float64{0.5, 0.5, 0}},
	} {
		c.conditions.Fee = 0.1
		cost, _ := new(Trader).Trade(c.held, c.target, c.conditions)
		expect.Near(t, name, cost.Kept, c.kept, 1e-14)
		expect.AllNear(t, name, c.held, c.after, 1e-14)
	}
}

func TestTheFeeAtALeverageOfFour(t *testing.T) {
	// A sells 2.1 − 2μ and B buys 2μ − 1.5, which is 0.6 in all. At 4, a ledger's highest fee takes everything.
	for _, b := range []float64{2 - 1e-9, 2 - 4e-16, 2, 2 + 1e-9} {
		trader := Trader{ledger: &Ledger{}}
		cost, _ := trader.Trade([]float64{2.1, 1.5, -2.6}, []float64{2, b, -1 - b}, Conditions{Fee: 0.01})
		expect.Near(t, "what the fee leaves", cost.Kept, 0.994, 1e-10)
	}
}

func TestBandsByHand(t *testing.T) {
	// A quarter of the targets is 0.3, 0.1 and 0.05.
	band, target := Band{Relative: 0.25}, []float64{1.2, -0.4, 0.2}
	for name, c := range map[string]struct {
		held     []float64
		contains bool
	}{
		"a short sale that has grown a little":  {[]float64{1.29, -0.49, 0.2}, true},
		"a short sale that has shrunk a little": {[]float64{1.11, -0.31, 0.2}, true},
		"a short sale that has grown too far":   {[]float64{1.31, -0.51, 0.2}, false},
		"a short sale that has shrunk too far":  {[]float64{1.09, -0.29, 0.2}, false},
		"a little less cash":                    {[]float64{1.24, -0.4, 0.16}, true},
		"too little cash":                       {[]float64{1.26, -0.4, 0.14}, false},
	} {
		if got := band.Contains(target, c.held); got != c.contains {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestNothingTradesIfAllIsFrozen(t *testing.T) {
	held := []float64{1, 0, 0}
	cost, traded := new(Trader).Trade(held, []float64{0.5, 0.5, 0}, Conditions{Fee: 0.1, Frozen: []int{0}})
	if traded || cost != noCost || held[0] != 1 {
		t.Errorf("traded %v, cost %v, held %v", traded, cost, held)
	}
}

// The money that a trade loses is the fee on the money that moved, for weights of either sign.
func TestTheFeeIsPaidOnWhatMoves(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	const assets = 4
	for range 2000 {
		held, target := make([]float64, assets+1), make([]float64, assets+1)
		for i := range assets {
			held[i] = random.Float64() - 0.4
			target[i] = held[i] * (1 + 0.01*random.NormFloat64()) // so near that the fee can turn it around
		}
		target[0] = random.Float64()
		held[assets], target[assets] = 1-floats.Sum(held), 1-floats.Sum(target)
		fee, before := 0.2*random.Float64(), slices.Clone(held)
		cost, _ := new(Trader).Trade(held, target, Conditions{Fee: fee})
		floats.Scale(cost.Kept, held)
		expect.Near(t, "the loss", 1-cost.Kept, fee*floats.Distance(held[:assets], before[:assets], 1), 1e-13)
	}
}

type fixedTargets []float64

func (f fixedTargets) Target(int) []float64 { return f }

func (fixedTargets) Observe(*Status) error { return nil }

func simulate(t *testing.T, relatives []float64, fee float64, weights ...float64) *Result {
	t.Helper()
	m, err := data.New([]string{"A"}, relatives)
	expect.NoError(t, err)
	terms := Terms{Fee: fee, Signed: true, Due: slices.Repeat(Rebalances{true}, len(relatives)+1)}
	result, err := Simulate(t.Context(), NewMarket(m, Rate{Return: 0.01}), terms, fixedTargets(weights), Extras{})
	expect.NoError(t, err)
	return result
}

func TestADebtPaysInterestAndCanRuin(t *testing.T) {
	// 200 of A becomes 220, and the debt of 100 becomes 101. Then a fall of 60% takes it all.
	result := simulate(t, []float64{1.1, 0.4, 2}, 0, 2, -1)
	expect.AllNear(t, "the path", result.Path, []float64{math.Log(1.19), math.Inf(-1), math.Inf(-1)}, 1e-14)
	expect.AllNear(t, "the returns", result.Returns, []float64{0.19, -1, 0}, 1e-14)
}

func TestTheLedgerRepricesSignedTrades(t *testing.T) {
	relatives := []float64{1.1, 0.9, 1.001, 1.05}
	for _, weights := range [][]float64{{0.5, 0.5}, {1.5, -0.5}, {-0.5, 1.5}} {
		free, paying := simulate(t, relatives, 0, weights...), simulate(t, relatives, 0.03, weights...)
		expect.Near(t, "the repriced log wealth", free.Ledger.LogWealthAt(0.03), paying.Path[3], 1e-14)
	}
}

// stepTargets have a target for each period, and keep the last.
type stepTargets [][]float64

func (s stepTargets) Target(t int) []float64 { return s[min(t, len(s)-1)] }

func (stepTargets) Observe(*Status) error { return nil }

func TestARebalanceThatMeetsAHaltIsCompleted(t *testing.T) {
	// A has no quote at the end of periods 0 and 1, and reopens at half its price. B doubles in each period.
	m, err := data.New([]string{"A", "B"}, []float64{1, 2, 1, 2, 0.5, 2, 3, 2, 3, 2})
	expect.NoError(t, err)
	m.Halts = []data.Halt{{Asset: 0, From: 0, To: 2}}
	onlyA, onlyB, cash := []float64{1, 0, 0}, []float64{0, 1, 0}, []float64{0, 0, 1}
	for name, c := range map[string]struct {
		due     Rebalances
		targets stepTargets
		wealth  float64
	}{
		"when the halt ends": {
			Rebalances{true, true, false, false, false, false}, stepTargets{onlyA, onlyB}, 0.5 * 2 * 2,
		},
		"unless a later one came": {
			Rebalances{true, true, true, false, false, false}, stepTargets{onlyA, onlyB, cash}, 0.5,
		},
		// A row that neither holds nor wants A is not bought again: 1 is half in B for four doublings.
		"only if the halt mattered": {
			Rebalances{false, true, false, false, false, false}, stepTargets{cash, {0, 0.5, 0.5}}, 0.5 + 0.5*16,
		},
	} {
		result, err := Simulate(t.Context(), NewMarket(m, Rate{}), Terms{Due: c.due, Waits: true, CompletesAfterHalt: true}, c.targets, Extras{})
		expect.NoError(t, err)
		expect.Near(t, name, math.Exp(result.Path[4]), c.wealth, 1e-14)
	}
}

func TestListingsCountAsTrades(t *testing.T) {
	// A triples, and is then three quarters of the wealth. It is delisted, and sold for as much cash.
	// C lists in the last period, when the half that waited for it is an eighth.
	for name, c := range map[string]struct {
		weights fixedTargets
		traded  float64
	}{
		"a delisting": {fixedTargets{0.5, 0.5, 0}, 0.75 + 0.75},
		"a listing":   {fixedTargets{0, 0.5, 0.5}, 0.125 + 0.125},
	} {
		m, err := data.New([]string{"A", "B", "C"}, []float64{3, 1, 1, 1, 7, 1, 1, 1, 1})
		expect.NoError(t, err)
		m.Listings[0].To, m.Listings[2].From = 1, 2
		terms := Terms{Due: Rebalances{true, false, false, false}, Waits: true}
		result, err := Simulate(t.Context(), NewMarket(m, Rate{}), terms, c.weights, Extras{})
		expect.NoError(t, err)
		expect.Near(t, name, result.Traded, c.traded, 1e-14)
	}
}

func TestOnlyADelistedShareWaits(t *testing.T) {
	// A is delisted after the first period, and C lists in the last. B doubles in each.
	m, err := data.New([]string{"A", "B", "C"}, []float64{1, 2, 1.5, 2, 2, 2, 1.5, 2, 1})
	expect.NoError(t, err)
	m.Listings[0].To, m.Listings[2].From = 1, 2
	terms := Terms{Due: Rebalances{true, false, false, false}, DelistedWaits: true}
	result, err := Simulate(t.Context(), NewMarket(m, Rate{}), terms, fixedTargets{0.5, 0, 0.5}, Extras{})
	expect.NoError(t, err)
	// C's half is spread over A and B. Then A's three quarters stay in cash.
	expect.Near(t, "the wealth", math.Exp(result.Path[2]), 0.75+0.25*8, 1e-14)
}
