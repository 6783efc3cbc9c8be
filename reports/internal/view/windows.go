package view

import (
	"fmt"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// warnOfWindows gives a warning that several runs share once, with their names.
func (h *Head) warnOfWindows(runs []*portfolio.Run) {
	var order message.List
	names := map[string][]string{}
	for _, r := range runs {
		own := h.neverFills(r.Window)
		own.AddNew(message.ListOf(&r.Window, r.Window.Warnings)...)
		order.AddNew(own...)
		for _, warning := range own {
			names[warning.Error()] = append(names[warning.Error()], text.Short(r.Name, 40))
		}
	}
	for _, warning := range order {
		h.Warnings.Addf("%s: %v", text.Few(names[warning.Error()]), warning)
	}
}

// neverFills is the warning for a window that no period of the market had in full, if there is one.
func (h Head) neverFills(w portfolio.Window) (warnings message.List) {
	window := "the window of " + text.Count(w.Length, "period")
	advice := message.New("give more history, or a shorter %s", message.Param("window"))
	switch periods := h.Market.Periods(); {
	case w.Filling > periods:
		warnings.Addf("%s is never full at a rebalance, so these are equal weights, and not the rule's; %v",
			window, advice)
	case w.Filling == periods:
		warnings.Addf("%s is full only for the coming period, so the backtest is of equal weights; %v",
			window, advice)
	}
	return warnings
}

// fillingNotes say until when a row's window was filling.
func (h Head) fillingNotes(r *Row) []string {
	w := r.Window
	if w.Filling <= 0 || w.Filling >= h.Market.Periods() {
		return nil
	}
	until := h.Timeline.When(w.Filling - 1)
	return []string{fmt.Sprintf("%s needs a window of %s, which is filling until %s. Until then the rule gives equal weights.",
		r.subject(), text.Count(w.Length, "period"), until)}
}
