package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// futures is nil if none were drawn. If the lead has none for a reason of its own, the answer is that of
// the first row that has some.
func (h Head) futures(rows []*Row, lead, next *Row) *PlanPart {
	projected := slices.DeleteFunc(slices.Clone(rows), func(r *Row) bool { return r.Money.Projection == nil })
	if lead.Money.NotProjected != "" && len(projected) > 0 {
		lead, next = projected[0], nil
	}
	p := lead.Money.Projection
	if p == nil {
		return nil
	}
	if next != nil && next.Money.Projection == nil {
		next = nil
	}
	history := strings.TrimSuffix(Fixed(p.History, 1), ".0") + " years"
	if history == "1 years" {
		history = "1 year"
	}
	method := fmt.Sprintf("These futures only reshuffle this past, which has %s. What comes can be worse than any of them.", history)
	if isSweepsTrial := lead.Path == nil; isSweepsTrial {
		method += " The best settings were picked for doing well in that past, so their futures flatter them."
	}
	return &PlanPart{
		Answer: h.futuresAnswer(lead, next), Method: method, Table: RunTable(projected, h.futureMetrics()...), Of: lead,
	}
}

func (h Head) futuresAnswer(r, next *Row) string {
	plan, p, money := h.Settings.Plan, r.Money.Projection, h.InStartMoney()
	drawn := fmt.Sprintf("%s of %s", text.Count(p.Paths, "drawn future"), text.Count(plan.Horizon, "year"))
	median := func(r *Row) string { return sumInWords(r.Money.Projection.Final.P50) }
	lasted := func(r *Row) string { return roundedDown(r.Money.Projection.Lasted, 1).Text }
	answer := fmt.Sprintf("With %s, the median of %s ended with %s%s%s.",
		r.Title, drawn, median(r), money, against(r, next, median))
	if CanRunOut(plan) || p.Lasted < 1 {
		answer = fmt.Sprintf("With %s, the money lasted in %s of %s%s. %s median one ended with %s%s.",
			r.Title, lasted(r), drawn, against(r, next, lasted), whose(next), median(r), money)
	}
	answer += fmt.Sprintf(" Eight in ten ended between %s and %s.", sumInWords(p.Final.P10), sumInWords(p.Final.P90))
	if spendingVaries(plan) && p.LeastSpending.P10 > 0 {
		answer += fmt.Sprintf(" In one future in ten, the leanest year paid out %s or less.", sumInWords(p.LeastSpending.P10))
	}
	return sentences(answer, h.safeRate("The withdrawal rate that lasted in 95% of them was", p.SafeRate))
}

func (h Head) futureMetrics() (figures []Metric) {
	if CanRunOut(h.Settings.Plan) {
		figures = append(figures,
			Metric{Column{"lasted", "The share of the drawn futures that paid every withdrawal in full."},
				func(r *portfolio.Run) Cell { return roundedDown(r.Money.Projection.Lasted, 1) }})
	}
	return append(figures,
		Metric{Column{"poor end", "One drawn future in ten ended with less." + h.countedInStartMoney()},
			func(r *portfolio.Run) Cell { return sum(r.Money.Projection.Final.P10) }},
		Metric{Column{"median end", "Half of the drawn futures ended with less." + h.countedInStartMoney()},
			func(r *portfolio.Run) Cell { return sum(r.Money.Projection.Final.P50) }},
		Metric{Column{"good end", "One drawn future in ten ended with more." + h.countedInStartMoney()},
			func(r *portfolio.Run) Cell { return sum(r.Money.Projection.Final.P90) }},
		Metric{Column{"95% rate",
			"The most that could be taken out each year and last in 95% of the drawn futures, " +
				"as a share of the start. It rises with any inflation."},
			func(r *portfolio.Run) Cell { return roundedDown(r.Money.Projection.SafeRate, 2) }})
}
