package job_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
)

// TestJudgingInCombination tries episodes, factors and an account with all the other features.
func TestJudgingInCombination(t *testing.T) {
	eachTrial(t, 30, 11, func(t *testing.T, c *trial) {
		t.Helper()
		drawEpisodes(c)
		result, err := job.Run(t.Context(), c.quick())
		if c.isRefusal(err) {
			return
		}
		expect.NoError(t, err)
		survivesTOML(t, c, result)
		episodesMakeUpTheRun(t, c, result)
		aRowExplainsItself(t, c, result)
		anAccountInTheBenchmarkIsLevel(t, c, result)
	})
}

func drawEpisodes(c *trial) {
	if c.chance(0.4) {
		from, to := c.prices.dates[c.random.IntN(150)], c.prices.dates[150+c.random.IntN(150)]
		c.spec.Episodes = []string{"Drawn=" + from.Format(time.DateOnly) + ".." + to.Format(time.DateOnly)}
	}
}

// judged is what the JSON says of a row's episodes and factors.
type judged struct {
	Episodes []struct{ Return float64 }
	Factors  struct {
		Alpha    float64
		Loadings []struct{ Loading float64 }
	}
}

func judge(t *testing.T, spec job.Spec) judged {
	t.Helper()
	var report struct{ Strategies []judged }
	expect.NoError(t, json.Unmarshal([]byte(written(t, run(t, spec).Report.WriteJSON)), &report))
	return report.Strategies[0]
}

func episodesMakeUpTheRun(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	spec := c.only("ucrp")
	r := run(t, spec)
	l := r.Market.Timeline()
	start, middle, end := l.LabelAfter(0), l.LabelAfter(l.Periods/2), l.LabelAfter(l.Periods)
	spec.Episodes = []string{start + ".." + middle, middle + ".." + end}
	e := judge(t, spec).Episodes
	expect.Near(t, "two episodes together", (1+e[0].Return)*(1+e[1].Return), math.Exp(r.Runs[0].LogWealth), 1e-12)
}

// aRowExplainsItself gives half of a row's return above the bill's as a factor.
func aRowExplainsItself(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	spec := c.only("ucrp")
	r := run(t, spec)
	factors := "Date,Half\n"
	for period, excess := range r.Backtest.Excess(r.Runs[0]) {
		factors += fmt.Sprintf("%s,%.13f%%\n", r.Market.Label(period), 50*excess)
	}
	if r.Market.Periods() < 6 {
		return
	}
	spec.Factors = []string{c.write("factors.csv", factors)}
	f := judge(t, spec).Factors
	expect.AllNear(t, "the alpha and the loading", []float64{f.Alpha, f.Loadings[0].Loading}, []float64{0, 2}, 1e-9)
}

// anAccountInTheBenchmarkIsLevel records drawn payments into the benchmark, and reads that record.
func anAccountInTheBenchmarkIsLevel(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	benchmark, l := r.Backtest.Benchmark, r.Market.Timeline()
	if from, to := r.Backtest.Compared(); to-from < l.Periods || benchmark.Ruined >= 0 {
		return
	}
	series := r.Backtest.Settings.BenchmarkSeries
	if isForeign := series != nil && !r.Market.SharesCurrency(series); isForeign || c.chance(0.5) {
		return
	}
	balance := 1000.0
	record := "Date,Balance,Cash flow\n" + l.LabelAfter(0) + ",1000,0\n"
	for period, earned := range benchmark.Returns {
		payment := balance * (1 + earned) * (c.random.Float64() - 0.5) / 5
		balance = balance*(1+earned) + payment
		record += fmt.Sprintf("%s,%.10f,%.10f\n", l.Label(period), balance, payment)
	}
	spec := c.spec
	spec.Strategies = append(slices.Clone(spec.Strategies), "account:file="+c.write("account.csv", record))
	result := run(t, spec)
	own := result.Runs[slices.IndexFunc(result.Runs, func(r *portfolio.Run) bool { return r.Account != nil })]
	expect.AllNear(t, "the account's path", own.Path, benchmark.Path, 1e-9)
	expect.Near(t, "its balance in the benchmark", own.Account.BenchmarkBalance, balance, 1e-9)
	result.Runs = nil // an account has no turnover, so only what is written is checked
	isNeverNaN(t, c, result)
}
