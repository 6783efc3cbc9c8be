package serve

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func TestARequestCannotWriteFilesOrLiftLimits(t *testing.T) {
	for _, spec := range []job.Spec{
		{MaxCells: 1}, {ExecTimeout: "1s"}, {Folds: 2}, {Out: "a"}, {Export: "a"}, {Force: true},
		{NoReport: true}, {Weights: true}, {JSON: true},
	} {
		if err := checkRequest(spec); !errors.Is(err, errNotAllowed) {
			t.Errorf("%+v gives %v", spec, err)
		}
	}
}

func TestTheJobTakesEveryChoiceOnThePage(t *testing.T) {
	for c := range allControls() {
		for _, choice := range c.Choices {
			if choice.Value != "" {
				expect.NoError(t, new(job.Spec).Set(c.Key, choice.Value))
			}
		}
	}
}

func TestOnlyFilesAndProgramsAreKeptBack(t *testing.T) {
	var keptBack []string
	for _, info := range strategy.List() {
		if !isOffered(info) {
			keptBack = append(keptBack, info.Name)
		}
	}
	if !slices.Equal(keptBack, []string{"weights", account, "exec"}) {
		t.Errorf("the strategies kept back are %v", keptBack)
	}
}

func TestARequestCannotNameAPathOrAProgram(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	given, private := write(t, dir, "given.csv", doubling), write(t, dir, "private.csv", doubling)
	var reached atomic.Int64
	c := startServer(t, Options{Spec: job.Spec{Files: []string{given}}, runJob: func(r job.Runner, ctx context.Context, spec job.Spec) (*job.Result, error) {
		if listsAssets := spec.Command == job.Inspect && spec.Benchmark == ""; !listsAssets {
			reached.Add(1)
		}
		return r.Run(ctx, spec)
	}})

	var specs []job.Spec
	for _, path := range []string{private, "private.csv", private + ":A", dir, ".", "-", given + ":/../private.csv", given + "/../private.csv", filepath.Join(dir, "absent.csv")} {
		specs = append(specs, job.Spec{Files: []string{given, path}}, job.Spec{Out: path},
			job.Spec{FileSettings: []job.File{{Path: path}}},
			job.Spec{FileSettings: []job.File{{Path: given, UnitCosts: path}}},
			job.Spec{Strategies: []string{"account:file=" + path}}, job.Spec{Benchmark: "account:file=" + path},
			job.Spec{Portfolios: []job.Portfolio{{Strategy: " Account : file=" + given + ",name=A,file=" + path}}},
			job.Spec{Command: job.Inspect, Export: path})
		for control := range allControls() {
			var spec job.Spec
			switch field := reflect.ValueOf(&spec).Elem().FieldByName(control.Field); control.Kind {
			case setting.OneFile, setting.RateOrFile, setting.Benchmark:
				field.SetString(path)
			case setting.FileList:
				field.Set(reflect.ValueOf([]string{path}))
			default:
				continue
			}
			specs = append(specs, spec)
		}
	}
	specs = append(specs, job.Spec{Benchmark: private}, job.Spec{RiskFree: private}, job.Spec{Inflation: private}, job.Spec{Holdings: private}, job.Spec{UnitCosts: private})
	for _, written := range []string{"weights:file=" + private, " WEIGHTS : file=" + given, "exec:true", " Exec :true"} {
		for _, s := range []string{
			written, "mix:of=ucrp+" + written, "MIX:of=" + written + "+ucrp", "mix:of=mix:of=" + written,
			"blend:" + written + "=1",
		} {
			specs = append(specs, job.Spec{Strategies: []string{"ucrp", s}}, job.Spec{Benchmark: s},
				job.Spec{Portfolios: []job.Portfolio{{Strategy: s}}}, job.Spec{Portfolios: []job.Portfolio{{Name: "mine", Strategy: s, OnlyByName: true}}})
		}
	}
	specs = append(specs, job.Spec{Command: job.Sweep}, job.Spec{Force: true})

	for _, spec := range specs {
		shown, err := json.Marshal(spec)
		expect.NoError(t, err)
		c.post("/api/run", spec).want(t, string(shown), http.StatusForbidden)
		c.post("/api/read", spec).want(t, string(shown), http.StatusForbidden)
	}
	c.send(c.request(http.MethodPost, "/api/run", `{"config": "private.csv"}`)).want(t, "config", http.StatusBadRequest)
	c.send(c.request(http.MethodPost, "/api/run", `{"OUT": "report"}`)).want(t, "a key in capitals", http.StatusForbidden)
	if reached.Load() > 0 {
		t.Errorf("%d of them reached the job", reached.Load())
	}

	present, absent := c.post("/api/run", job.Spec{RiskFree: "private.csv"}), c.post("/api/run", job.Spec{RiskFree: "absent.csv"})
	if present.body != absent.body {
		t.Errorf("the answers tell which file exists:\n%s%s", present.body, absent.body)
	}
}

func TestARequestCanNameWhatWasGivenOrDropped(t *testing.T) {
	dir := t.TempDir()
	prices, index := write(t, dir, "in/prices.csv", doubling), write(t, dir, "index.csv", strings.Replace(doubling, "A,B", "C,D", 1))
	c := startServer(t, Options{Spec: job.Spec{Files: []string{filepath.Dir(prices)}, Benchmark: index + ":C"}})
	c.drop("bills.csv", "date,yield\n2020-01-31,2\n2020-02-29,2\n2020-03-31,2\n2020-04-30,2\n").want(t, "dropping", http.StatusOK)
	for _, benchmark := range []string{index + ":D", "A", "ucrp", "crp:A=1", "mine"} {
		a := c.answer(job.Spec{Files: []string{prices}, Benchmark: benchmark, RiskFree: "bills.csv", Portfolios: []job.Portfolio{{Name: "mine", Strategy: "ucrp"}}})
		expect.Near(t, "wealth", c.wealth(a), 1.6875, 1e-12)
		if a.Readings[0].File != "bills.csv" {
			t.Errorf("the readings are %+v", a.Readings)
		}
	}
}

func TestTheCommandLineIsHeldToTheSameStrategies(t *testing.T) {
	for _, spec := range []job.Spec{{Strategies: []string{"exec:true"}}, {Benchmark: "weights:file=a.csv"}, {Files: []string{"-"}}} {
		_, err := Start(t.Context(), Options{Spec: spec})
		if _, isUsage := errors.AsType[*job.SpecError](err); !isUsage {
			t.Errorf("%+v gives %v", spec, err)
		}
	}
	_, err := Start(t.Context(), Options{Spec: job.Spec{Files: []string{"absent.csv"}}})
	expect.Error(t, err, "absent.csv: ")
}
