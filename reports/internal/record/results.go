package record

import (
	"io"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Best writes the optima as JSON.
func Best(w io.Writer, v *view.Best) error {
	out := struct {
		document
		Settings  *settingsJSON  `json:"settings,omitempty"`
		Hindsight hindsightJSON  `json:"hindsight"`
		BestFixed *hindsightJSON `json:"best_fixed"`
		meaningJSON
		Warnings []string `json:"warnings"`
	}{
		document: newDocument(v.Market, v.Timeline), Hindsight: newHindsight(v.Market, v.Ideal),
		meaningJSON: newMeaning(v.Market, v.Meaning), Warnings: v.Warnings.Strings(message.Flags),
	}
	if b := v.Backtest; b != nil {
		out.Settings, out.BestFixed = new(newSettings(v.Head)), newBestFixed(b)
	}
	return text.WriteJSON(w, out)
}

func trialRecords(v *view.Sweep) []runRecord {
	records := make([]runRecord, len(v.Result.Trials))
	for i, trial := range v.Result.Trials {
		records[i] = newRunRecord(v.Head, trial.Run, analysis.History{Yearly: trial.Yearly, Rolling: trial.Rolling})
	}
	return records
}

// Sweep writes a sweep as JSON.
func Sweep(w io.Writer, v *view.Sweep) error {
	type fold struct {
		First     label  `json:"first"`
		Last      label  `json:"last"`
		Setting   string `json:"setting"`
		LogGrowth number `json:"log_growth"`
	}
	b, r, folds := v.Backtest, v.Result, []fold{}
	for _, f := range r.Folds {
		folds = append(folds, fold{moment(b.Market, f.From), moment(b.Market, f.To-1), f.Setting, number(f.LogGrowth)})
	}
	return text.WriteJSON(w, struct {
		backtestJSON
		Runs           []runRecord `json:"runs"`
		WalkForward    runRecord   `json:"walk_forward"`
		Folds          []fold      `json:"folds"`
		Luck           luckJSON    `json:"luck"`
		DeflatedSharpe number      `json:"deflated_sharpe"`
		PBO            number      `json:"pbo"`
		Warnings       []string    `json:"warnings"`
	}{
		newBacktestJSON(v.Head), trialRecords(v), newRunRecord(v.Head, r.WalkForward, v.WalkForward), folds,
		newLuck(r.Luck), number(r.DeflatedSharpe), number(r.PBO), v.Warnings.Strings(message.Flags),
	})
}

// Trials writes a CSV row for each of a sweep's settings.
func Trials(w io.Writer, v *view.Sweep) error { return writeRuns(w, trialRecords(v)) }

// Strategies writes the strategies and their parameters as JSON.
func Strategies(w io.Writer, list []strategy.Info) error {
	type parameter struct {
		Name    string `json:"name"`
		Default label  `json:"default"`
		Meaning string `json:"meaning"`
	}
	type item struct {
		Name       string      `json:"name"`
		Summary    string      `json:"summary"`
		Source     label       `json:"source"`
		Hindsight  bool        `json:"hindsight"`
		Parameters []parameter `json:"parameters"`
	}
	items := make([]item, len(list))
	for i, info := range list {
		summary := message.Flags.Text(message.Find(&info, info.Summary))
		items[i] = item{info.Name, summary, label(info.Source), info.Hindsight, []parameter{}}
		for _, p := range info.Params {
			items[i].Parameters = append(items[i].Parameters, parameter{p.Name, label(p.Default), p.Meaning})
		}
	}
	return text.WriteJSON(w, struct {
		Schema     int    `json:"schema"`
		Strategies []item `json:"strategies"`
	}{schema, items})
}
