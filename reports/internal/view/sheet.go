package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Headline is a large figure, and the words around it.
type Headline struct{ Title, Value, Detail, Meaning string }

// Headlines are the lead's main figures.
func (v *Run) Headlines() []Headline {
	r, benchmark := v.Lead.Run, v.Backtest.Benchmark
	compared := benchmark != nil && !r.IsBenchmark
	of := func(title string, f figure) Headline {
		h := Headline{Title: title, Value: f.cell(r).Text, Meaning: f.Meaning}
		if compared {
			h.Detail = text.Short(strings.TrimPrefix(v.BenchmarkTitle(), "the "), longestLabel) + ": " + f.cell(benchmark).Text
		}
		return h
	}
	all := []Headline{of("What 1 became", wealthFigure), of("Return a year", cagrFigure), of("Deepest fall", drawdownFigure), of("Sharpe ratio", sharpeFigure)}
	if v.Plan != nil {
		money := v.moneyFigures()
		all[0], all[1] = of("Last balance", money[0]), of("Return on the money", money[len(money)-1])
	}
	if !v.holdsAYear() {
		all = slices.Delete(all, 1, 2)
	}
	if r.Replays != nil {
		replays := v.replayFigures()
		all[len(all)-1] = of("Safe withdrawal rate", replays[len(replays)-1])
	}
	if compared && v.holdsAYear() {
		all = append(all, Headline{"Lead a year", signed(r.Lead.Growth), interval(r.Lead), leadFigures[0].Meaning + " Beneath it is the 95% interval."})
	}
	best := Headline{"Best fixed portfolio", Wealth(v.Best.LogWealth), "in hindsight", "What 1 became with the best fixed portfolio, whose weights nobody could have known."}
	if v.Plan != nil {
		best.Value = "×" + best.Value // a multiple, among sums of money
	}
	return append(all, best)
}

// Drawdowns is the table of a row's five worst.
func (v *Run) Drawdowns(r *Row) Table {
	t := Table{Columns: []Column{
		{"peak", "When that fall began."}, {"depth", "How far wealth fell from the peak."}, {"trough", "When it was deepest."},
		{"recovery", "When wealth was back at the peak."}, {"years", "From the peak to the recovery, or else to the end of the data."},
	}}
	for _, d := range r.WorstDrawdowns(5) {
		end := d.Recovery
		if end < 0 {
			end = v.Market.Periods() - 1
		}
		t.add(v.moment(d.Peak, "start"), share(d.Depth, 1), v.moment(d.Trough, ""), v.moment(d.Recovery, "not yet"), plain(float64(end-d.Peak)/v.Market.PeriodsPerYear, 1))
	}
	return t
}

// Trailing is the table of returns over the last months and years that the market holds.
func (v *Run) Trailing() Table {
	var figures []figure
	for _, months := range []int{1, 3, 6, 12, 36, 60, 120} {
		column := Column{text.Count(months, "month"), "The return over the last " + text.Count(months, "month") + " of the data."}
		if months > 12 {
			column = Column{text.Count(months/12, "year"), "The CAGR over the last " + text.Count(months/12, "year") + " of the data."}
		}
		if !math.IsNaN(v.Backtest.Trailing(v.Lead.Run, months)) {
			figures = append(figures, figure{column, func(r *portfolio.Run) Cell { return share(v.Backtest.Trailing(r, months), 1) }})
		}
	}
	if figures == nil {
		return Table{}
	}
	return runTable(v.Rows, figures...)
}

// Months is a row's return in each month and then in the whole year, from the latest year
// back. A month without a period is NaN.
func (v *Run) Months(r *Row) (years []int, returns [][13]float64) {
	for _, year := range slices.Backward(v.History(r.Run).Yearly) {
		years, returns = append(years, year.Year), append(returns, [13]float64(slices.Repeat([]float64{math.NaN()}, 13)))
		returns[len(returns)-1][12] = year.Return
	}
	at := len(years) - 1
	for _, month := range v.Backtest.Monthly(r.Run) {
		for years[at] != month.Year {
			at--
		}
		returns[at][month.Month-1] = month.Return
	}
	return years, returns
}

// Rolling is the table of CAGRs over every window of some years. It has no rows if the market
// is shorter than a year.
func (v *Run) Rolling() Table {
	t := newTable("strategy")
	for at, r := range v.Rows {
		cells := []Cell{word(r.Marked())}
		for _, w := range v.History(r.Run).Rolling {
			cells = append(cells, Cell{fmt.Sprintf("%s / %s / %s", Percent(w.Worst, 1), Percent(w.Median, 1), Percent(w.Best, 1)), w.Median})
			if at == 0 {
				t.Columns = append(t.Columns, Column{text.Count(w.Years, "year"), "The worst, median and best CAGR of " + text.Count(w.Windows, "window") + "."})
			}
		}
		if len(cells) > 1 {
			t.add(cells...)
			t.runs = append(t.runs, r)
		}
	}
	return t
}
