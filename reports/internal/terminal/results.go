package terminal

import (
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

func begin(h view.Head) *screen { return beginWith("", h) }

// beginWith puts a notice, if there is one, before all else.
func beginWith(notice string, h view.Head) *screen {
	s := &screen{}
	s.passage(notice)
	s.passage(h.Input, h.Terms)
	return s
}

// Run writes the main report.
func Run(w io.Writer, v *view.Run) error {
	var s screen
	for _, each := range section.All {
		if each.Text != nil {
			s.show(each.Text(v))
		}
	}
	return s.writeTo(w)
}

// Best writes the optimum alone.
func Best(w io.Writer, v *view.Best) error {
	s := begin(v.Head)
	s.show(section.OptimumText(v.Head, v.Meaning, nil, len(v.Best.Weights)))
	s.passage(v.Steps)
	return s.writeTo(w)
}

// Sweep writes a sweep's ranking and verdicts.
func Sweep(w io.Writer, v *view.Sweep) error {
	s := beginWith(v.Ruin, v.Head)
	s.passage(v.Heading)
	s.table(v.Ranking, 1)
	s.passage(v.Verdicts...)
	s.show(section.PlanText(v.Plan))
	if len(v.Folds.Rows) > 0 {
		s.passage("The walk-forward test starts with equal weights. In each later part of the data, or fold, " +
			"it trades the setting that had done best so far.")
		s.table(v.Folds, 0)
	}
	s.passage(v.Details...)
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
		name, summary := info.Name, message.Flags.Text(message.Find(&info, info.Summary))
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
	s.passage("Any strategy also takes these modifiers:")
	for _, p := range strategy.Modifiers() {
		hanging(fmt.Sprintf("%16s%s=", "", p.Name), 32, p.Meaning)
	}
	s.passage(view.HindsightNote, message.Flags.Sprintf("Parameters are shown with their defaults. Set them as in %s.",
		message.Setting("Strategies").To("olmar:window=10,epsilon=5")))
	return s.writeTo(w)
}
