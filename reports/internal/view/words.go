package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

const (
	// HindsightNote explains the star after a name.
	HindsightNote = "* Chosen in hindsight: nobody could have followed it."
	// WaitingLabel names the share of assets that are not listed.
	WaitingLabel = "waiting in cash"
)

// Kinds lists the different kinds of the files.
func Kinds(m *data.Market) (found []string) {
	for _, s := range m.Sources {
		if !slices.Contains(found, string(s.Kind)) {
			found = append(found, string(s.Kind))
		}
	}
	return found
}

// describeInput says in a line how the input was read.
func describeInput(m *data.Market) string {
	size := fmt.Sprintf("%s of %s", text.Count(m.Periods(), m.Frequency()+" period"), text.Count(len(m.Assets), "asset"))
	if m.Dates != nil {
		size += fmt.Sprintf(", %s to %s", m.Label(0), m.Label(m.Periods()-1))
	}
	if len(m.Sources) == 0 {
		return size + "."
	}
	files := text.Count(len(m.Sources), "file")
	if m.Sources[0].Name == m.Sources[len(m.Sources)-1].Name { // one file, or its sheets
		files = text.Short(m.Sources[0].Name, 60)
	}
	var columns []string
	for _, s := range m.Sources {
		if s.Column != "" && !slices.Contains(columns, s.Column) {
			columns = append(columns, s.Column)
		}
	}
	as := strings.Join(Kinds(m), " and ")
	if len(columns) > 0 {
		as += " (" + text.List(columns) + ")"
	}
	return fmt.Sprintf("Read %s as %s: %s.", files, as, size)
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

// Synthetic reports whether the market is the built-in sample.
func Synthetic(m *data.Market) bool { return len(m.Sources) > 0 && m.Sources[0].Synthetic }

func describeTrading(t portfolio.Terms) string {
	terms := "No fees"
	if t.Fee > 0 {
		terms = "A fee of " + Fee(t.Fee)
	}
	terms += ", rebalanced " + t.Rebalance.String()
	if t.Band != (portfolio.Band{}) {
		terms += " if a weight is off by more than " + t.Band.String()
	}
	if t.Delay > 0 {
		terms += ", " + text.Count(t.Delay, "period") + " late"
	}
	return terms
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
func AnnualRate(m *data.Market, s *data.Series) float64 {
	return math.Expm1(kernel.LogSum(s.Growth) * m.PeriodsPerYear / float64(m.Periods()))
}

func (h Head) describeTerms() string {
	terms := describeTrading(h.Settings.Terms()) + ", " + describeYear(h.Market)
	if rate := h.Settings.RiskFreeSeries; rate != nil {
		terms += fmt.Sprintf(", a risk-free rate (%s) of %s on average", text.Short(rate.Name, 40), Percent(AnnualRate(h.Market, rate), 2))
	} else if h.Settings.RiskFree != 0 {
		terms += ", a risk-free rate of " + Percent(h.Settings.RiskFree, 2)
	}
	return terms + "."
}

func describeYear(m *data.Market) string {
	switch perYear := m.PeriodsPerYear; {
	case perYear == 1:
		return "1 period a year"
	case perYear >= 1000:
		return Fixed(perYear, 0) + " periods a year"
	default:
		return fmt.Sprintf("%.4g periods a year", perYear)
	}
}

// and joins a few words: "a, b and c".
func and(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
