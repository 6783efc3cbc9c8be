package strategy_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// These tests hold strategies to the regret bounds of their papers, with two assets of which
// one halves in each period.
const hostilePeriods = 20_000

var firstWins, secondWins = []float64{1, 0.5}, []float64{0.5, 1}

// turn lets one asset win for long enough to be trusted, and then the other.
func turn() []float64 {
	return slices.Concat(slices.Repeat(firstWins, hostilePeriods/5), slices.Repeat(secondWins, 4*hostilePeriods/5))
}

// spite halves whichever asset the strategy prefers.
func spite(t *testing.T, spec string) (relatives []float64) {
	t.Helper()
	entry, err := strategy.Parse(spec)
	expect.NoError(t, err)
	x := []float64{0.5, 0.5}
	expect.NoError(t, entry.Strategy.Start(x, portfolio.Setup{Assets: []string{"A", "B"}}))
	for range hostilePeriods {
		c := firstWins
		if x[0] > x[1] {
			c = secondWins
		}
		relatives = append(relatives, c...)
		entry.Strategy.Update(x, c)
	}
	return relatives
}

func TestRegretBoundsHoldOnHostileMarkets(t *testing.T) {
	const n, periods, least = 2, hostilePeriods, 0.5
	logT := math.Log(periods)
	for spec, bound := range map[string]func(r *portfolio.Run) float64{
		"bsm":              func(r *portfolio.Run) float64 { return r.TheoremBound },
		"mix:of=bsm+olmar": func(r *portfolio.Run) float64 { return r.TheoremBound },
		"up":               func(*portfolio.Run) float64 { return (n - 1) * math.Log(periods+1) },
		// The rate is 2·least·√(2 ln n / T).
		"eg:eta=0.008326": func(*portfolio.Run) float64 { return math.Sqrt(2*periods*math.Ln2) / (2 * least) },
		"softbayes": func(*portfolio.Run) float64 {
			return 2*math.Sqrt(2*(periods+1)*n*math.Ln2) + (n/2+math.Ln2)*math.Log(periods+1) + math.Ln2
		},
		// Beta is least/(8√n).
		"ons:beta=0.0442": func(*portfolio.Run) float64 { return 10 * math.Pow(n, 1.5) / least * math.Log(n*periods/(least*least)) },
		"lbftrl": func(r *portfolio.Run) float64 {
			loss := -(r.LogWealth + r.Regret)
			return (logT+2)*math.Sqrt(4*n*loss+4*n*n+n) + n*(logT+2)*(logT+2) + 1
		},
	} {
		r := run(t, market(t, n, turn()), spec, portfolio.Settings{})
		expect.AtMost(t, spec+"'s regret after a turn", r.Regret, bound(r), 0)
		expect.AtMost(t, spec+"'s bound, which equal weights must break", bound(r), run(t, market(t, n, turn()), "ucrp", portfolio.Settings{}).Regret, 0)
		r = run(t, market(t, n, spite(t, spec)), spec, portfolio.Settings{})
		expect.AtMost(t, spec+"'s regret under spite", r.Regret, bound(r), 0)
	}
}

func TestSwitchingTrailsOneSwitchByItsPrice(t *testing.T) {
	const gamma = 1e-4
	price := 2*math.Ln2 - math.Log(gamma) - hostilePeriods*math.Log1p(-gamma) // switching at the turn keeps a wealth of 1
	expect.AtMost(t, "the loss", -run(t, market(t, 2, turn()), "sp:gamma=0.0001", portfolio.Settings{}).LogWealth, price, 0)
}
