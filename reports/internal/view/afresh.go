package view

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// howReplaysBegin says which rows start afresh in each replay, and which are slices of their runs.
func howReplaysBegin(rows []*Row) string {
	var afresh []string
	for _, r := range rows {
		if r.Replays.Afresh {
			afresh = append(afresh, r.Title)
		}
	}
	const sliced = "is a slice of the finished run, so it begins with the weights as they had drifted."
	switch {
	case afresh == nil:
		return "Each " + sliced
	case len(afresh) == len(rows):
		return "Each starts afresh, from cash."
	case len(afresh) > 2:
		return "Each starts afresh a row that has a glide path or was ruined. For the other rows it " + sliced
	}
	return fmt.Sprintf("Each starts %s afresh. For the other rows it %s", text.And(afresh), sliced)
}

// notesOnFutures say why some rows have none.
func notesOnFutures(rows []*Row) (notes []string) {
	for k, r := range rows {
		reason := r.Money.NotProjected
		hasReason := func(other *Row) bool { return other.Money.NotProjected == reason }
		if reason == "" || slices.ContainsFunc(rows[:k], hasReason) {
			continue
		}
		more := slices.DeleteFunc(slices.Clone(rows[k+1:]), func(r *Row) bool { return !hasReason(r) })
		if len(more) > 0 {
			reason += ". The same goes for " + text.Count(len(more), "more row")
		}
		notes = append(notes, fmt.Sprintf("No futures are drawn for %s: %s.", r.Title, reason))
	}
	return notes
}

// warnOfDatedWeights tells of the runs whose replays or futures do not follow the plan's age.
func (h *Head) warnOfDatedWeights(runs []*portfolio.Run) {
	var names []string
	for _, r := range runs {
		if r.Money != nil && r.Money.TiedToDates && (r.Replays != nil || r.Money.Projection != nil) {
			names = append(names, r.Name)
		}
	}
	if names != nil {
		h.Warnings.Addf("%s: the rows of a file of weights are tied to dates, so a replay or a drawn future has the "+
			"weights of its own dates, whatever the plan's age; for weights that go by that age, use glide, "+
			"as in glide:A=90%%..30%%,B,years=30", text.Few(names))
	}
}
