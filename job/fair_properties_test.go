package job_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// drawHeld lets typed weights set the dates. The benchmark names every asset, so that the dates
// stay as they are when a property takes rows away.
func drawHeld(c *trial) {
	if hasThreeAssets := len(c.prices.order) == 3; hasThreeAssets && c.spec.Missing == "" && c.chance(0.6) {
		c.spec.Missing, c.spec.Benchmark = "held", "crp:A=40%,B=30%,C=30%"
	}
}

// aRowIsAlone runs each row without the others, without the limits on the best fixed portfolio, and against
// another benchmark.
func aRowIsAlone(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	for _, row := range r.Runs {
		if kind.Of(row) == kind.BestFixed {
			continue
		}
		spec := c.only(row.Name)
		withoutLimits(&spec)
		spec.Benchmark = "crp:A=10%,B=20%,C=70%"
		if spec.Missing != "held" {
			spec.Benchmark = c.oneOf("ucrp", "trend:window=3", "C")
		}
		alone := run(t, spec).Runs[0]
		tolerance := 0.0
		if row.Hindsight {
			tolerance = 1e-9
		}
		expect.AllNear(t, "the wealth of "+row.Name+", alone", alone.Path, row.Path, tolerance)
		offered := r.Market.Offered()
		expect.AllNear(t, "the coming weights of "+row.Name+", alone", alone.Next[:offered], row.Next[:offered], tolerance)
	}
}

// withoutLimits clears the limits on the best fixed portfolio. It finds them by name, so a new one is tested too.
func withoutLimits(spec *job.Spec) {
	for field, value := range reflect.ValueOf(spec).Elem().Fields() {
		isLimit := strings.HasPrefix(field.Name, "Max") || strings.HasSuffix(field.Name, "Limits")
		if isLimit && !slices.Contains([]string{"MaxCells", "MaxIter"}, field.Name) {
			value.SetZero()
		}
	}
}

// nothingBeatsItself sets a row against its twin: a strategy, an asset, an asset that is left out, and a file.
func nothingBeatsItself(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	against := func(benchmark, strategy string, change func(*job.Spec)) {
		spec := c.quick()
		spec.Strategies, spec.Portfolios = nil, []job.Portfolio{{Name: "twin", Strategy: strategy}}
		spec.Benchmark, spec.Horizon, spec.Paths = benchmark, 0, 0
		withoutLimits(&spec)
		spec.MaxLeverage, spec.MaxShort = c.spec.MaxLeverage, c.spec.MaxShort
		change(&spec)
		isItsOwnTwin(t, run(t, spec), strategy+" against "+benchmark)
	}
	asDrawn := func(*job.Spec) {}
	against("bah", "bah", asDrawn)
	against(c.spec.Strategies[0], c.spec.Strategies[0], asDrawn)
	asset := r.Market.Assets[c.random.IntN(2)]
	against(asset, "crp:"+asset+"=100%", asDrawn)

	// A series is never bought, so its twin pays no fee. The asset A is always quoted.
	only := c.prices
	only.order = []int{0}
	copyOfA := c.write("copy.csv", strings.Replace(only.String(), "Date,A", "Date,Copy", 1))
	against(copyOfA, "crp:A=100%", func(spec *job.Spec) {
		spec.Fee, spec.Expenses = "", nil
		if spec.Currency != "" {
			spec.QuotedIn = append(slices.Clone(spec.QuotedIn), "Copy=USD")
		}
	})
	against("Copy", "crp:Copy2=100%", func(spec *job.Spec) {
		spec.Files = append(slices.Clone(spec.Files), copyOfA)
		spec.Funds, spec.Assets = append(slices.Clone(spec.Funds), "Copy2=1xCopy"), []string{"A", "B", "C", "Copy2"}
		spec.Fee, spec.Expenses = "", nil
	})
}

func isItsOwnTwin(t *testing.T, r *job.Result, what string) {
	t.Helper()
	twin := r.Runs[0]
	if twin.Ruined >= 0 {
		return
	}
	expect.Near(t, "the lead of "+what, twin.Lead.Growth, 0, 1e-9)
	if !math.IsNaN(twin.Beta) { // one that stays in cash has none
		expect.Near(t, "the beta of "+what, twin.Beta, 1, 1e-6)
		expect.Near(t, "the alpha of "+what, twin.Alpha, 0, 1e-7)
	}
	if said := strings.Join(strings.Fields(written(t, r.Report.WriteText)), " "); strings.Contains(said, "twin beat") {
		t.Errorf("%s: %s", what, said)
	}
}
