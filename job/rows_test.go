package job_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// monthsOf is a Spec for some rows of relatives, which are of the months from January 2000.
func monthsOf(tb testing.TB, assets string, rows ...string) job.Spec {
	tb.Helper()
	var content strings.Builder
	content.WriteString("Date," + assets + "\n")
	for k, row := range rows {
		end := time.Date(2000, time.Month(k+2), 0, 0, 0, 0, 0, time.UTC)
		content.WriteString(end.Format(time.DateOnly) + "," + row + "\n")
	}
	file := fileWith(tb, content.String())
	return job.Spec{Files: []string{file}, Kind: "relatives", PeriodsPerYear: 12, NoReport: true}
}

func fileWith(tb testing.TB, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "file.csv")
	expect.NoError(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func lastRow(t *testing.T, spec job.Spec, rows ...string) *portfolio.Run {
	t.Helper()
	spec.Strategies = rows
	return run(t, spec).Runs[len(rows)-1]
}

func TestRowsWorkedByHand(t *testing.T) {
	three := monthsOf(t, "A,B,S", "1.2,1,1.01", "0.9,1.1,1.02", "1.1,0.8,1.03")
	late := monthsOf(t, "A,B,S", "1.2,,1.1", "0.9,1.5,1.02", "1.1,,1.2", "1,,1", "1,,1")
	late.Calendar = "all"
	lateSafe := monthsOf(t, "A,S", "1.2,", "1,1.1", "1,1.1")
	odd := monthsOf(t, `fee,"A, Inc",X:Y,P+Q`, "1.1,1.2,1.3,1.4", "1,1,1,1")
	swings := monthsOf(t, "A", "1.1", "0.9", "1.2")
	scale := 0.1 / math.Sqrt(12*0.02) // the returns 0.1 and −0.1 have a variance of 0.02
	file := "weights:file=" + fileWith(t, "Date,A\n2000-01-31,50%\n")
	for _, c := range []struct {
		spec job.Spec
		rows string
		want float64
	}{
		{three, "A", 1.2 * 0.9 * 1.1},
		{three, "crp:A=50%,B,S", 1.1025 * 0.98 * 1.0075},
		{three, "crp:A,B,rebalance=never", (1.188 + 0.88) / 2},
		{three, "ucrp:assets=A+B", 1.1 * 1 * 0.95},
		{three, "ucrp:safe=S", 1.1 * 1 * 0.95},
		{three, "crp:A=50%,cash,safe=S", 1.105 * 0.96 * 1.065},
		{three, "crp:A=150%,cash,safe=S", 1.3 * 0.85 * 1.15},
		{three, "ucrp:assets=A,leverage=0.5,safe=S", 1.105 * 0.96 * 1.065},
		{three, "A:charge=12%", 1.188 * math.Pow(0.88, 0.25)},
		{three, "crp:A=100%,fee=1%", 1.188 / 1.01},
		{three, file + ",safe=S", 1.01 * (0.9*1.1 + 1.02*1.03) / 2},
		{three, "glide:A=100%..0%,B,years=0.25", 1.2 * (0.9*2 + 1.1) / 3 * (1.1 + 0.8*2) / 3},
		{three, "glide:A=100%..0%,B,years=0.125,after=0.125", 1.2 * 0.9 * (1.1*2 + 0.8) / 3},
		{three, "blend:A=50%,B", 1.1 * 1 * 0.95},
		// The member keeps its first target for two months, and the blend pays none of its costs.
		{three, "glide:A=100%..0%,B,years=0.25,rebalance=2,fee=5%,charge=9%,name=G blend:G=50%,cash",
			1.1 * 0.95 * (0.5 + (1.1+0.8*2)/6)},
		// Buy and hold has drifted to 6/11 of A after a month, and to 54/109 after two.
		{three, "bah:assets=A+B,name=H blend:H=50%,S", 1.055 * (1.09/1.1 + 1.02) / 2 * (1.034/1.09 + 1.03) / 2},
		// B is listed only in the second month. Its share goes to A, and never to S.
		{late, "ucrp:assets=A+B", 1.2 * 1.2 * 1.1},
		{late, "crp:A=50%,B,safe=S", 1.15 * 1.2 * 1.15},
		{late, "crp:A=50%,B,safe=S,rebalance=never", 0.5*1.188 + 0.5*1.1*1.5*1.2},
		{lateSafe, "crp:A=50%,cash,safe=S,rebalance=never", 0.6 + 0.5*1.21},
		{swings, "A:vol=10%,vol-window=2", 0.99 * (1 + 0.2*scale)},
		{swings, "A:vol=100%,vol-window=2,leverage=1.5", 0.99 * 1.3},
		{swings, "A:vol=10%,vol-window=2,leverage=0.1", 1.01 * 0.99 * 1.02},
		{swings, "A:vol=10%,vol-window=2,delay=1", 0.99 * 1.2},
		{odd, "crp:X:Y,fee=25%", 1.25},
		{odd, "X:Y:leverage=2", 1.6},
		{odd, "ucrp:assets=P+Q+fee", 1.25},
	} {
		got := lastRow(t, c.spec, strings.Fields(c.rows)...)
		expect.Near(t, c.rows, math.Exp(got.LogWealth), c.want, 1e-12)
	}
	expect.Near(t, "an asset with a comma", lastRow(t, odd, "A, Inc").LogWealth, math.Log(1.2), 1e-12)
	expect.Near(t, "its weight", lastRow(t, odd, "crp:X:Y,A, Inc=50%").LogWealth, math.Log(1.25), 1e-12)
	swings.From = "2000-03-01"
	reachesBack := lastRow(t, swings, "A:vol=10%,vol-window=2")
	expect.Near(t, "a window before the start", math.Exp(reachesBack.LogWealth), 1+0.2*scale, 1e-12)
}

func TestMomentumTestsAgainstCashWhereThereIsASafeAsset(t *testing.T) {
	spec := monthsOf(t, "A,B,S", "0.9,0.8,2", "0.9,0.8,2", "1.5,1.5,1.01")
	for _, row := range []string{"momentum:top=1,window=2,safe=S", "mix:of=momentum:top=1,window=2,safe=S"} {
		expect.Near(t, row, math.Exp(lastRow(t, spec, row).LogWealth), 0.85*0.85*1.01, 1e-12)
	}
}

func TestRowsThatAreRefused(t *testing.T) {
	spec := monthsOf(t, "A,B,S", "1.2,1,1.01", "0.9,1.1,1.02")
	file := "weights:file=" + fileWith(t, "Date,A\n2000-01-31,50%\n")
	for rows, want := range map[string]string{
		"ucrp:assets=A+Z":                      `there is no asset "Z"; the choices are A, B, S`,
		"ucrp:assets=A,B":                      "join the assets with +",
		"ucrp:assets=A+a":                      "named twice",
		"ucrp:safe=Z":                          `safe: there is no asset "Z"`,
		"crp:A,B,assets=A":                     `it holds "B", which assets= leaves out`,
		"blend:A,B,assets=A":                   `it holds "B", which assets= leaves out`,
		file + ",assets=B":                     `line 2: it holds "A"`,
		file + ",rebalance=2":                  "trades on its own dates",
		"bcrp:assets=A":                        "chosen in hindsight from the whole market",
		"ucrp:vol-window=5":                    "add one, as in vol=10%",
		"ucrp:vol=10":                          "written as 0.1 or 10%",
		"ucrp:voll=10%":                        `did you mean "vol"?`,
		"ucrp,vol=10%":                         "a colon comes before",
		"ucrp:fee=0,fee=1bp":                   "fee is given twice",
		"ucrp:rebalance=never,band=5%":         "write rebalance=1",
		"crp:A=120%,B":                         `leaves nothing for "B"`,
		"ucrp:name=X bah:name=X":               `two different rows are called "X"`,
		"ucrp:name=bah bah":                    `two different rows are called "bah"`,
		"ucrp:name=best-fixed":                 "is taken",
		"ucrp:name=Hold blend:Hodl,A":          `did you mean "Hold"?`,
		"blend:Y,A,name=X blend:X,B,name=Y":    "circle: Y holds X holds Y",
		"blend:bcrp,A":                         "sees the future",
		"blend:A=50%,B=40%":                    "the shares sum to 0.9",
		"glide:A=90%..30%,B=10%..60%,years=3":  "the last weights sum to 0.9",
		"glide:A=90%..30%,B":                   "needs the years",
		"mix:of=eg+glide:A=90%..30%,B,years=1": "with blend",
		"mix:of=ucrp:safe=A+eg":                "put them last",
	} {
		spec.Strategies = strings.Fields(rows)
		_, err := job.Run(t.Context(), spec)
		expect.Error(t, err, want)
	}
}

func TestANameServesEverywhere(t *testing.T) {
	spec := monthsOf(t, "A,B", "1.2,1", "0.9,1.1")
	spec.Strategies, spec.Benchmark = []string{"A:name=Mine", "A:name=Mine", "blend:Mine=100%"}, "Mine"
	result := run(t, spec)
	if len(result.Runs) != 2 || result.Runs[0].Name != "Mine" || !result.Runs[0].IsBenchmark {
		t.Errorf("there are %d rows, and the first is %s", len(result.Runs), result.Runs[0].Name)
	}
	spec.Command = job.Next
	expect.AllNear(t, "the blend's next weights", run(t, spec).Runs[0].Next, []float64{1, 0}, 0)

	spec.Command, spec.Strategies, spec.Benchmark = job.Sweep, []string{"crp:A=0%..100%..50%,B,name=60/40..x"}, ""
	best := run(t, spec).Sweep.Trials[0]
	expect.Contains(t, best.Name, "60/40..x (A=0)")
	expect.Near(t, "the best", best.LogWealth, math.Log(1.1), 1e-12)
}

func TestWalkForwardTradesOnEachSettingsTerms(t *testing.T) {
	spec := monthsOf(t, "A", "1.1", "1.1", "1.1", "1.1")
	spec.Command, spec.Strategies, spec.Folds = job.Sweep, []string{"ucrp:charge=50%/10%"}, 1
	want := 1.4641 * math.Pow(0.5*0.9, 2.0/12) // the first setting's charge until the fold, and then the better one's
	expect.Near(t, "the wealth", math.Exp(run(t, spec).Sweep.WalkForward.LogWealth), want, 1e-12)
}

func TestAProgramIsSwept(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("needs python3")
	}
	program := fileWith(t, "import sys\nw = float(sys.argv[1])\n"+
		"for _ in sys.stdin:\n    print([w, 1 - w], flush=True)\n")
	spec := monthsOf(t, "A,B,C", "1.2,1,3", "0.9,1.1,3")
	spec.Command = job.Sweep
	spec.Strategies = []string{"exec:python3 '" + program + "' {w},w=0.5/1,assets=B+A,name=Mine"}
	result, err := job.Runner{AllowPrograms: true}.Run(t.Context(), spec)
	expect.NoError(t, err)
	for _, trial := range result.Sweep.Trials {
		expect.Near(t, trial.Name, trial.LogWealth, math.Log(1.1), 1e-12)
	}
	_, err = job.Run(t.Context(), spec)
	expect.Error(t, err, "AllowPrograms")
}

// first keeps a share in the first asset, and the rest in the second.
type first struct{ share float64 }

func (f first) Start(x []float64, _ portfolio.Setup) error {
	clear(x)
	x[0], x[1] = f.share, 1-f.share
	return nil
}

func (first) Update(_, _ []float64) {}

func TestARunnersOwnStrategy(t *testing.T) {
	runner := job.Runner{Strategies: []strategy.Definition{{
		Name: "first",
		New: func(p *strategy.Params) (portfolio.Strategy, error) {
			share := p.Number("share", 0.5, 0, 1, "the weight of the first asset")
			if p.Text("mode", "plain", "how") != "plain" {
				return nil, errors.New("only plain is known")
			}
			return first{share}, nil
		},
	}}}
	spec := monthsOf(t, "A,B", "1.2,1", "1.1,1")
	try := func(command job.Command, row string) (*job.Result, error) {
		spec.Command, spec.Strategies = command, []string{row}
		return runner.Run(t.Context(), spec)
	}
	result, err := try(job.Backtest, "first:share=1,leverage=2")
	expect.NoError(t, err)
	expect.Near(t, "the run", math.Exp(result.Runs[0].LogWealth), 1.4*1.2, 1e-12)
	result, err = try(job.Sweep, "first:share=0..1..0.5")
	expect.NoError(t, err)
	expect.Near(t, "the sweep's second", math.Exp(result.Sweep.Trials[1].LogWealth), 1.1*1.05, 1e-12)
	_, err = try(job.Backtest, "first:share=2")
	expect.Error(t, err, "from 0 to 1")
	_, err = try(job.Backtest, "first:mode=odd")
	expect.Error(t, err, "only plain is known")
}

func TestAGlideStartsAgainInEachReplayAndFuture(t *testing.T) {
	spec := monthsOf(t, "Up,Flat", strings.Fields(strings.Repeat("1.12,1 ", 36))...)
	spec.Start, spec.Horizon, spec.Paths = "1", 1, 20
	const glide = "glide:Up=100%..0%,Flat,years=1,name=G"
	alone, halved := 1.0, 1.0
	for month := 12.0; month > 0; month-- {
		alone, halved = alone*(1+month/100), halved*(1+month/200)
	}
	for rows, want := range map[string]float64{
		glide: alone, glide + " blend:G,Flat": halved, glide + ",charge=10%": 0.9 * alone,
		glide + ",rebalance=yearly,fee=1%": math.Pow(1.12, 12) / 1.01,
	} {
		row := lastRow(t, spec, strings.Fields(rows)...)
		final := row.Money.Projection.Final
		expect.AllNear(t, rows, []float64{row.Replays.Starts[12].Final, final.P10, final.P90},
			[]float64{want, want, want}, 1e-12)
	}
	spec.Strategies = []string{glide, "blend:G,olmar"}
	result := run(t, spec)
	if mixed := result.Runs[1]; mixed.Money.Projection != nil || !mixed.Replays.Afresh {
		t.Error("a blend of a glide and olmar has futures, or replays that do not start afresh")
	}
	said := strings.Join(strings.Fields(written(t, result.Report.WriteText)), " ")
	expect.Contains(t, said, "olmar beside it goes by prices")
}

func TestAFlatGlideHasTheFuturesOfFixedWeights(t *testing.T) {
	spec := monthsOf(t, "A,B", noisyRows(60, 0.04)...)
	spec.Withdraw, spec.Inflation, spec.Horizon, spec.Paths = []string{"5%/year"}, "2%", 3, 200
	spec.RiskFree, spec.BorrowSpread = "3%", "1%"
	got := lastRow(t, spec, "glide:A=90%..90%,B=30%,cash,years=1").Money.Projection
	want := lastRow(t, spec, "crp:A=90%,B=30%,cash").Money.Projection
	expect.AllNear(t, "the futures", []float64{got.Final.P10, got.Final.P50, got.SafeRate},
		[]float64{want.Final.P10, want.Final.P50, want.SafeRate}, 1e-9)
}

func TestOnlyTheStartsThatMeetARuinFail(t *testing.T) {
	spec := monthsOf(t, "A", append([]string{"1.01", "1.01", "0.5"}, strings.Fields(strings.Repeat("1.01 ", 21))...)...)
	spec.Start, spec.Horizon, spec.Paths = "1", 1, 20
	row := lastRow(t, spec, "A:leverage=3")
	expect.Near(t, "the share that lasted", row.Replays.Lasted, 10.0/13, 1e-12)
	expect.Near(t, "the last start", row.Replays.Starts[12].Final, math.Pow(1.03, 12), 1e-12)
	expect.Contains(t, row.Money.NotProjected, "lost everything")
}

func TestReplaysOfDatedWeightsGetAWarning(t *testing.T) {
	spec := monthsOf(t, "A,B", noisyRows(30, 0.04)...)
	spec.Strategies, spec.Horizon = []string{"weights:file=" + fileWith(t, "Date,A\n2000-01-31,50%\n")}, 1
	expect.Contains(t, strings.Join(run(t, spec).Report.Warnings(), "\n"), "tied to dates", "glide")
}

// noisyRows are the relatives of two assets.
func noisyRows(periods int, deviation float64) (rows []string) {
	random := rand.New(rand.NewPCG(1, 2))
	relative := func() float64 { return 1 + deviation*(0.05+random.NormFloat64()) }
	for range periods {
		rows = append(rows, fmt.Sprintf("%.6f,%.6f", relative(), relative()))
	}
	return rows
}

// BenchmarkGlide replays a glide of two assets over 30 years from every month of a century, and draws
// 10,000 futures.
func BenchmarkGlide(b *testing.B) {
	var content strings.Builder
	content.WriteString("Date,A,B\n")
	date := time.Date(1925, 1, 1, 0, 0, 0, 0, time.UTC)
	for _, row := range noisyRows(100*261, 0.01) {
		content.WriteString(date.Format(time.DateOnly) + "," + row + "\n")
		for date = date.AddDate(0, 0, 1); isWeekend(date); {
			date = date.AddDate(0, 0, 1)
		}
	}
	spec := job.Spec{
		Files: []string{fileWith(b, content.String())}, Kind: "relatives", NoReport: true,
		Strategies: []string{"glide:A=90%..30%,B,years=30"}, Withdraw: []string{"4%/year"}, Horizon: 30, Paths: 10_000,
	}
	for _, spec.Frequency = range []string{"monthly", "daily"} {
		b.Run(spec.Frequency, func(b *testing.B) {
			for b.Loop() {
				_, err := job.Run(b.Context(), spec)
				expect.NoError(b, err)
			}
		})
	}
}
