package job_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// onePeriod has the growths 3, 2, 1.5 and 1, so the best weights fill the assets in that order.
func onePeriod(t *testing.T, limits ...string) job.Spec {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.csv")
	expect.NoError(t, os.WriteFile(path, []byte("A,B,S+P,D\n3,2,1.5,1\n1,1,1,1\n"), 0o600))
	return job.Spec{Command: job.Best, Files: []string{path}, Kind: "relatives", GroupLimits: limits}
}

func TestGroupLimitsByHand(t *testing.T) {
	for limits, want := range map[string][]float64{
		"a=..10%":                         {0.1, 0.9, 0, 0},
		"A+B=..50% B=20%..":               {0.3, 0.2, 0.5, 0},
		"S+P+D=0.4..0.4 S+P=..10%":        {0.6, 0, 0.1, 0.3},
		"A=..0% B=..30% B=10%..50%":       {0, 0.3, 0.7, 0},
		"A+D=60%.. B+S+P=40%.. D=5%..15%": {0.55, 0.4, 0, 0.05},
	} {
		best := run(t, onePeriod(t, strings.Fields(limits)...)).Backtest.BestFixed
		expect.AllNear(t, limits, best.Weights, want, 1e-6)
	}
}

func TestGroupLimitsThatAreRefused(t *testing.T) {
	for _, c := range []struct{ limits, maxWeight, maxLeverage, want string }{
		{limits: "A=20%", want: "want assets and their range"},
		{limits: "A=..", want: "want assets and their range"},
		{limits: "A=0...5", want: "want assets and their range"},
		{limits: "A=20..60%", want: "each with its % sign"},
		{limits: "A=60%..20%", want: "the low is above the high"},
		{limits: "A+Z=..5%", want: `there is no asset "Z"`},
		{limits: "A+a=..5%", want: `A+A names "A" twice`},
		{limits: "cash=5%..", want: "add it with `Cash`"},
		{limits: "A+B=..50% B+D=..50%", want: "A+B and B+D overlap in B"},
		{limits: "A=60%.. B+D=50%..", want: "at least 110% must be in B+D and A, but the whole portfolio may hold"},
		{limits: "A=30%.. A+B=..20%", want: "at least 30% must be in A, but A+B may hold only 20%"},
		{limits: "A+B=..30% S+P+D=..60%", want: "needs 100%, but the highs of A+B and S+P+D allow only 90%"},
		{limits: "A+B=70%..", maxWeight: "30%", want: "A+B needs 70%, but `MaxWeight` allows only 60%"},
		{limits: "A=..50%", maxLeverage: "2", want: "`GroupLimits` cannot go with `MaxLeverage`"},
		{maxWeight: "150%", want: "unless `MaxLeverage` is set"},
	} {
		spec := onePeriod(t, strings.Fields(c.limits)...)
		spec.MaxWeight, spec.MaxLeverage = c.maxWeight, c.maxLeverage
		if _, err := job.Run(t.Context(), spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
