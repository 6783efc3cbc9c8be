package job_test

import (
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
)

func TestEachRowHasItsRole(t *testing.T) {
	const own, unnamed, hindsight = portfolio.OwnRole, portfolio.DefaultRole, portfolio.HindsightRole
	for _, c := range []struct {
		strategies []string
		rows       []portfolio.Role
		benchmark  portfolio.Role
	}{
		{nil, []portfolio.Role{unnamed, unnamed, unnamed, hindsight, hindsight}, unnamed},
		{[]string{"ucrp", "bcrp"}, []portfolio.Role{own, hindsight}, portfolio.BenchmarkRole},
		{[]string{"bah"}, []portfolio.Role{own}, own},
	} {
		result, err := job.Run(t.Context(), job.Spec{Strategies: c.strategies, NoReport: true})
		expect.NoError(t, err)
		var roles []portfolio.Role
		for _, run := range result.Runs {
			roles = append(roles, run.Role)
		}
		if benchmark := result.Backtest.Benchmark.Role; !slices.Equal(roles, c.rows) || benchmark != c.benchmark {
			t.Errorf("%v: the roles are %v, and the benchmark's is %v", c.strategies, roles, benchmark)
		}
	}
}

func TestTheDefaultBenchmarkIsNotAPortfolioOfItsName(t *testing.T) {
	spec := job.Spec{Portfolios: []job.Portfolio{{Name: "bah", Strategy: "crp:SynthTech=1"}}, NoReport: true}
	result, err := job.Run(t.Context(), spec)
	expect.NoError(t, err)
	if benchmark := result.Backtest.Benchmark; result.Runs[0].IsBenchmark || benchmark.Title != "buy and hold" {
		t.Errorf("the benchmark is %s", benchmark.Title)
	}
}
