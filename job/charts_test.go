package job_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// chartFiles runs a Spec, and writes the files that end in one way, by the stems of their names.
func chartFiles(t *testing.T, spec job.Spec, ending string) map[string]string {
	t.Helper()
	out, err := spec.Output()
	expect.NoError(t, err)
	files, err := run(t, spec).Report.FilesFor(out)
	expect.NoError(t, err)
	contents := map[string]string{}
	for _, f := range files {
		if stem, found := strings.CutSuffix(f.Name, ending); found {
			contents[stem] = written(t, f.Write)
		}
	}
	return contents
}

func TestEveryChartFitsAColumnAndHasItsNumbers(t *testing.T) {
	numbers := chartFiles(t, job.Spec{
		Strategies: []string{"bsm,ucrp,eg,up,olmar,pamr,bah,ons,rmr,cwmr,sp,ppt"}, Fee: "10bp", To: "2018",
		Start: "1000", Withdraw: []string{"4%/year"}, Inflation: "2%", Horizon: 1, Paths: 100, RegretPoints: "16",
		Style: "paper", Size: "3.5x2.5in", Formats: []string{"csv"},
	}, ".chart.csv")
	for name, content := range numbers {
		lines, err := csv.NewReader(strings.NewReader(content)).ReadAll()
		expect.NoError(t, err)
		isNameless := func(line []string) bool { return line[0] == "" || line[1] == "" }
		if len(lines) < 2 || slices.ContainsFunc(lines, isNameless) {
			t.Errorf("%s has %.200s", name, content)
		}
	}
	for _, name := range []string{"wealth", "fees", "rolling-sharpe", "drawdown", "ranking", "frontier", "balance"} {
		expect.Contains(t, numbers[name], "\nBSM,", "\nUCRP,", "\nOLMAR,", "\nSP,", "\nPPT,", "\nBCRP,")
	}
}

func TestAverageRegretStandsBesideTheTheorem(t *testing.T) {
	inFolderOfMarkets(t)
	spec := job.Spec{
		Files: []string{"markets/swing.csv"}, Strategies: []string{"bsm"}, Style: "paper", Formats: []string{"csv"},
		Charts: []string{"average-regret"},
	}
	// In the first period A makes 2 and equal weights 1.5, and ln(4/3) = 0.2877. With two assets, δ is
	// 2(√2 + 2)(1 + ln(2 + √2/2)) = 13.63 for one period, and 4(1 + ln 3) = 8.394 for two.
	numbers := chartFiles(t, spec, ".chart.csv")
	expect.Contains(t, numbers["average-regret"], "BSM,1,0.287682", "(Theorem 4),1,13.628", "(Theorem 4),2,8.3944")
	if len(numbers) != 1 {
		t.Errorf("%d charts were written", len(numbers))
	}

	spec.Rebalance = "2"
	_, err := job.Run(t.Context(), spec)
	expect.Error(t, err, `"average-regret"`, "no such chart")
}
