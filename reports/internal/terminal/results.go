package terminal

import (
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

func begin(h view.Head) *screen { return beginWith("", h) }

// beginWith puts a notice, if there is one, before all else.
func beginWith(notice string, h view.Head) *screen {
	s := &screen{}
	if notice != "" {
		s.paragraph(notice)
		s.blank()
	}
	s.paragraph(h.Input)
	s.paragraph(h.Terms)
	return s
}

func (s *screen) optimum(h view.Head, weights int, more string) {
	s.section(h.Best.Sentence, h.Best.Aside, more)
	s.table(view.WeightTable(h.Market, h.Best.Weights, weights), 0)
}

// Run writes the main report.
func Run(w io.Writer, v *view.Run) error {
	s := beginWith(v.Ruin, v.Head)
	s.plan(v.Plan)
	if v.Plan != nil {
		s.section("Without the payments, and from a start of 1:")
	}
	s.table(v.Brief(), 2)
	s.section(append([]string{v.Key}, v.Notes...)...)
	if v.Lead != nil && v.Plan == nil && !v.ShowsBenchmark() {
		s.section(v.Summary(), v.Caution, v.Delay)
	} else {
		s.section(v.Verdict, v.Caution, v.Delay)
	}
	s.optimum(v.Head, 10, v.Hindsight())
	return s.writeTo(w)
}

// Best writes the optimum alone.
func Best(w io.Writer, v *view.Best) error {
	s := begin(v.Head)
	s.optimum(v.Head, len(v.Best.Weights), "")
	s.section(v.Steps)
	return s.writeTo(w)
}

// Sweep writes a sweep's ranking and verdicts.
func Sweep(w io.Writer, v *view.Sweep) error {
	s := beginWith(v.Ruin, v.Head)
	s.section(v.Heading)
	s.table(v.Ranking, 1)
	s.section(v.Verdicts...)
	s.plan(v.Plan)
	if len(v.Folds.Rows) > 0 {
		s.section("The walk-forward test starts with equal weights. In each later part of the data, or fold, it trades the setting that had done best so far.")
		s.table(v.Folds, 0)
	}
	s.section(v.Details...)
	return s.writeTo(w)
}

// Strategies lists the strategies and their parameters.
func Strategies(w io.Writer, list []strategy.Info) error {
	var s screen
	hanging := func(head string, indent int, words string) {
		for _, line := range text.Wrap(words, screenWidth-indent) {
			fmt.Fprintf(&s, "%-*s%s\n", indent, head, line)
			head = ""
		}
	}
	for _, info := range list {
		name, summary := info.Name, info.Summary
		if info.Hindsight {
			name += " *"
		}
		if info.Source != "" {
			summary += " (" + info.Source + ")"
		}
		hanging(name, 14, summary)
		for _, p := range info.Params {
			hanging(fmt.Sprintf("%16s%s=%s", "", p.Name, p.Default), 32, p.Meaning)
		}
	}
	s.section(view.HindsightNote, "Parameters are shown with their defaults. Set them as in -s olmar:window=10,epsilon=5.")
	return s.writeTo(w)
}
