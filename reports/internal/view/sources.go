package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

// warnOf adds the warnings about the files that some runs read, and about their windows.
func (h *Head) warnOf(runs ...*portfolio.Run) {
	for _, r := range runs {
		if r.Targets != nil {
			h.Warnings.AddNew(message.ListOf(r.Targets, r.Targets.Warnings)...)
			h.Others = append(h.Others, r.Targets.Source)
		}
		h.warnOfAccount(r)
	}
	h.warnOfWindows(runs)
	h.warnOfDatedWeights(runs)
}

// warnOfAccount takes in the file and the warnings of a run that is an account's. The run may be nil.
func (h *Head) warnOfAccount(r *portfolio.Run) {
	if r == nil || r.Account == nil {
		return
	}
	series := r.Account.Record.Series
	h.Warnings.AddNew(message.ListOf(series, series.Warnings)...)
	if !slices.Contains(h.Others, series.Source) {
		h.Others = append(h.Others, series.Source)
	}
}

// Source is how one file was read.
type Source struct {
	Name, SHA256 string
	Lines        []string
}

// Sources describes each of a market's files, and some others.
func Sources(m *data.Market, others ...data.Source) (all []Source) {
	for _, s := range slices.Concat(m.Sources, others) {
		lines := []string{"Format: " + s.Format, fmt.Sprintf("Layout: %s; %s", s.Layout, text.Count(s.Rows, "row"))}
		if s.Reasons != "" {
			lines = append(lines, "Because: "+s.Reasons)
		}
		if s.Column != "" {
			lines = append(lines, "Column: "+s.Column)
		}
		all = append(all, Source{s.Name, s.SHA256, append(lines, fmt.Sprintf("Kind: %s (%s)", s.Kind, s.Evidence))})
	}
	return all
}

// Series lists the series beside a backtest's market that came from files.
func (h Head) Series() []*data.Series {
	all := []*data.Series{h.Settings.RiskFreeSeries, h.Settings.BenchmarkSeries}
	if h.Settings.Plan != nil {
		all = append(all, h.Settings.Plan.Inflation)
	}
	return slices.DeleteFunc(all, func(s *data.Series) bool { return s == nil || s.Source.Name == "" })
}

// AnnualRate is the steady rate at which a series would have ended the same.
func AnnualRate(l *timeline.Timeline, s *data.Series) float64 {
	return math.Expm1(kernel.LogSum(s.Growth) / l.Years(0, l.Periods))
}

// dateNotes say when a row traded, where that is not what the schedule says, and until when its
// window was filling.
func (h Head) dateNotes(r *Row) (notes []string) {
	if r.Targets != nil && h.Backtest.Scheduled {
		notes = append(notes, r.subject()+" trades on the dates of its file, not on the schedule.")
	}
	return append(notes, h.fillingNotes(r)...)
}
