package view

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Headline is a large figure, and the words around it.
type Headline struct{ Title, Value, Detail, Meaning string }

// Headlines are the main figures of the row that the answer begins with.
func (v *Run) Headlines() []Headline {
	r, benchmark := v.First.Run, v.Backtest.Benchmark
	compared := benchmark != nil && !r.IsBenchmark && !v.inOtherCurrency()
	of := func(title string, f Metric) Headline {
		h := Headline{Title: title, Value: f.Cell(r).Text, Meaning: f.Meaning}
		if compared && v.comparesWholeRuns() {
			name := text.Short(strings.TrimPrefix(v.BenchmarkTitle(), "the "), longestLabel)
			h.Detail = name + ": " + f.Cell(benchmark).Text
		}
		return h
	}
	all := []Headline{
		of("What 1 became", WealthMetric), of("Return a year", CAGRMetric), of("Deepest fall", DrawdownMetric),
		of("Sharpe ratio", SharpeMetric),
	}
	if v.Plan != nil {
		money := v.moneyMetrics()
		all[0], all[1] = of("Last balance", money[0]), of("Return on the money", money[len(money)-1])
	}
	if !v.holdsAYear() {
		all = slices.Delete(all, 1, 2)
	}
	if r.Replays != nil {
		replays := v.replayMetrics()
		all[len(all)-1] = of("Safe withdrawal rate", replays[len(replays)-1])
	}
	if compared && v.comparesAYear() && !v.lacksRival(r) {
		all = append(all, Headline{
			"Lead a year", signed(r.Lead.Growth), interval(r.Lead),
			LeadMetrics[0].Meaning + " Beneath it is the 95% interval.",
		})
	}
	best := Headline{
		"Best fixed portfolio", Wealth(v.Best.LogWealth), "in hindsight",
		"What 1 became with the best fixed portfolio, whose weights nobody could have known.",
	}
	if calm := v.Result.Meaning.AtRisk; calm != nil {
		best.Title, best.Value = "Best at your risk", Wealth(calm.LogWealth)
		best.Meaning += " It is no more volatile than " + v.titleAmongRows(calm.For) + "."
	}
	if v.Plan != nil {
		best.Value = "×" + best.Value // a multiple, among sums of money
	}
	return append(all, best)
}
