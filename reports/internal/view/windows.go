package view

import (
	"fmt"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// warnOfWindows gives a warning that several runs share once, with their names.
func (h *Head) warnOfWindows(runs []*portfolio.Run) {
	var order []string
	names := map[string][]string{}
	for _, r := range runs {
		for _, warning := range appendNew(h.neverFills(r.Window), r.Window.Warnings...) {
			if names[warning] == nil {
				order = append(order, warning)
			}
			names[warning] = append(names[warning], text.Short(r.Name, 40))
		}
	}
	for _, warning := range order {
		h.Warnings = append(h.Warnings, text.Few(names[warning])+": "+warning)
	}
}

// neverFills is the warning for a window that no period of the market had in full, if there is one.
func (h Head) neverFills(w portfolio.Window) []string {
	window := "the window of " + text.Count(w.Length, "period")
	const advice = "; give more history, or a shorter window="
	switch periods := h.Market.Periods(); {
	case w.Filling > periods:
		return []string{window + " is never full at a rebalance, so these are equal weights, and not the rule's" + advice}
	case w.Filling == periods:
		return []string{window + " is full only for the coming period, so the backtest is of equal weights" + advice}
	}
	return nil
}

// fillingNotes say until when a row's window was filling.
func (h Head) fillingNotes(r *Row) []string {
	w := r.Window
	if w.Filling <= 0 || w.Filling >= h.Market.Periods() {
		return nil
	}
	until := h.Market.Label(w.Filling - 1)
	if h.Market.Dates == nil {
		until = "period " + until
	}
	return []string{fmt.Sprintf("%s needs a window of %s, which is filling until %s. Until then the rule gives equal weights.",
		r.subject(), text.Count(w.Length, "period"), until)}
}
