package serve

import (
	"archive/zip"
	"context"
	"encoding/json"
	"io"
	"math"
	"net/http"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func TestFiguresComeFirstUnlessTheCurvesAreKept(t *testing.T) {
	c := startServer(t, Options{})
	spec := job.Spec{Strategies: []string{"ucrp"}, Fee: "10bp", From: "2023"}
	stages := func() (withRegret []bool) {
		for _, e := range c.events(c.post("/api/run", spec)) {
			page := c.get("/reports/" + e.Answer.ID).body
			expect.Contains(t, page, `id="chart-wealth"`, `id="chart-weights"`)
			withRegret = append(withRegret, strings.Contains(page, `id="chart-regret"`))
		}
		return withRegret
	}
	for _, step := range []struct {
		what   string
		change func()
		want   []bool
	}{
		{"at first", func() {}, []bool{false, true}},
		{"with other weights", func() { spec.Strategies = []string{"crp:SynthTech=1"} }, []bool{true}},
		{"with another fee", func() { spec.Fee = "20bp" }, []bool{false, true}},
	} {
		step.change()
		if got := stages(); !slices.Equal(got, step.want) {
			t.Errorf("%s, the pages have the regret: %v, want %v", step.what, got, step.want)
		}
	}
}

func TestFilesAreKeptUntilTheyChange(t *testing.T) {
	dir := t.TempDir()
	path := write(t, dir, "prices.csv", doubling)
	c := startServer(t, Options{Spec: job.Spec{Files: []string{path}}})
	spec := job.Spec{Files: []string{path}, Strategies: []string{"ucrp"}, Fee: "0.5"} // which gets a warning
	first, second := c.answer(spec), c.answer(spec)
	if len(c.markets.kept) != 1 || len(first.Warnings) == 0 || !slices.Equal(first.Warnings, second.Warnings) {
		t.Errorf("%d markets are kept, and the warnings are %q and %q", len(c.markets.kept), first.Warnings, second.Warnings)
	}

	spec.Fee = ""
	expect.Near(t, "wealth", c.wealth(c.answer(spec)), 1.6875, 1e-12)
	write(t, dir, "prices.csv", strings.Replace(doubling, "04-30,20,", "04-30,30.0,", 1))
	events := c.events(c.post("/api/run", spec))
	expect.Near(t, "wealth after the file changed", c.wealth(ran{events[0].Answer, request{Spec: spec}}), 1.5*0.75*2,
		1e-12)
	if events[0].Answer.Complete {
		t.Error("the old file's curves were used")
	}
}

func TestOnlySoManyMarketsAreKept(t *testing.T) {
	var cache marketCache
	large := make([]float64, mostKeptValues/2+1)
	for range 2 * mostKeptMarkets {
		cache.keep(keptMarket{market: &data.Market{}})
	}
	small := len(cache.kept)
	cache.keep(keptMarket{market: &data.Market{Relatives: large}})
	cache.keep(keptMarket{market: &data.Market{Relatives: large}})
	if small != mostKeptMarkets || len(cache.kept) != 1 {
		t.Errorf("it keeps %d small markets, and %d after two large ones", small, len(cache.kept))
	}
}

func TestATabsRequestsTakeTurnsAndCancelNoOther(t *testing.T) {
	var ended atomic.Bool
	started := make(chan struct{})
	c := startServer(t, Options{runJob: func(r job.Runner, ctx context.Context, spec job.Spec) (*job.Result, error) {
		switch spec.Seed {
		case 1:
			close(started)
			<-ctx.Done()
			ended.Store(true)
		case 2:
			if !ended.Load() {
				t.Error("a tab's second request ran beside its first")
			}
		}
		return r.Run(ctx, spec)
	}})
	ctx, giveUp := context.WithCancel(t.Context())
	first := c.request(http.MethodPost, "/api/run", `{"seed": 1, "queue": "one"}`).WithContext(ctx)
	var requests sync.WaitGroup
	requests.Go(func() {
		if response, err := direct.Do(first); err == nil {
			t.Error("the first request was answered", response.Body.Close())
		}
	})
	<-started
	requests.Go(func() { c.answerTo(request{Spec: job.Spec{Command: job.Inspect, Seed: 2}, Queue: "one"}) })
	c.answerTo(request{Spec: job.Spec{Command: job.Inspect}, Queue: "another"})
	if ended.Load() {
		t.Error("another tab's request cancelled it")
	}
	giveUp()
	requests.Wait()
}

func TestARequestGetsTheVersionThatItNames(t *testing.T) {
	dir := t.TempDir()
	given := write(t, dir, "given.csv", doubling)
	c := startServer(t, Options{Spec: job.Spec{Files: []string{given}}})
	of := func(f file) request {
		spec := job.Spec{Files: []string{f.Name}, Strategies: []string{"ucrp"}}
		return request{Spec: spec, Versions: map[string]string{f.Name: f.Version}}
	}
	tripling := strings.Replace(doubling, "04-30,20,", "04-30,30.0,", 1)
	onDisk := c.files.list()[0]
	older, newer := c.answerTo(of(c.dropped("a.csv", doubling))), c.answerTo(of(c.dropped("a.csv", tripling)))
	expect.Near(t, "the older file, whose report is no longer kept", c.wealth(older), 1.6875, 1e-12)
	expect.Near(t, "the newer", c.wealth(newer), 1.5*0.75*2, 1e-12)

	c.answerTo(of(onDisk))
	write(t, dir, "given.csv", tripling)
	if got := c.last(c.ask("/api/run", of(onDisk))).Problem; got == nil || !got.Changed {
		t.Errorf("after the file changed, the problem is %+v", got)
	}
}

func TestALargeSeedIsRunAndExported(t *testing.T) {
	c := startServer(t, Options{})
	spec := job.Spec{Seed: math.MaxUint64, Strategies: []string{"ucrp"}}
	var back job.Spec
	expect.NoError(t, back.ReadTOML(write(t, t.TempDir(), tomlName, c.download(c.answer(spec), tomlName).body)))
	if back.Seed != spec.Seed {
		t.Errorf("the seed comes back as %d", back.Seed)
	}
}

func TestTheBestFixedPortfolioCanBeHidden(t *testing.T) {
	c := startServer(t, Options{})
	for _, spec := range []job.Spec{{}, {Fee: "10bp"}, {Strategies: []string{"bcrp"}}} {
		spec.From, spec.HideBest = "2024", true
		page := c.get("/reports/" + c.answer(spec).ID).body
		if isOnlyRow := spec.Strategies != nil; strings.Contains(page, `"row">best fixed`) != isOnlyRow {
			t.Errorf("for %+v, its row is shown: %v", spec, !isOnlyRow)
		}
	}
}

func TestADroppedConfigNamesOnlyTheTabsFiles(t *testing.T) {
	private := write(t, t.TempDir(), "private.csv", doubling)
	read := func(text string) (job.Spec, error) {
		files := []string{"mine/funds/A.csv", "mine/funds/B.csv", "mine/bills.csv", "index.csv"}
		return droppedConfig{Name: "mine/backtest.toml", Text: text, Files: files}.spec()
	}
	got, err := read("files = 'funds'\nrisk-free = 'bills.csv'\nbenchmark = 'index.csv:C'\nout = 'elsewhere'\n" +
		"[[file]]\npath = 'funds/B.csv'\nkind = 'percent'\n")
	want := job.Spec{
		Files: []string{"mine/funds/A.csv", "mine/funds/B.csv"}, RiskFree: "mine/bills.csv", Benchmark: "index.csv:C",
		FileSettings: []job.File{{Path: "mine/funds/B.csv", Kind: "percent"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for text, want := range map[string]string{
		"files = '" + private + "'":        "is not among the files",
		"holdings = 'mine.csv'":            `"mine.csv" is not among the files`,
		"strategy = 'weights:file=a.csv'":  "does not go with serve",
		"strategy = 'exec:true'":           "cannot start a program",
		"risk-free = '" + private + "'":    "or one of the files on this page",
		"risk-free = '" + private + ".no'": "or one of the files on this page",
	} {
		_, err := read(text)
		expect.Error(t, err, want)
	}
}

func TestAnErrorHasItsPlaceAndThePagesWords(t *testing.T) {
	c := startServer(t, Options{})
	c.drop("a.csv", download(0.01, 0.1))
	c.drop("words.csv", "no table here")
	for _, test := range []struct {
		request string
		want    problem
	}{
		{`{"fee": "much"}`, problem{Key: "fee", Message: "Want a fee from 0 to below 100%, written as 0.1% or 10bp."}},
		{`{"delay": "soon"}`, problem{Key: "delay", Message: "Want a whole number of periods"}},
		{`{"from": "2020", "to": "2019"}`, problem{Key: "from", Message: "“From” is after “To”."}},
		{`{"max-vol": "-1"}`, problem{Key: "max-vol", Message: "Want an annual volatility above 0, written as 15%."}},
		{`{"benchmark": "nothing"}`, problem{Key: "benchmark", Message: `"nothing" is not an asset`}},
		{`{"portfolio": [{"strategy": "ucrp"}, {"strategy": "olmar:window=0"}]}`,
			problem{Portfolio: 2, Key: "window", Message: "Want a whole number"}},
		{`{"strategy": ["crp:SynthTech=100%,leverage=0"]}`,
			problem{Portfolio: 1, Key: "leverage", Message: "Want a multiple"}},
		{`{"portfolio": [{"strategy": "ucrp", "delay": "x"}]}`,
			problem{Key: "delay", Message: "Want a whole number of periods"}},
		{`{"strategy": ["momentum:window=2,skip=5"]}`, problem{Portfolio: 1, Message: "“Skip” 5 leaves nothing"}},
		{`{"strategy": ["ucrp:safe=X"]}`, problem{Portfolio: 1, Key: "safe", Message: `There is no asset "X"`}},
		{`{"to": "1900"}`, problem{Key: "to", Message: "No period ends between “From” and “To”; the dates run from"}},
		{`{"files": ["a.csv"], "from": "2900"}`, problem{Key: "from", Message: "No period ends between"}},
		{
			`{"files": ["a.csv"], "file": [{"path": "a.csv", "header-row": "x"}]}`,
			problem{File: "a.csv", Key: "header-row", Message: "Want"},
		},
		{`{"portfolio": [{"strategy": "ucrp"}, {"strategy": "crp:X=1"}]}`, problem{Portfolio: 2, Message: `There is no asset "X"`}},
		{`{"portfolio": [{"strategy": "crp:X=1", "name": "mine"}]}`, problem{Portfolio: 1, Message: `There is no asset "X"`}},
		{`{"portfolio": [{"strategy": "ucrp", "fee": "much"}]}`,
			problem{Portfolio: 1, Key: "fee", Message: "Want a fee"}},
		{`{"files": ["a.csv"], "column": "Last"}`, problem{File: "a.csv", Message: `Has no column "Last"`}},
		{`{"files": ["a.csv"], "risk-free": "words.csv"}`, problem{File: "words.csv", Message: "Has"}},
	} {
		got := c.last(c.send(c.request(http.MethodPost, "/api/run", test.request))).Problem
		if got == nil {
			t.Errorf("%s has no problem", test.request)
			continue
		}
		place := *got
		place.Message = test.want.Message
		if place != test.want || !strings.HasPrefix(got.Message, test.want.Message) || strings.Contains(got.Message, "`") || strings.Contains(got.Message, "--") {
			t.Errorf("%s gives %+v, want %+v", test.request, *got, test.want)
		}
	}
}

func TestSettingsBecomeLabels(t *testing.T) {
	for choice, want := range map[message.Choice]string{
		{Setting: "Missing", Value: "common"}: "“While an asset is not listed: Common dates only”",
		{Setting: "From"}:                     "“From”",
		{Setting: "Horizon", Value: "30"}:     "“" + setting.Named("Horizon").Page.Label + "” 30",
		{Setting: "MaxCells"}:                 "the command's setting “max cells”",
	} {
		if got := label(choice); got != want {
			t.Errorf("%v becomes %q, want %q", choice, got, want)
		}
	}
}

func TestABadFileDoesNotHideTheOthers(t *testing.T) {
	c := startServer(t, Options{})
	c.drop("bad.csv", "date,A\n2020-01-31,10\n2020-02-29,11,12,13\n2020-03-31,12\n")
	c.drop("good.csv", download(0.01, 0.1))
	var readings []reading
	expect.NoError(t, json.Unmarshal([]byte(c.post("/api/read", job.Spec{Files: []string{"bad.csv", "good.csv"}}).body), &readings))
	expect.Contains(t, readings[0].Problem.Message, "Line 3")
	if good := readings[1]; good.Problem != nil || good.Column != "Adj Close" || good.Market.First != "2019-01-31" ||
		good.Market.Last != "2023-12-31" {
		t.Errorf("the good file is read as %+v", good)
	}
}

func TestTheArchiveHasTheReportAndNoPathOfTheServers(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Dir(write(t, t.TempDir(), "a folder with a long name & an ampersand/keep", "")))
	c := startServer(t, Options{})
	c.drop("prices.csv", doubling)
	c.drop("index.csv", strings.Replace(doubling, "A,B", "C,D", 1))
	content := c.download(c.answer(job.Spec{
		Files: []string{"prices.csv"}, Benchmark: "index.csv:C", Strategies: []string{"ucrp"},
	}), archiveName).body
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	expect.NoError(t, err)
	var names, texts string
	for _, f := range archive.File {
		r, err := f.Open()
		expect.NoError(t, err)
		text, err := io.ReadAll(r)
		expect.NoError(t, err)
		names, texts = names+f.Name+" ", texts+string(text)
	}
	expect.Contains(t, names, "/index.html", "/wealth.png", "/summary.csv", "/"+tomlName)
	expect.Contains(t, texts, "Read prices.csv as")
	if strings.Contains(texts, "a long name") {
		t.Error("the archive names the server's folder")
	}
}

func TestAssetsOfOneNameAreToldApartAsByTheCommand(t *testing.T) {
	c := startServer(t, Options{})
	c.drop("a/fund.csv", download(0.01, 0.1))
	c.drop("b/fund.csv", download(0.02, 0.05))
	got := c.answer(job.Spec{Command: job.Inspect, Files: []string{"a/fund.csv", "b/fund.csv"}}).Market.Assets
	if want := []string{"fund", "fund (" + filepath.FromSlash("b/fund.csv") + ")"}; !slices.Equal(got, want) {
		t.Errorf("the assets are %q, want %q", got, want)
	}
}

func TestAFileGetsOneRoleHoweverItComes(t *testing.T) {
	dir, dropping := t.TempDir(), startServer(t, Options{})
	for _, c := range []struct{ name, content, want string }{
		{"TB3MS.csv", monthly("TB3MS", "2.00"), "risk-free"},
		{"mine.csv", "asset,value\ncash,100\n", "holdings"},
		{"Inflation Linked Bond ETF.csv", download(0.01, 0.1), pricesRole},
	} {
		spec := job.Spec{Files: []string{write(t, dir, c.name, c.content)}}
		got := []string{
			dropping.dropped(c.name, c.content).Role,
			startServer(t, Options{Spec: spec, GuessRoles: true}).files.list()[0].Role,
			startServer(t, Options{Spec: spec}).files.list()[0].Role,
		}
		if want := []string{c.want, c.want, pricesRole}; !slices.Equal(got, want) {
			t.Errorf("dropped, typed and in a config file, %s is taken for %q, want %q", c.name, got, want)
		}
	}
}

func TestOnlyTheSavedReportNamesFlags(t *testing.T) {
	c := startServer(t, Options{})
	c.drop("late.csv", "Date,Oak,Elm\n2024-01-02,50,\n2024-01-03,51,\n2024-01-04,52,20\n2024-01-05,51,21\n")
	a := c.answer(job.Spec{Files: []string{"late.csv"}, Strategies: []string{"crp:Oak=50%,Elm=50%"}})
	const label = "“While an asset is not listed: Dates of my assets only”"
	expect.Contains(t, strings.Join(a.Warnings, "\n"), "where "+label+" would start")
	shown := c.get("/reports/" + a.ID).body
	expect.Contains(t, shown, "where "+label+" would start")
	expect.Contains(t, shown, "share, add "+label)
	if strings.Contains(shown, "--missing") {
		t.Error("the page names a flag")
	}
	expect.Contains(t, c.download(a, "result.json").body, "where --missing held would start")
}

func TestAUsersTextIsNotTakenForASetting(t *testing.T) {
	c := startServer(t, Options{})
	c.drop("a.csv", "Date,Oak\n2024-01-02,5\n2024-01-03,6\n2024-01-04,`Fee` --to\n2024-01-05,7\n2024-01-08,6\n")
	got := c.last(c.post("/api/run", job.Spec{Files: []string{"a.csv"}})).Problem
	if got == nil || *got != (problem{Message: got.Message, File: "a.csv", Line: 4, Excerpt: "2024-01-04,`Fee` --to"}) {
		t.Fatalf("got %+v, want line 4 of a.csv and no field", got)
	}
	expect.Contains(t, got.Message, "`Fee` --to")
}
