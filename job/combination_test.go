package job_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// features each add some flags to a trial, by chance. A new flag belongs in one of them.
var features = []func(*trial){
	drawInput, drawStrategies, drawTerms, drawLimits, drawSeries, drawPlan, drawLeverage, drawFunds, drawRows, drawHeld,
}

// properties must hold for every trial that runs.
var properties = []func(*testing.T, *trial, *job.Result){
	isNeverNaN, agreesWithoutReport, ignoresTheOrderOfAssets, givesEachRowAlone, givesTheBestFixedWealth, ignoresLaterPrices,
	keepsTheLimitsOnGroups, agreesWithTheBestFixed,
	survivesTOML, ordersAddUp, sweepsLikeARun, studiesLikeARun,
	ignoresHowPeriodsAreDated, paysAlikeAtEachFrequency, typedWeightsIgnoreCash, inflationEqualsDeflatedReturns,
	assetsActAsTheMarket, aBlendOfOneIsThatRow, aGlidesReplayIsARunFromItsStart, aRowIsAlone, nothingBeatsItself,
}

// TestFeaturesInCombination draws small markets with halts and listings, and several features at once.
func TestFeaturesInCombination(t *testing.T) {
	eachTrial(t, 60, 7, func(t *testing.T, c *trial) {
		t.Helper()
		result, err := job.Run(t.Context(), c.spec)
		if c.isRefusal(err) {
			return
		}
		expect.NoError(t, err)
		for _, holds := range properties {
			holds(t, c, result)
		}
	})
}

// eachTrial checks so many trials, which have drawn the features from a stream of random numbers.
// BACKTEST_TRIALS asks for more than usual.
func eachTrial(t *testing.T, usual int, stream uint64, check func(*testing.T, *trial)) {
	t.Helper()
	trials, err := strconv.Atoi(os.Getenv("BACKTEST_TRIALS"))
	if err != nil {
		trials = usual
	}
	for seed := range uint64(trials) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			c := newTrial(t, rand.New(rand.NewPCG(seed, stream)))
			for _, draw := range features {
				draw(c)
			}
			defer c.logIfFailed()
			check(t, c)
		})
	}
}

func run(t *testing.T, spec job.Spec) *job.Result {
	t.Helper()
	result, err := job.Run(t.Context(), spec)
	expect.NoError(t, err)
	return result
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out bytes.Buffer
	expect.NoError(t, write(&out))
	return out.String()
}

var (
	notANumber = regexp.MustCompile(`NaN|[+-]Inf|%!`)
	// varies finds what may differ between two runs of one Spec, with or without a report.
	varies = regexp.MustCompile(`"(seconds|sha256)": .*`)
	// onlyInReport finds the parts of the JSON that take further solves.
	onlyInReport = regexp.MustCompile(`(?s)\n  "(chance|near_best|best_at_risk)": (null|\{.*?\n  \}),`)
	script       = regexp.MustCompile(`(?s)<script.*`)
)

func figures(t *testing.T, r *job.Result) string {
	t.Helper()
	return varies.ReplaceAllString(onlyInReport.ReplaceAllString(written(t, r.Report.WriteJSON), ""), "")
}

func isNeverNaN(t *testing.T, _ *trial, r *job.Result) {
	t.Helper()
	for _, row := range r.Runs {
		if slices.ContainsFunc(slices.Concat(row.Path, row.Returns, row.Next, []float64{row.CAGR, row.MaxDrawdown, row.Turnover}), math.IsNaN) {
			t.Errorf("%s has a NaN", row.Name)
		}
	}
	files, err := r.Report.Files("md")
	expect.NoError(t, err)
	shown := written(t, r.Report.WriteText) + strings.Join(r.Report.Warnings(), "\n")
	for _, file := range files {
		if isChart := strings.HasSuffix(file.Name, ".png") || strings.HasSuffix(file.Name, ".svg"); !isChart {
			shown += script.ReplaceAllString(written(t, file.Write), "")
		}
	}
	if at := notANumber.FindStringIndex(shown); at != nil {
		t.Errorf("the output has %q", shown[max(0, at[0]-80):at[1]])
	}
}

func agreesWithoutReport(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	if figures(t, run(t, c.quick())) != figures(t, r) {
		t.Error("the JSON differs without a report")
	}
}

func ignoresTheOrderOfAssets(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	spec, reversed := c.quick(), c.prices
	reversed.order = slices.Clone(reversed.order)
	slices.Reverse(reversed.order)
	spec.Files = []string{c.write("reversed.csv", reversed.String())}
	other := run(t, spec)
	expect.Near(t, "the optimum, with the assets reversed", other.Backtest.Optimum.LogWealth, r.Backtest.Optimum.LogWealth, 2e-6)
	for k, row := range r.Runs {
		if !row.Hindsight {
			expect.Near(t, row.Name+", with the assets reversed", other.Runs[k].LogWealth, row.LogWealth, 1e-6)
		}
	}
}

func givesEachRowAlone(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	for _, row := range r.Runs {
		alone := run(t, c.only(row.Name)).Runs[0]
		got, want := []float64{alone.LogWealth, alone.NetRegret, alone.Lead.Low, alone.Delayed}, []float64{row.LogWealth, row.NetRegret, row.Lead.Low, row.Delayed}
		expect.AllNear(t, row.Name+" alone", got, want, 0)
	}
}

func givesTheBestFixedWealth(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	best := r.Backtest.BestFixed
	if best == nil || c.spec.Band != "" || c.spec.Delay > 0 {
		return
	}
	var weights []string
	for i, weight := range best.Weights {
		if weight != 0 {
			weights = append(weights, r.Market.Assets[i]+"="+strconv.FormatFloat(weight, 'f', -1, 64))
		}
	}
	typed := run(t, c.only("crp:"+strings.Join(weights, ","))).Runs[0]
	expect.Near(t, "the best fixed weights, typed back in", typed.LogWealth, best.LogWealth, 1e-9)
}

func ignoresLaterPrices(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	last := r.Market.Periods() / 2 // the last period that stays as it is
	spec := c.spec
	spec.Files = []string{c.write("later.csv", c.prices.changedAfter(r.Market.Dates[last], c.random).String())}
	spec.MaxVolatility = "" // other prices may not allow it
	other := run(t, spec)
	for k, row := range r.Runs {
		for period := 0; period <= last+1 && !row.Hindsight; period++ {
			expect.AllNear(t, fmt.Sprintf("the weights of %s in period %d", row.Name, period), other.Runs[k].Weights[period].Weights, row.Weights[period].Weights, 1e-12)
		}
	}
}

func survivesTOML(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	quick := c.quick()
	var spec job.Spec
	expect.NoError(t, spec.ReadTOML(c.write("spec.toml", written(t, quick.WriteTOML))))
	if figures(t, run(t, spec)) != figures(t, r) {
		t.Error("the JSON differs after the Spec was kept as TOML")
	}
}

func sweepsLikeARun(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	spec := c.only("eg:eta=0.05/2")
	spec.Command = job.Sweep
	best := run(t, spec).Sweep.Trials[0]
	expect.Near(t, "the sweep's "+best.Name, best.LogWealth, run(t, c.only(best.Name)).Runs[0].LogWealth, 0)
}
