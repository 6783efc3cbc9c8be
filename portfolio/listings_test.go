package portfolio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// monthly reads rows of prices, a month apart, for the assets A, B, C and so on.
func monthly(t *testing.T, options data.Options, rows ...string) *data.Market {
	t.Helper()
	file := "Date," + strings.Join(strings.Split("ABCDEFGH"[:1+strings.Count(rows[0], ",")], ""), ",")
	for k, row := range rows {
		file += "\n" + time.Date(2024, time.Month(k+2), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) + "," + row
	}
	options.Kind = data.Prices
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", options)
	expect.NoError(t, err)
	return m
}

func TestWhereAnAbsentAssetsShareGoes(t *testing.T) {
	rows := []string{"1,,1", "1,1,1", "1,1,1", "1,1,", "1,1,"}
	for _, c := range []struct {
		spec    string
		missing data.Missing
		want    [][]float64 // in three periods: the weights, then what waits
	}{
		{"crp:A=0.5,B=0.3,C=0.2", data.Wait, [][]float64{{0.5, 0, 0.2, 0.3}, {0.5, 0.3, 0.2, 0}, {0.5, 0.3, 0, 0.2}}},
		{"crp:A=0.5,B=0.3,C=0.2", data.Spread, [][]float64{{0.65, 0, 0.35, 0}, {0.5, 0.3, 0.2, 0}, {0.6, 0.4, 0, 0}}},
		{"mix:of=crp:A=1+crp:B=1", data.Wait, [][]float64{{0.5, 0, 0, 0.5}, {0.5, 0.5, 0, 0}, {0.5, 0.5, 0, 0}}},
		{"ucrp", data.Wait, [][]float64{{0.5, 0, 0.5, 0}, {1. / 3, 1. / 3, 1. / 3, 0}, {0.5, 0.5, 0, 0}}},
	} {
		_, r := run(t, monthly(t, data.Options{Missing: c.missing}, rows...), c.spec, portfolio.Settings{})
		for period, want := range c.want {
			expect.AllNear(t, c.spec+" under "+string(c.missing), append(r.Weights[period].Weights, r.Weights[period].Waiting), want, 1e-15)
		}
		expect.AllNear(t, "the next weights", append(r.Next, r.Waiting), c.want[2], 1e-15)
	}
}

func TestWaitingEarnsInterestAndPaysItsOwnFees(t *testing.T) {
	// B waits a month, triples, and is cash again for two.
	m := monthly(t, data.Options{}, "1,", "1,1", "1,3", "2,", "2,")
	terms := portfolio.Settings{Fee: 0.01, RiskFree: math.Pow(1.1, 12) - 1}
	b := 1.1 / 1.01 * 3 * 0.99 * 1.1 * 1.1
	for spec, want := range map[string]float64{"crp:B=1": b, "best-stock": b, "bah": (2 + b) / 2 / 1.005} {
		_, r := run(t, m, spec, terms)
		expect.Near(t, spec, math.Exp(r.LogWealth), want, 1e-12)
		_, free := run(t, m, spec, portfolio.Settings{RiskFree: terms.RiskFree})
		expect.Near(t, spec+", repriced", free.LogWealthAt(0.01), r.LogWealth, 1e-12)
	}
}

func TestAHaltFreezesAPosition(t *testing.T) {
	// After A doubles, B is a frozen quarter, and A and C share the rest: 4/3 · (3/8 + 1/4 + 3/4) · (1 + 2/11).
	m := monthly(t, data.Options{}, "1,1,1", "2,,1", "2,,2", "2,2,2")
	_, r := run(t, m, "ucrp", portfolio.Settings{})
	expect.Near(t, "wealth", math.Exp(r.LogWealth), 4./3*11/8*13/11, 1e-12)
	expect.AllNear(t, "the weights in the halt", r.Weights[1].Weights, []float64{3. / 8, 1. / 4, 3. / 8}, 1e-15)

	// The fee comes out of the others: of A's 2/3 and C's 1/3, μ = 1 − 0.01/3 is kept.
	_, r = run(t, m, "ucrp", portfolio.Settings{Fee: 0.01})
	expect.Near(t, "the frozen value", math.Exp(r.Path[0])*(1-0.75*0.01/3)*r.Weights[1].Weights[1], 1/1.01/3, 1e-12)
	_, r = run(t, m, "bsm", portfolio.Settings{})
	if !math.IsNaN(r.TheoremBound) {
		t.Errorf("the theorem's bound %v is claimed for targets that were not bought", r.TheoremBound)
	}
}

func TestNoOrderWithoutAQuote(t *testing.T) {
	// B is halted at the end, and D is delisted.
	m := monthly(t, data.Options{Calendar: data.AllDates}, "1,1,1,1", "1,1,1,1", "1,1,1,", "1,,1,")
	b, r := run(t, m, "crp:A=0.3,B=0.6,C=0.1", portfolio.Settings{})
	var values []float64
	for _, o := range b.Orders(r, data.Holdings{Values: []float64{0, 50, 0, 7}, Uninvested: 100}) {
		values = append(values, o.Value)
	}
	expect.AllNear(t, "the orders", values, []float64{75, 0, 25, 0}, 1e-12)

	b, r = run(t, readMarket(t, "Date,S,B\n2024-01-01,$100,¥3000\n2024-01-02,$101,¥3010"), "ucrp", portfolio.Settings{})
	_, err := b.TicketWith(r, data.Holdings{Values: []float64{1, 1}}, portfolio.OrderOptions{})
	expect.Error(t, err, "different currencies")
}

func TestWeeksFollowTheMarket(t *testing.T) {
	for _, c := range []struct {
		name        string
		closed      [2]time.Weekday
		last, opens time.Weekday
	}{
		{"Monday to Friday", [2]time.Weekday{time.Saturday, time.Sunday}, time.Friday, time.Monday},
		{"Sunday to Thursday", [2]time.Weekday{time.Friday, time.Saturday}, time.Thursday, time.Sunday},
		{"every day", [2]time.Weekday{-1, -1}, time.Sunday, time.Monday},
	} {
		file := "Date,A,B\n"
		for k := range 50 {
			date := time.Date(2024, 1, 1+k, 0, 0, 0, 0, time.UTC)
			if date.Weekday() == c.closed[0] || date.Weekday() == c.closed[1] {
				continue
			}
			file += fmt.Sprintf("%s,%d,9\n", date.Format(time.DateOnly), 9+k)
			if k < 30 {
				continue
			}
			m := readMarket(t, file)
			m.PeriodsPerYear = 250
			_, r := run(t, m, "ucrp", portfolio.Settings{Rebalance: schedule(t, "weekly")})
			traded := r.Weights[m.Periods()-1].Weights[0] == 0.5
			if traded != (date.Weekday() == c.opens) || r.Drifting == (date.Weekday() == c.last) {
				t.Errorf("%s, on a %s: traded %v, drifting next %v", c.name, date.Weekday(), traded, r.Drifting)
			}
		}
	}
}

// prices writes a seeded walk for each column, and blanks the cells that it is told to.
func prices(seed uint64, walks []int, blank func(row, column int) bool) string {
	const rows = 90
	moves, levels := testmarket.Noise(seed, rows, 3, 0.03), []float64{100, 100, 100}
	file := "Date," + strings.Join(strings.Split("ABC"[:len(walks)], ""), ",")
	for k := range rows {
		for i := range levels {
			levels[i] *= moves[3*k+i]
		}
		file += "\n" + time.Date(2024, 1, 1+k, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		for column, walk := range walks {
			file += ","
			if !blank(k, column) {
				file += fmt.Sprintf("%.6f", levels[walk])
			}
		}
	}
	return file
}

func TestACopyWithHolesGivesNoEdge(t *testing.T) {
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 0))
		share, halt := rng.Float64(), rng.IntN(120)
		file := prices(seed, []int{0, 0}, func(row, column int) bool {
			return column == 1 && row > 0 && row < 89 && (rng.Float64() < share || row > halt && row < halt+20)
		})
		m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Calendar: []data.Calendar{data.CommonDates, data.AllDates}[seed%2]})
		expect.NoError(t, err)
		_, alone := run(t, m, "crp:A=1", portfolio.Settings{})
		for _, spec := range strategy.All() {
			if _, r := run(t, m, spec, portfolio.Settings{}); !r.Hindsight {
				expect.Near(t, fmt.Sprintf("seed %d, %s", seed, spec), r.LogWealth, alone.LogWealth, 1e-10)
			}
		}
	}
}

func TestAnAssetThatIsNotNamedChangesNothing(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		first, last := []int{0, rng.IntN(40), rng.IntN(40)}, []int{89, 50 + rng.IntN(25), 50 + rng.IntN(25)}
		blank := func(row, column int) bool { return row < first[column] || row > last[column] }
		terms := portfolio.Settings{Fee: 0.01, RiskFree: 0.05, Rebalance: schedule(t, fmt.Sprint(1+rng.IntN(9)))}
		_, two := run(t, readMarket(t, prices(seed, []int{0, 1}, blank)), "crp:A=0.3,B=0.7", terms)
		_, three := run(t, readMarket(t, prices(seed, []int{0, 1, 2}, blank)), "crp:A=0.3,B=0.7", terms)
		expect.AllNear(t, fmt.Sprint("the path with seed ", seed), three.Path, two.Path, 1e-12)
	}
}
