package job_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// keepsTheLimitsOnGroups adds up the best fixed weights of each group.
func keepsTheLimitsOnGroups(t *testing.T, _ *trial, r *job.Result) {
	t.Helper()
	best := r.Backtest.BestFixed
	if best == nil {
		return
	}
	for _, limit := range r.Backtest.Settings.Limits.Groups.List() {
		sum := 0.0
		for _, asset := range limit.Assets {
			sum += best.Weights[slices.Index(r.Market.Assets, asset)]
		}
		expect.Near(t, fmt.Sprint("the sum of ", limit), sum, min(max(sum, limit.Low), limit.High), 1e-11)
	}
}

// agreesWithTheBestFixed holds the further solves to the best fixed portfolio that they are about.
func agreesWithTheBestFixed(t *testing.T, _ *trial, r *job.Result) {
	t.Helper()
	type optimum struct {
		LogWealth float64 `json:"log_wealth"`
		Gap       *float64
		Weights   map[string]float64
	}
	var out struct {
		BestFixed *optimum `json:"best_fixed"`
		AtRisk    *optimum `json:"best_at_risk"`
		NearBest  struct {
			Ranges map[string]struct{ Low, High float64 }
		} `json:"near_best"`
	}
	expect.NoError(t, json.Unmarshal([]byte(written(t, r.Report.WriteJSON)), &out))
	for asset, near := range out.NearBest.Ranges {
		weight := out.BestFixed.Weights[asset]
		expect.Near(t, "the weight of "+asset+", in its range", weight, min(max(weight, near.Low), near.High), 1e-12)
	}
	if out.AtRisk != nil && out.BestFixed.Gap != nil {
		expect.AtMost(t, "the best at a risk", out.AtRisk.LogWealth, out.BestFixed.LogWealth+*out.BestFixed.Gap, 1e-8)
	}
}
