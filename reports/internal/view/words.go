package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

const (
	// HindsightNote explains the star after a name.
	HindsightNote = "* Chosen in hindsight, so nobody could have followed it."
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
func describeInput(m *data.Market, l *timeline.Timeline) string {
	size := fmt.Sprintf("%s of %s", text.Count(m.Periods(), l.Frequency()+" period"),
		text.Count(m.Offered(), "asset"))
	if l.Dated() {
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

// Synthetic reports whether the market is the built-in sample.
func Synthetic(m *data.Market) bool { return len(m.Sources) > 0 && m.Sources[0].Synthetic }

// rebalanced is "rebalanced monthly", or "never rebalanced".
func rebalanced(s portfolio.Schedule) string {
	if s.Never() {
		return "never rebalanced"
	}
	return "rebalanced " + s.String()
}

func describeTrading(t portfolio.Terms) string {
	terms := "No fees"
	if t.Fee > 0 {
		terms = "A fee of " + Fee(t.Fee)
	}
	terms += ", " + rebalanced(t.Rebalance)
	if t.Band != (portfolio.Band{}) {
		terms += " if a weight is off by more than " + t.Band.String()
	}
	if t.Delay > 0 {
		terms += ", " + text.Count(t.Delay, "period") + " late"
	}
	return terms
}

func (h Head) describeTerms() string {
	terms := describeTrading(h.Settings.Terms()) + ", " + describeYear(h.Market)
	if rate := h.Settings.RiskFreeSeries; rate != nil {
		terms += fmt.Sprintf(", a risk-free rate (%s) of %s on average", text.Short(rate.Name, 40),
			Percent(AnnualRate(h.Timeline, rate), 2))
	} else if h.Settings.RiskFree != 0 {
		terms += ", a risk-free rate of " + Percent(h.Settings.RiskFree, 2)
	}
	return strings.TrimSpace(terms + h.describeBorrowing() + ". " + describeChanges(h.Market, h.Timeline))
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

// rebalancing is "rebalancing monthly", or "no rebalancing".
func rebalancing(s portfolio.Schedule) string {
	if s.Never() {
		return "no rebalancing"
	}
	return "rebalancing " + s.String()
}
