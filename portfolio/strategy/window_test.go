package strategy_test

import (
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
)

func relativesOf(t *testing.T, file string) *data.Market {
	t.Helper()
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Relatives})
	expect.NoError(t, err)
	return m
}

func TestADelistedPickWaitsInCash(t *testing.T) {
	// A is picked for the third period, and is gone. B is picked for the fourth.
	m := relativesOf(t, "A,B,C\n1.2,1.1,0.7\n1.2,1.1,0.7\n,1.1,0.7\n,1.1,0.7\n")
	for _, spec := range []string{"momentum:window=2,top=1", "mix:of=momentum:window=2,top=1"} {
		expect.AllNear(t, spec, run(t, m, spec, portfolio.Settings{}).Returns, []float64{0, 0, 0, 0.1}, 1e-12)
	}
}

func TestCashTakesWhatPassesMax(t *testing.T) {
	m := relativesOf(t, "A,B,C\n1.01,,\n0.99,,\n1.01,1.02,1.03\n0.99,0.98,0.97\n")
	r := run(t, m.WithCash(0), "minvar:window=3,max=40%", portfolio.Settings{})
	for _, row := range r.Weights {
		expect.AllNear(t, "the weights", row.Weights, []float64{0.4, 0, 0, 0.6}, 1e-12)
	}
	expect.AllNear(t, "too few assets", run(t, m.WithCash(0), "minvar:window=2,max=10%", portfolio.Settings{}).Next, []float64{0.1, 0.1, 0.1, 0.7}, 1e-12)
	expect.Contains(t, strings.Join(run(t, m, "minvar:window=3,max=40%", portfolio.Settings{}).Window.Warnings, ""), "only 1 asset", "`Cash`")
}

func TestAWindowFillsUntilItsFirstRebalance(t *testing.T) {
	m := market(t, 2, testmarket.Noise(1, 30, 2, 0.02))
	everyTenth, err := portfolio.ParseSchedule("10")
	expect.NoError(t, err)
	for _, c := range []struct {
		spec     string
		settings portfolio.Settings
		want     int
	}{
		{"invvol:window=12", portfolio.Settings{}, 12},
		{"invvol:window=12", portfolio.Settings{Rebalance: everyTenth}, 20},
		{"invvol:window=12", portfolio.Settings{Delay: 3}, 15},
		{"invvol:window=99", portfolio.Settings{}, 31},
		{"mix:of=eg+invvol:window=7", portfolio.Settings{}, 7},
		{"eg", portfolio.Settings{}, 0},
	} {
		if got := run(t, m, c.spec, c.settings).Window.Filling; got != c.want {
			t.Errorf("%s fills for %d periods, not %d", c.spec, got, c.want)
		}
	}
}

func TestAPriceThatStoppedIsNamed(t *testing.T) {
	relatives := testmarket.Noise(1, 60, 3, 0.02)
	moving := run(t, market(t, 3, relatives), "minvar:window=40", portfolio.Settings{})
	for period := 35; period < 60; period++ {
		relatives[3*period+2] = 1
	}
	m := market(t, 3, relatives)
	for _, spec := range []string{"minvar:window=40", "invvol:window=40", "hrp:window=40"} {
		expect.Contains(t, strings.Join(run(t, m, spec, portfolio.Settings{}).Window.Warnings, ""), m.Assets[2]+" (unchanged after period 35")
	}
	if len(moving.Window.Warnings) > 0 {
		t.Errorf("prices that move: %v", moving.Window.Warnings)
	}
}

func TestMomentumWithNothingToChooseSaysSo(t *testing.T) {
	m := market(t, 3, testmarket.Noise(1, 30, 3, 0.02))
	expect.Contains(t, strings.Join(run(t, m, "momentum:window=5", portfolio.Settings{}).Window.Warnings, ""), "top=3 takes every asset")
	if warnings := run(t, m, "momentum:window=5,top=2", portfolio.Settings{}).Window.Warnings; len(warnings) > 0 {
		t.Errorf("two of three: %v", warnings)
	}
}
