package view

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Head is what every result with an optimum begins with.
type Head struct {
	Market *data.Market
	// Backtest is nil for the paper's optimum alone.
	Backtest *portfolio.Backtest
	// Settings are those that the backtest used.
	Settings     portfolio.Settings
	Input, Terms string
	Best         Optimum
	Warnings     []string
	// Others are the files that were read besides the market's.
	Others []data.Source

	histories *sync.Map // from each run to a function that gives its History
}

// History is a run's returns over parts of the market.
type History struct {
	Yearly  []portfolio.CalendarReturn
	Rolling []portfolio.RollingReturn
}

// History is worked out once for each run, by the first output that needs it.
func (h Head) History(r *portfolio.Run) History {
	once, _ := h.histories.LoadOrStore(r, sync.OnceValue(func() History {
		return History{h.Backtest.Yearly(r), h.Backtest.RollingReturns(r)}
	}))
	return once.(func() History)()
}

func newHead(b *portfolio.Backtest) Head {
	h := Head{Market: b.Market, Backtest: b, Settings: b.SettingsUsed(), Input: describeInput(b.Market), histories: &sync.Map{}}
	h.Terms, h.Best, h.Warnings = h.describeTerms(), h.newOptimum(), warnings(b.Market, b.Optimum)
	for _, s := range h.Series() {
		h.Others = append(h.Others, s.Source)
		for _, warning := range s.Warnings {
			if !slices.Contains(h.Warnings, warning) { // it may be a column of the market's own file
				h.Warnings = append(h.Warnings, warning)
			}
		}
	}
	if h.Best.Net && !h.Best.Converged {
		h.Warnings = append(h.Warnings, fmt.Sprintf("the search for the best fixed portfolio stopped after %d steps, so less is proved than could be "+
			"(--max-iter, --tol, --solver)", h.Best.Iterations+h.Best.NewtonSteps))
	}
	if b.BestFixed == nil && h.Settings.Limits != (portfolio.Limits{}) {
		h.Warnings = append(h.Warnings, "the limits (--max-weight, --max-vol, --max-leverage, --max-short) were not applied to the best fixed portfolio, "+
			"because under --missing spread they cannot be on these terms; "+
			"use --missing wait")
	}
	return h
}

// holdsAYear reports whether the market is long enough for a rate a year not to mislead.
func (h Head) holdsAYear() bool {
	return h.Market.Elapsed(h.Market.Periods()) >= h.Market.PeriodsPerYear
}

// warnings are the reader's, and the solver's if it stopped short.
func warnings(m *data.Market, o portfolio.Optimum) []string {
	all := append([]string{}, m.Warnings...)
	if !o.Converged {
		all = append(all, fmt.Sprintf("the solver stopped after %d steps with a gap of %.3g in log wealth: the true optimum, and so each regret, "+
			"may be that much higher (--max-iter, --tol, --solver)", o.Iterations+o.NewtonSteps, o.Gap))
	}
	return all
}

// Best is the optimum alone.
type Best struct {
	Head
	Ideal portfolio.Optimum
	Steps string
}

// NewBest shows a backtest's optimum, or if b is nil the paper's on a market.
func NewBest(m *data.Market, ideal portfolio.Optimum, b *portfolio.Backtest) *Best {
	v := &Best{Ideal: ideal}
	if b != nil {
		v.Head, v.Ideal = newHead(b), b.Optimum
		v.warnOfLeverage(v.withOptimum(nil))
	} else {
		v.Head = Head{Market: m, Input: describeInput(m), Best: idealOptimum(m, ideal, false), Warnings: warnings(m, ideal)}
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
