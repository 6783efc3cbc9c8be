package portfolio_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// bracketed is a reader with names of its own for the settings.
var bracketed = message.Naming{Name: func(c message.Choice) string { return c.After("[" + string(c.Setting) + "]") }}

func TestRefusedSettingsHaveAPlace(t *testing.T) {
	for _, c := range []struct {
		settings portfolio.Settings
		place    message.Setting
		text     string
	}{
		{portfolio.Settings{Fee: 2}, "Fee", "the fee 2"},
		{portfolio.Settings{Rebalance: schedule(t, "monthly")}, "Rebalance", "rebalancing monthly needs dates"},
		{portfolio.Settings{Limits: portfolio.Limits{MaxWeight: 0.1}}, "MaxWeight", "50%, or add [Cash]"},
		{portfolio.Settings{Plan: &portfolio.Plan{Start: 1, Paths: 5}}, "Paths", "as in [Horizon] 30"},
		{portfolio.Settings{Plan: &portfolio.Plan{Start: 1, Floor: 1}}, "Floor", "with [Guardrails] 20%,10%"},
	} {
		_, err := portfolio.New(t.Context(), seesaw(4), c.settings)
		expect.Contains(t, bracketed.Text(err), c.text)
		if got := message.PlaceOf(err).Setting; got != c.place {
			t.Errorf("%v: the place is %q, want %q", err, got, c.place)
		}
	}
}

func TestARefusedRowHasItsNumber(t *testing.T) {
	b := must(portfolio.New(t.Context(), seesaw(4), portfolio.Settings{}))
	_, err := b.RunAll(t.Context(), []portfolio.Entry{must(strategy.Parse("ucrp")), must(strategy.Parse("minvar:max=10%"))})
	expect.Error(t, err, "add `Cash`")
	expect.Contains(t, bracketed.Text(err), "add [Cash]")
	if row := message.PlaceOf(err).Row; row != 2 {
		t.Errorf("the row is %d", row)
	}
}

func TestWarningsKeepTheirSettings(t *testing.T) {
	late := portfolio.DatedFlow{Flow: portfolio.Flow{Amount: 5}, From: portfolio.Moment{Year: 90}}
	plan := &portfolio.Plan{Start: 100, More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{late}}}
	stopping := market(t, 2, append([]float64{1.1, 1.01, 0.9, 0.99}, slices.Repeat([]float64{1.1, 1, 0.9, 1}, 20)...)...)
	b, r := run(t, stopping, "mix:of=invvol:window=30", portfolio.Settings{Plan: plan})
	warnings := append(message.ListOf(b, plan.Warnings(b.Market)), message.ListOf(&r.Window, r.Window.Warnings)...)
	expect.Contains(t, strings.Join(warnings.Strings(bracketed), "\n"), "[Deposit] 5 ", "[Assets]")
}
