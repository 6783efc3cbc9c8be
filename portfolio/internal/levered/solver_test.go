package levered

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/borrowing"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// withStretches cuts a market into stretches of so many periods, and prepares it. Without Listings,
// it has one asset.
func withStretches(m *Market, length int) *Market {
	if m.Listings == nil {
		m.Listings = []data.Listing{{To: len(m.Returns) / 2}}
	}
	for t := 0; t < m.periods(); t += length {
		m.Starts, m.Rows = append(m.Starts, t), append(m.Rows, product(m, t, min(t+length, m.periods()))...)
	}
	m.PerYear = 12
	m.Prepare()
	return m
}

// costs are so much in each period.
func costs(periods int, debt, short float64) borrowing.Costs {
	return borrowing.New(timeline.Dates{Periods: periods, PerYear: 1}, debt, short)
}

func product(m *Market, from, to int) []float64 {
	row := slices.Repeat([]float64{1}, m.width())
	for t := from; t < to; t++ {
		floats.Mul(row, m.Returns[t*m.width():][:m.width()])
	}
	return row
}

func history(m *Market, periods int) History {
	return History{periods, product(m, m.Starts[m.stretchOf(periods-1)], periods), make([]float64, m.width())}
}

func solve(t *testing.T, s *Solver) search.Result {
	t.Helper()
	s.Tol, s.MaxSteps = 1e-9, 100_000
	found, err := s.Solve(t.Context(), history(s.Market, s.Market.periods()))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestOptimaWorkedByHand(t *testing.T) {
	// With gains of u and then losses of d over the cost of money r, the best weight is (1 + r)(u − d)/(2ud).
	rising, falling := []float64{1.2, 1, 0.9, 1}, []float64{1.1, 1, 0.8, 1}
	for _, c := range []struct {
		name           string
		market         Market
		limits         Limits
		weight, wealth float64
	}{
		{"free", Market{Returns: rising}, Limits{Long: 10}, 2.5, 1.5 * 0.75},
		{"at the limit", Market{Returns: rising}, Limits{Long: 2}, 2, 1.4 * 0.8},
		{"less than all", Market{Returns: rising}, Limits{Long: 0.5}, 0.5, 1.1 * 0.95},
		{"capped", Market{Returns: rising}, Limits{Long: 2, Weight: 0.25}, 0.25, 1.05 * 0.975},
		{"a spread", Market{Returns: rising, Borrowing: costs(2, 0.02, 0)},
			Limits{Long: 10}, 17.0 / 12, 1.275 * 0.85},
		{"a spread too dear", Market{Returns: rising, Borrowing: costs(2, 0.04, 0)}, Limits{Long: 10}, 1, 1.2 * 0.9},
		{"no short sales", Market{Returns: falling}, Limits{Long: 1}, 0, 1},
		{"short", Market{Returns: falling}, Limits{Long: 1, Short: 5}, -2.5, 0.75 * 1.5},
		{"short at a fee", Market{Returns: falling, Borrowing: costs(2, 0, 0.025)},
			Limits{Long: 1, Short: 1}, -1, 0.8725 * 1.18},
		// The asset's variance is 0.045 a month, or 0.54 a year.
		{"calm", Market{Returns: rising}, Limits{Long: 10, Volatility: 2 * math.Sqrt(0.54)}, 2, 1.4 * 0.8},
	} {
		found := solve(t, &Solver{Market: withStretches(&c.market, 1), Limits: c.limits})
		isRight := floats.EqualApprox(found.Weights, []float64{c.weight, 1 - c.weight}, 1e-4) && math.Abs(found.Value-math.Log(c.wealth)) < 1e-8
		if !isRight || !found.Converged {
			t.Errorf("%s: got %+v, want the weight %v and the value %v", c.name, found, c.weight, math.Log(c.wealth))
		}
	}
}

func TestRuinInsideAStretchScalesTheWeights(t *testing.T) {
	// The asset halves, and ends the stretch up by half. At a weight of 1.98, 1% is left in between.
	found := solve(t, &Solver{Market: withStretches(&Market{Returns: []float64{0.5, 1, 3, 1}}, 2), Limits: Limits{Long: 4}})
	if math.Abs(found.Weights[0]-1.98) > 1e-4 || math.Abs(found.Value-math.Log(1.99)) > 1e-4 || math.Abs(found.Upper-math.Log(3)) > 1e-8 {
		t.Errorf("got %+v", found)
	}
}

func TestCashThatIsTooVolatile(t *testing.T) {
	// The first asset hedges cash: a third of it leaves no variance.
	hedged := withStretches(&Market{Returns: []float64{0.98, 1.01, 1.02, 0.99}}, 1)
	found := solve(t, &Solver{Market: hedged, Limits: Limits{Long: 1, Volatility: 1e-4}})
	if math.Abs(found.Weights[0]-1.0/3) > 1e-3 {
		t.Errorf("got %+v", found)
	}
	s := Solver{Market: hedged, Limits: Limits{Long: 0.2, Volatility: 1e-4}}
	_, err := s.Solve(t.Context(), history(hedged, 2))
	if got, _ := errors.AsType[search.TooVolatile](err); math.Abs(got.Least-0.004*math.Sqrt(24)) > 1e-9 {
		t.Errorf("got %v", err)
	}
}

func TestTheCheckForRuinCountsTheCosts(t *testing.T) {
	for name, c := range map[string]struct {
		market Market
		limits Limits
		weight float64
	}{
		// The asset halves and the debt grows by a tenth: 0.5w − 1.1(w − 1) is 1% at 1.09/0.6.
		"the spread": {
			Market{Returns: []float64{0.5, 1, 6, 1}, Borrowing: costs(2, 0.1, 0)}, Limits{Long: 2}, 1.09 / 0.6,
		},
		// What is owed doubles, and grows by a tenth: 2.2w + 1 − w is 1% at −0.99/1.2.
		"the short fee": {
			Market{Returns: []float64{2, 1, 0.1, 1}, Borrowing: costs(2, 0, 0.1)},
			Limits{Long: 1, Short: 1}, -0.99 / 1.2,
		},
	} {
		found := solve(t, &Solver{Market: withStretches(&c.market, 2), Limits: c.limits})
		if math.Abs(found.Weights[0]-c.weight) > 1e-4 {
			t.Errorf("%s: got the weight %v, want %v", name, found.Weights[0], c.weight)
		}
	}
}

func oneOf[T any](r *rand.Rand, values ...T) T { return values[r.IntN(len(values))] }

// drawSolver draws a small market, and terms for it.
func drawSolver(r *rand.Rand) *Solver {
	assets, periods, sigma := 1+r.IntN(7), 2+r.IntN(80), oneOf(r, 0.01, 0.05, 0.2)
	m := &Market{Borrowing: costs(periods, oneOf(r, 0, 1e-5, 0.002, 0.02), oneOf(r, 0, 0.003))}
	hasListings, drifts := r.IntN(2) == 0, make([]float64, assets)
	for i := range assets {
		listing := data.Listing{To: periods}
		if hasListings && i > 0 {
			listing.From = oneOf(r, 0, r.IntN(periods))
			listing.To = oneOf(r, periods, listing.From+1+r.IntN(periods-listing.From))
		}
		m.Listings, drifts[i] = append(m.Listings, listing), 0.2*sigma*r.NormFloat64()
	}
	for t := range periods {
		cash := 1.002 + 1e-4*r.Float64()
		for i, listing := range m.Listings {
			growth := cash
			if listing.Listed(t) {
				growth = math.Exp(drifts[i] + sigma*r.NormFloat64())
			}
			m.Returns = append(m.Returns, growth)
		}
		m.Returns = append(m.Returns, cash)
	}
	return &Solver{
		Market: withStretches(m, oneOf(r, 1, 1, 3, 10)), Fee: oneOf(r, 0, 0, 0.001, 0.01),
		Effort: search.Effort{Newton: r.IntN(2) == 0, Tol: 1e-6, MaxSteps: 100_000},
		Limits: Limits{Long: oneOf(r, 0.6, 1, 2, 10), Short: oneOf(r, 0, 0.3, 3), Weight: oneOf(r, 0, 0, 0.4), Volatility: oneOf(r, 0, 0, sigma, 4*sigma)},
	}
}

func volatility(m *Market, weights []float64) float64 {
	var growths []float64
	for row := range slices.Chunk(m.Returns, m.width()) {
		growths = append(growths, floats.Dot(row, weights))
	}
	return stat.StdDev(growths, nil) * math.Sqrt(m.PerYear)
}

func TestPrefixesConvergeWithinTheLimits(t *testing.T) {
	for seed := range uint64(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := drawSolver(rand.New(rand.NewPCG(seed, 1)))
			m := s.Market
			for _, periods := range []int{m.periods() / 2, m.periods()} {
				found, err := s.Solve(t.Context(), history(m, periods))
				if err != nil {
					t.Fatal(err)
				}
				if !found.Converged || !(found.Value <= found.Upper+1e-10) || math.IsInf(found.Value, 0) {
					t.Errorf("%d periods, %+v, fee %v, Newton %v: %+v", periods, s.Limits, s.Fee, s.Newton, found)
				}
				if got := s.Value(found.Weights); math.Abs(got-found.Value) > 1e-10 {
					t.Errorf("the weights %v have the value %v within %+v, not %v", found.Weights, got, s.Limits, found.Value)
				}
				if got, limit := volatility(m, found.Weights), s.Limits.Volatility; limit > 0 && got > limit*(1+1e-9) {
					t.Errorf("the volatility is %v, over %v", got, limit)
				}
			}
		})
	}
}

func TestSlopesAreThoseOfTheValue(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 2))
		s := drawSolver(r)
		if err := s.begin(t.Context(), history(s.Market, s.Market.periods())); err != nil {
			t.Fatal(err)
		}
		o, n := &s.objective, s.active.Set.Dim()
		o.growth.fee.majorant, o.growth.debt.width, o.risk.center, o.risk.stiffness = seed%2 == 0, 3, 0.5, 0.1
		floats.AddConst(0.5, o.growth.debt.centers)
		x := make([]float64, n)
		for j := range x {
			x[j] = (0.1 + 0.2*r.Float64()) / float64(s.Market.width())
		}
		o.Select(indices.Below(n))
		slopes, all, unused := make([]float64, n), make([]float64, n), make([]float64, n)
		o.Evaluate(slopes, x)
		o.AllSlopes(all, func(int, float64) bool { return true })
		for j, size := range x {
			const step = 1e-6
			x[j] = size + step
			above := o.Evaluate(unused, x)
			x[j] = size - step
			want := (above - o.Evaluate(unused, x)) / (2 * step)
			x[j] = size
			if math.Abs(slopes[j]-want) > 1e-6 || math.Abs(all[j]-want) > 1e-6 {
				t.Fatalf("seed %d, variable %d: the slopes are %v and %v, want %v", seed, j, slopes[j], all[j], want)
			}
		}
	}
}
