package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Head is what every result with an optimum begins with.
type Head struct {
	Market   *data.Market
	Timeline *timeline.Timeline
	// Backtest is nil for the paper's optimum alone.
	Backtest *analysis.Backtest
	// Settings are those that the backtest used.
	Settings     portfolio.Settings
	Input, Terms string
	Best         Optimum
	Warnings     message.List
	// Others are the files that were read besides the market's.
	Others []data.Source
	// naming is how its sentences name settings.
	naming message.Naming
}

func newHead(b *analysis.Backtest) Head { return newHeadFor(b, message.Flags) }

func newHeadFor(b *analysis.Backtest, naming message.Naming) Head {
	h := Head{Market: b.Market, Timeline: b.Timeline, Backtest: b, Settings: b.Settings, naming: naming}
	h.Input = describeInput(b.Market, b.Timeline)
	h.Terms, h.Best, h.Warnings = h.describeTerms(), h.newOptimum(), warnings(b.Market, b.Optimum)
	for _, s := range h.Series() {
		h.Others = append(h.Others, s.Source)
		h.Warnings.AddNew(message.ListOf(s, s.Warnings)...) // it may be a column of the market's own file
	}
	h.warnOfAccount(b.Benchmark)
	h.warnOfBestFixed()
	return h
}

// holdsAYear reports whether the market is long enough for a rate a year not to mislead.
func (h Head) holdsAYear() bool {
	return h.Timeline.Years(0, h.Timeline.Periods) >= 1
}

// Best is the optimum alone.
type Best struct {
	Head
	Ideal   portfolio.Optimum
	Steps   string
	Meaning analysis.Meaning
}

// NewBest shows a backtest's optimum, or if b is nil the paper's on a market.
func NewBest(m *data.Market, ideal portfolio.Optimum, b *analysis.Backtest) *Best {
	v := &Best{Ideal: ideal}
	if b != nil {
		v.Head, v.Ideal = newHead(b), b.Optimum
		v.warnOfLeverage(v.withOptimum(nil))
	} else {
		v.Head = Head{Market: m, Timeline: m.Timeline(), Best: idealOptimum(m, ideal, false)}
		v.Input, v.Warnings = describeInput(m, v.Timeline), warnings(m, ideal)
	}
	v.Steps = fmt.Sprintf("Its log wealth is %.6f, with a gap of %s. The search took %s and %s.",
		v.Best.LogWealth, Gap(v.Best.Gap), text.Count(v.Best.Iterations, "barrier subgradient step"), text.Count(v.Best.NewtonSteps, "Newton step"))
	return v
}

// Row is a run as people see it.
type Row struct {
	*portfolio.Run
	// Label is its name, short enough for the terminal's table.
	Label string
	// Title is its plain name, for sentences, legends and the page. No two rows share one.
	Title string
}

func newRows(runs []*portfolio.Run) []*Row {
	rows := make([]*Row, len(runs))
	for i, r := range runs {
		rows[i] = &Row{Run: r, Label: r.Name, Title: titleOf(r)}
	}
	return rows
}

// Marked is the label, with a star if the run saw the future.
func (r *Row) Marked() string {
	if r.Hindsight {
		return r.Label + " *"
	}
	return r.Label
}

// Waits reports whether a run ever held cash outside the market's assets.
func Waits(r *portfolio.Run) bool {
	return slices.ContainsFunc(r.Weights, func(row portfolio.Allocation) bool { return row.Waiting != 0 })
}

// Caption is the title as a table or a legend has it, without an article.
func (r *Row) Caption() string { return strings.TrimPrefix(r.Title, "the ") }

// MarkedTitle is the caption, with a star if the run saw the future.
func (r *Row) MarkedTitle() string {
	if r.Hindsight {
		return r.Caption() + " *"
	}
	return r.Caption()
}

// BenchmarkTitle is the benchmark's plain name, or empty if there is none.
func (h Head) BenchmarkTitle() string {
	if h.Backtest == nil || h.Backtest.Benchmark == nil {
		return ""
	}
	return strings.TrimSuffix(h.title(h.Backtest.Benchmark), " (benchmark)")
}
