package reports

import (
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// Strategies reports what [strategy.List] returns.
type Strategies []strategy.Info

// Warnings implements [Report]. There are none.
func (Strategies) Warnings() []string { return nil }

// WriteText implements [Report].
func (list Strategies) WriteText(w io.Writer) error {
	var s screen
	for _, info := range list {
		name, summary := info.Name, info.Summary
		if info.Hindsight {
			name += " *"
		}
		if info.Source != "" {
			summary += " (" + info.Source + ")"
		}
		fmt.Fprintf(&s, "%-14s%s\n", name, summary)
		for _, p := range info.Params {
			fmt.Fprintf(&s, "%16s%-16s%s\n", "", p.Name+"="+p.Default, p.Meaning)
		}
	}
	s.blank()
	s.paragraph(hindsightNote)
	s.paragraph("Parameters are shown with their defaults. Set them as in -s olmar:window=10,epsilon=5.")
	return s.writeTo(w)
}

// WriteJSON implements [Report].
func (list Strategies) WriteJSON(w io.Writer) error {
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
		items[i] = item{info.Name, info.Summary, label(info.Source), info.Hindsight, []parameter{}}
		for _, p := range info.Params {
			items[i].Parameters = append(items[i].Parameters, parameter{p.Name, label(p.Default), p.Meaning})
		}
	}
	return text.WriteJSON(w, struct {
		Schema     int    `json:"schema"`
		Strategies []item `json:"strategies"`
	}{schema, items})
}
