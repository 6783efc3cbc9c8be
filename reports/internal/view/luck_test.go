package view

import (
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
)

func TestAVerdictNeedsAnIntervalThatExcludesZero(t *testing.T) {
	v := show(t, portfolio.Settings{}, seesaw, "ucrp")
	for _, c := range []struct {
		p, low float64
		want   string
	}{
		{0.005, 0.001, "very unlikely to be luck"},
		{0.04, 0.001, "probably not luck"},
		{0.04, -0.001, "yet its 95% interval includes zero"},
		{1, -0.5, "beat buy and hold, but that may well be luck"},
	} {
		v.Lead.Lead.Low = c.low
		luck := portfolio.Luck{PValue: c.p, Tested: 30, Clearest: "ucrp", Lead: v.Lead.Lead}
		verdict, _ := v.verdict(luck, v.Rows, "strategies")
		expect.Contains(t, verdict, c.want)
	}
}

func TestTwoRowsOfOneNameAreToldApart(t *testing.T) {
	behind := &portfolio.Run{Name: "mine", Lead: portfolio.Lead{Growth: -0.1}}
	ahead := &portfolio.Run{Name: "mine", Lead: portfolio.Lead{Growth: 0.1}}
	rows := newRows([]*portfolio.Run{behind, ahead})
	shorten(rows)
	got := clearest(portfolio.Luck{Tested: 2, Clearest: "mine", Lead: ahead.Lead}, rows)
	if got.Run != ahead || got.Label != "mine #2" {
		t.Errorf("the clearest is %s, with the lead %v", got.Label, got.Lead)
	}
}

func TestAWeightThatPrintsAsZeroIsNotListed(t *testing.T) {
	m := &data.Market{Assets: []string{"A", "B", "C"}}
	best := portfolio.Optimum{Weights: []float64{0.99990, 0.00006, 0.00004}, Converged: true}
	expect.Contains(t, describeOptimum(m, best, "The"), "with 2 assets")
	if rows := WeightTable(m, best.Weights, 10).Rows; len(rows) != 2 || rows[1][1].Text != "0.01%" {
		t.Errorf("the table has %v", rows)
	}
}
