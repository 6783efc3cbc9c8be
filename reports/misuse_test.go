package reports_test

import (
	"fmt"
	"io"
	"reflect"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports"
)

// Every method of these values is called with zero values, and with a sweep's trial as its run.
func TestNothingPanics(t *testing.T) {
	t.Chdir(t.TempDir())
	b := must(portfolio.New(t.Context(), seesaw().Market, portfolio.Settings{Fee: 0.01, Plan: &portfolio.Plan{Start: 1, Horizon: 1}}))
	found := must(sweep.Run(t.Context(), b, must(sweep.ParseGrid("eg:eta=1/2")), 0))
	trial := found.Trials[0].Run
	for _, receiver := range []any{
		b, &portfolio.Backtest{}, &portfolio.Backtest{Market: b.Market}, trial, &portfolio.Run{}, &portfolio.Curve{}, &portfolio.LuckTest{},
		&reports.Run{}, &reports.Run{Backtest: b}, &reports.Run{Backtest: b, Runs: []*portfolio.Run{trial}}, &reports.Run{Backtest: b, Runs: []*portfolio.Run{nil}},
		&reports.Run{Backtest: b, Runs: []*portfolio.Run{found.WalkForward}, Curve: &portfolio.Curve{}},
		&reports.Best{}, &reports.Best{Market: b.Market}, &reports.Next{}, &reports.Next{Backtest: b, Run: trial}, &reports.Sweep{},
		&reports.Sweep{Backtest: b, Result: &sweep.Result{}}, &reports.Inspection{}, &reports.View{}, reports.Convergence{}, &data.Market{},
	} {
		value := reflect.ValueOf(receiver)
		for method := range value.Type().Methods() {
			for _, run := range []*portfolio.Run{nil, trial} {
				t.Run(fmt.Sprintf("%T.%s", receiver, method.Name), func(t *testing.T) {
					defer func() {
						if problem := recover(); problem != nil {
							t.Errorf("panic: %v", problem)
						}
					}()
					call(t, value.Method(method.Index), run)
				})
			}
		}
	}
	_, err := sweep.Run(t.Context(), nil, found.Grid, 0)
	expect.Error(t, err, "not made by New")
	_, err = sweep.Run(t.Context(), b, sweep.Grid{}, 0)
	expect.Error(t, err, "ParseGrid")
}

// call gives a method a context, a writer and a run where it takes them, and zero values for the rest.
func call(t *testing.T, method reflect.Value, run *portfolio.Run) {
	t.Helper()
	var arguments []reflect.Value
	for parameter := range method.Type().Ins() {
		argument := reflect.New(parameter).Elem()
		for _, given := range []any{t.Context(), io.Discard, run} {
			if reflect.TypeOf(given).AssignableTo(parameter) {
				argument.Set(reflect.ValueOf(given))
			}
		}
		arguments = append(arguments, argument)
	}
	if method.Type().IsVariadic() {
		arguments = arguments[:len(arguments)-1]
	}
	method.Call(arguments)
}
