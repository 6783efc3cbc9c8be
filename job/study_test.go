package job_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
)

// inFolderOfMarkets has two markets. In swing, A doubles and halves while B stands still: equal weights
// make 1.5 × 0.75 = 1.125, and buy and hold 1. In trend, C doubles twice: they make 2.25 and 2.5.
func inFolderOfMarkets(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	expect.NoError(t, os.MkdirAll("markets/trend", 0o700))
	for name, content := range map[string]string{
		"swing.csv":   "Date,A,B\n2020-01-01,10,10\n2020-01-02,20,10\n2020-01-03,10,10\n",
		"trend/C.csv": "Date,Close\n2020-01-01,10\n2020-01-02,20\n2020-01-03,40\n",
		"trend/D.csv": "Date,Close\n2020-01-01,10\n2020-01-02,10\n2020-01-03,10\n",
		"README.txt":  "Two markets.\n",
	} {
		expect.NoError(t, os.WriteFile("markets/"+name, []byte(content), 0o600))
	}
}

func studyOf(rows ...string) job.Spec {
	return job.Spec{Command: job.Study, Files: []string{"markets"}, Strategies: rows}
}

func savedFile(t *testing.T, result *job.Result, name string) string {
	t.Helper()
	_, err := result.Save(t.Context())
	expect.NoError(t, err)
	content, err := os.ReadFile(filepath.Join("backtest-report", name))
	expect.NoError(t, err)
	return string(content)
}

func TestAStudysTablesHaveEachMarketAndTheMeanRank(t *testing.T) {
	inFolderOfMarkets(t)
	spec := studyOf("ucrp", "bah:name=R&D_1")
	spec.Formats, spec.Metrics = []string{"md,tex"}, []string{"wealth,max-drawdown"}
	result := run(t, spec)
	expect.Contains(t, savedFile(t, result, "study.md"), `Final wealth. No fees, rebalanced every period.

| strategy | swing | trend | mean rank |
|---|--:|--:|--:|
| ucrp | **1.125** | 2.250 | 1.50 |
| R\&D\_1 | 1.000 | **2.500** | 1.50 |
| best-fixed \* | 1.125 | 4.000 | – |
`, "| ucrp | **-25.0%** | 0.0% |", `| R\&D\_1 | -33.3% | 0.0% |`)
	expect.Contains(t, savedFile(t, result, "study.tex"),
		`\usepackage{booktabs}`, `R\&D\_1 & 1.000 & \textbf{\boldmath 2.500} & 1.50 \\`)
	expect.Contains(t, savedFile(t, result, "study.csv"),
		"market,fee,rebalance,delay,rank,name,", "\ntrend,0,every period,0,2,ucrp,false,")
	expect.Contains(t, savedFile(t, result, "study.html"), "R&amp;D_1</th><td>1.000</td><td><strong>2.500</strong>")
}

func TestAStudyReadsEachMarketOnceAndKeepsTheOrderOfItsTerms(t *testing.T) {
	inFolderOfMarkets(t)
	var readings atomic.Int32
	runner := job.Runner{Load: func(ctx context.Context, files []string, o data.Options) (*data.Market, error) {
		readings.Add(1)
		return data.Load(ctx, files, o)
	}}
	spec := studyOf("bah,ucrp")
	spec.Fees, spec.Delays, spec.Formats = []string{"1%", "0", "0.01", "25%"}, []string{"1", "0"}, []string{"csv"}
	result, err := runner.Run(t.Context(), spec)
	expect.NoError(t, err)
	var got struct {
		Runs []struct {
			Market   string
			Settings struct{ Fee, Delay float64 }
		}
	}
	expect.NoError(t, json.Unmarshal([]byte(written(t, result.Report.WriteJSON)), &got))
	want := "[{swing {0.01 1}} {swing {0.01 0}} {swing {0 1}} {swing {0 0}} {swing {0.25 1}} {swing {0.25 0}} " +
		"{trend {0.01 1}}]"
	if order := fmt.Sprint(got.Runs[:7]); order != want || len(got.Runs) != 12 || readings.Load() != 2 {
		t.Errorf("%d readings gave %v", readings.Load(), got.Runs)
	}
	// Buy and hold pays the fee once: 2.5 / 1.25.
	expect.Contains(t, savedFile(t, result, "study-fees-2.chart.csv"),
		"trend: buy and hold,0,2.5\n", "trend: buy and hold,2500,2\n")
}

func TestACellThatCannotRunIsADash(t *testing.T) {
	inFolderOfMarkets(t)
	result := run(t, studyOf("ucrp", "crp:C=100%"))
	table := strings.Join(strings.Fields(written(t, result.Print)), " ")
	expect.Contains(t, table, "ucrp 1.125 2.250 2.00 crp:C=100% – [4.000] [1.00]", "over the 1 of the 2 runs")
	expect.Contains(t, strings.Join(result.Report.Warnings(), "\n"), "swing: left out crp:C=100%")
}

func TestAStudyRefusesWhatNoRunCouldUse(t *testing.T) {
	inFolderOfMarkets(t)
	for want, change := range map[string]func(*job.Spec){
		`did you mean "olmar"`:      func(s *job.Spec) { s.Strategies = []string{"bsm", "olmra"} },
		"no row ran on any market":  func(s *job.Spec) { s.Strategies = []string{"crp:Z=100%"} },
		"did you mean sharpe":       func(s *job.Spec) { s.Metrics = []string{"sharp"} },
		"nowhere.csv":               func(s *job.Spec) { s.Files = []string{"markets/swing.csv", "nowhere.csv"} },
		"is named twice":            func(s *job.Spec) { s.Files = []string{"markets/trend", "./markets/trend"} },
		"go with the command study": func(s *job.Spec) { s.Command, s.Fees = job.Backtest, []string{"0", "1%"} },
		"only with three fees":      func(s *job.Spec) { s.Size = "9x6cm" },
	} {
		spec := studyOf("ucrp")
		change(&spec)
		_, err := job.Run(t.Context(), spec)
		expect.Error(t, err, want)
	}
}

func TestAStudysListsAreRepeatedFlagsOrArraysOfTOML(t *testing.T) {
	t.Chdir(t.TempDir())
	expect.NoError(t, os.WriteFile("s.toml", []byte("command = 'study'\nfee = ['0', '10bp']\ndelays = [0, 1]\n"), 0o600))
	var spec job.Spec
	expect.NoError(t, spec.ReadTOML("s.toml"))
	words, err := spec.Arguments()
	expect.NoError(t, err)
	if got := strings.Join(words, " "); got != "study --fee 0 --fee 10bp --delay 0 --delay 1" {
		t.Errorf("got %s", got)
	}
}

// studiesLikeARun holds a study of one market to the figures of the plain run.
func studiesLikeARun(t *testing.T, c *trial, result *job.Result) {
	t.Helper()
	spec := c.quick()
	if len(spec.Files) != 1 {
		return
	}
	spec.Command = job.Study
	part := run(t, spec).Parts[0]
	for _, want := range result.Runs {
		at := slices.IndexFunc(part.Runs, func(r *portfolio.Run) bool { return r.Name == want.Name })
		if at < 0 {
			t.Fatalf("the study lacks %s", want.Name)
		}
		expect.Near(t, "in a study, "+want.Name, part.Runs[at].LogWealth, want.LogWealth, 1e-9)
	}
}

func TestAStudySaysWhatItsTablesLeaveOut(t *testing.T) {
	inFolderOfMarkets(t)
	spec := studyOf("ucrp")
	spec.Start, spec.Episodes, spec.Formats = "1000", []string{"Rise=2020-01-01..2020-01-02"}, []string{"md"}
	expect.Contains(t, savedFile(t, run(t, spec), "study.md"),
		"Wealth and the rank leave out the plan's payments.", "For the balance, add", "The episodes are in the JSON")

	spec = accountSpec(t, accountRecord)
	spec.Command, spec.NoReport, spec.Formats = job.Study, false, []string{"md"}
	expect.Contains(t, savedFile(t, run(t, spec), "study.md"), "is an account, so the fee and the schedule do not")
}
