package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// This file has the sentences that the terminal and the page share.

const (
	hindsightNote = "* Chosen in hindsight: nobody could have followed it."
	// waitingLabel names the share of assets that are not listed.
	waitingLabel = "waiting in cash"
	regretNote   = "Growth is log wealth a year. Regret is the best fixed portfolio's log wealth less the strategy's; " +
		"the bound on it comes from the weights held, and the theorem's holds for any market."
	bsmNote = "bsm sizes its steps for the worst period possible, so on stock data it stays near equal weights, and " +
		"its curve lies on ucrp's. That is the method, not a fault; bsm-adaptive moves further."
)

// kinds lists the different kinds of the files.
func kinds(m *data.Market) (found []string) {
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
	if len(m.Sources) == 1 {
		files = text.Short(m.Sources[0].Name, 60)
	}
	var columns []string
	for _, s := range m.Sources {
		if s.Column != "" && !slices.Contains(columns, s.Column) {
			columns = append(columns, s.Column)
		}
	}
	as := strings.Join(kinds(m), " and ")
	if len(columns) > 0 {
		as += " (" + text.List(columns) + ")"
	}
	return fmt.Sprintf("Read %s as %s: %s.", files, as, size)
}

func synthetic(m *data.Market) bool { return len(m.Sources) > 0 && m.Sources[0].Synthetic }

func describeTerms(b *portfolio.Backtest) string {
	terms := "No fees"
	if b.Settings.Fee > 0 {
		terms = "A fee of " + fee(b.Settings.Fee)
	}
	terms += fmt.Sprintf(", rebalanced %s, %s", b.Settings.Rebalance, describeYear(b.Market))
	if b.Settings.RiskFree != 0 {
		terms += ", a risk-free rate of " + percent(b.Settings.RiskFree, 2)
	}
	return terms + "."
}

func describeYear(m *data.Market) string {
	if m.PeriodsPerYear == 1 {
		return "1 period a year"
	}
	if m.PeriodsPerYear >= 1000 {
		return fixed(m.PeriodsPerYear, 0) + " periods a year"
	}
	return fmt.Sprintf("%.4g periods a year", m.PeriodsPerYear)
}

// describeProof says what the optimum's gap proves.
func describeProof(o portfolio.Optimum) string {
	var margin string
	switch {
	case !float.Finite(o.Gap):
		return "Nothing is proved about it."
	case o.Gap <= 1e-9:
		margin = "one part in a billion higher"
	case o.Gap <= 1e-6:
		margin = "one part in a million higher"
	case o.Gap < math.Ln2:
		margin = fmt.Sprintf("%.2g%% higher", 105*math.Expm1(o.Gap)) // rounded up, to stay true
	default:
		margin = wealth(o.Gap+0.005) + " times as high"
	}
	gap := fixed(o.Gap, 2)
	if o.Gap == 0 {
		gap = "0"
	} else if o.Gap < 0.1 {
		gap = exponential(o.Gap, 1)
	}
	return fmt.Sprintf("It is proved that no fixed weights end more than %s (gap %s in log wealth).", margin, gap)
}

func describeOptimum(m *data.Market, o portfolio.Optimum) string {
	best := "The best fixed portfolio in hindsight"
	if !o.Converged {
		best = "The best fixed portfolio that the solver reached"
	}
	proof := describeProof(o)
	if len(m.Halts) > 0 {
		proof = "It trades halted assets at their stale prices, as nobody could, so it and the regrets are only a guide."
	}
	return fmt.Sprintf("%s made %s with %s, without fees. %s", best, wealth(o.LogWealth), text.Count(len(held(m, o.Weights)), "asset"), proof)
}

// held lists the assets with a positive weight, the largest first.
func held(m *data.Market, weights []float64) (list object[number]) {
	for i, weight := range weights {
		if weight > 0 {
			list = append(list, field[number]{m.Assets[i], number(weight)})
		}
	}
	slices.SortStableFunc(list, func(a, b field[number]) int { return cmp.Compare(b.value, a.value) })
	return list
}

// weightTable shows that many of the largest weights, and the sum of the others.
func weightTable(m *data.Market, weights []float64, most int) table {
	t, rest := table{Header: []string{"asset", "weight"}}, 0.0
	list := held(m, weights)
	if len(list) == most+1 {
		most++
	}
	for i, f := range list {
		if i < most {
			t.Rows = append(t.Rows, []string{f.key, percent(float64(f.value), 2)})
		} else {
			rest += float64(f.value)
		}
	}
	if len(list) > most {
		t.Rows = append(t.Rows, []string{text.Count(len(list)-most, "other"), percent(rest, 2)})
	}
	return t
}

// marked is a run's name, with a star if it saw the future.
func marked(r *portfolio.Run) string {
	if r.Hindsight {
		return r.Name + " *"
	}
	return r.Name
}

// column is a figure of a run, for people.
type column struct {
	title string
	cell  func(r *portfolio.Run) string
}

func runTable(runs []*portfolio.Run, columns ...column) table {
	t := table{Header: []string{"strategy"}}
	for _, c := range columns {
		t.Header = append(t.Header, c.title)
	}
	for _, r := range runs {
		row := []string{marked(r)}
		for _, c := range columns {
			row = append(row, c.cell(r))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// mainColumns are the figures that the terminal has room for.
func mainColumns(b *portfolio.Backtest) []column {
	last := b.Market.Periods() - 1
	return []column{
		{"wealth", func(r *portfolio.Run) string { return wealth(r.LogWealth) }},
		{"growth", func(r *portfolio.Run) string { return percent(b.AnnualGrowth(r.LogWealth, last), 1) }},
		{"regret", func(r *portfolio.Run) string { return fixed(r.Regret, 3) }},
		{"bound", func(r *portfolio.Run) string { return fixed(r.RegretBound, 2) }},
		{"theorem", func(r *portfolio.Run) string { return fixed(r.TheoremBound, 1) }},
		{"CAGR", func(r *portfolio.Run) string { return percent(r.CAGR, 1) }},
		{"vol.", func(r *portfolio.Run) string { return percent(r.Volatility, 1) }},
		{"Sharpe", func(r *portfolio.Run) string { return fixed(r.Sharpe, 2) }},
		{"drawdown", func(r *portfolio.Run) string { return percent(r.MaxDrawdown, 1) }},
		{"turnover", func(r *portfolio.Run) string { return fixed(r.Turnover, 2) }},
	}
}
