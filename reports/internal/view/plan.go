package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Plan is what is said of an investor's plan.
type Plan struct {
	// Terms says what was paid, and when.
	Terms string
	// Opening is how often the money lasted for the horizon. It is empty without one.
	Opening string
	// Answer is how the lead did over the whole history, in money.
	Answer   string
	Balances Table
	// Units says which money the Balances are in. It is empty without inflation.
	Units string
	// Each part is nil if it does not apply.
	Spending, AfterInflation, Replays, Futures *PlanPart
	// Notes say what was asked for and is left out.
	Notes []string
}

// PlanPart is one question about a plan.
type PlanPart struct {
	// Answer is the lead's, and Method says how it was found. Either may be empty.
	Answer, Method string
	Table          Table
	// Of is the row whose futures the Answer is about.
	Of *Row
}

// Parts are those that apply.
func (p *Plan) Parts() []*PlanPart {
	return slices.DeleteFunc([]*PlanPart{p.Spending, p.AfterInflation, p.Replays, p.Futures}, func(part *PlanPart) bool { return part == nil })
}

// OpeningPart is the one whose answer is the Opening, or nil.
func (p *Plan) OpeningPart() *PlanPart { return cmp.Or(p.Replays, p.Futures) }

// newPlan is nil if the runs followed no plan. The next row is the one that the lead is set against, or nil.
func (h Head) newPlan(rows []*Row, lead, next *Row) *Plan {
	plan := h.Settings.Plan
	if plan == nil || lead.Money == nil {
		return nil
	}
	metrics := h.moneyMetrics()
	if !h.holdsAYear() {
		metrics = metrics[:len(metrics)-1] // the return is a yearly one
	}
	p := &Plan{
		Terms: sentences(h.describePlan(plan), h.firstPayment(lead.Money)), Answer: h.moneyAnswer(lead),
		Balances: RunTable(rows, metrics...),
		Spending: h.spending(rows, lead), AfterInflation: h.afterInflation(rows, lead),
		Replays: h.replays(rows, lead, next), Futures: h.futures(rows, lead, next),
	}
	if part := p.OpeningPart(); part != nil {
		years := strings.TrimSuffix(Fixed(h.Timeline.Years(0, h.Timeline.Periods), 1), ".0")
		p.Opening = part.Answer
		p.Answer = fmt.Sprintf("Over the whole history of %s years, w%s", years, strings.TrimPrefix(p.Answer, "W"))
	} else if next != nil {
		p.Answer = sentences(h.moneyRanking(lead, next), p.Answer, h.benchmarksMoney(lead, next))
	}
	if plan.Inflation != nil {
		p.Units = `"Real" is the last balance in the money of the start. The other sums are in the money of their day.`
	}
	if plan.Paths > 0 && lead.Replays == nil {
		p.Notes = append(p.Notes, fmt.Sprintf("The history is shorter than %s, so the plan was not replayed from each start.", text.Count(plan.Horizon, "year")))
	}
	if plan.Paths > 0 && slices.ContainsFunc(rows, func(r *Row) bool { return r.Hindsight }) {
		p.Notes = append(p.Notes, "No futures are drawn for what was chosen in hindsight: its past would flatter them.")
	}
	p.Notes = append(p.Notes, notesOnFutures(rows)...)
	return p
}

// sentences joins those that are not empty.
func sentences(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), " ")
}

// Sum writes an amount in whole units, or a small one with cents.
func Sum(v float64) string {
	switch size := math.Abs(v); {
	case math.IsInf(v, 1):
		return "too large"
	case size < 1000 && math.Abs(v-math.Round(v)) >= 0.005:
		return Money(v)
	case size < 1e12:
		return sign(math.Round(v)) + text.Grouped(int(math.Round(size)))
	}
	return Fixed(v, 0)
}

func sum(v float64) Cell { return Cell{Sum(v), v} }

// sumInWords is [Sum] for a sentence.
func sumInWords(v float64) string {
	if math.IsInf(v, 1) {
		return "a sum too large to write"
	}
	return Sum(v)
}

// InStartMoney follows an amount from which inflation was taken out. It is empty if there is none.
func (h Head) InStartMoney() string {
	if h.Settings.Plan.Inflation == nil {
		return ""
	}
	return " in the money of the start"
}

// countedInStartMoney ends the hint on a column of sums. It is empty without inflation.
func (h Head) countedInStartMoney() string {
	if h.Settings.Plan.Inflation == nil {
		return ""
	}
	return " Inflation is taken out."
}

// during says "in period 7", "in 2003", "in 2003-01" or "on 2003-01-02", as the periods allow.
func (h Head) during(t int) string {
	switch h.Timeline.Frequency() {
	case "undated", "yearly", "quarterly", "monthly":
		return "in " + h.StartOf(portfolio.Replay{From: t})
	}
	return "on " + h.Timeline.When(t)
}

func (h Head) firstPayment(m *portfolio.Money) string {
	switch {
	case m.FirstPayment < 0:
		return ""
	case m.FirstPayment == 0:
		return "The first payment fell at once, before the first period."
	}
	return "The first payment fell " + h.during(m.FirstPayment) + "."
}

// moneyRanking says which row did best with the plan, and by how much over the next.
func (h Head) moneyRanking(first, next *Row) string {
	own, other := first.Money, next.Money
	switch {
	case own.Depleted >= 0 && own.Depleted == other.Depleted:
		return fmt.Sprintf("The money ran out with every row, and last %s, with both %s and %s.",
			h.during(own.Depleted), first.Title, next.Title)
	case own.Depleted >= 0:
		return fmt.Sprintf("%s lasted longest: the money ran out %s, and with %s %s.",
			first.subject(), h.during(own.Depleted), next.Title, h.during(other.Depleted))
	case other.Depleted >= 0:
		return fmt.Sprintf("%s did best: the money lasted, and with %s it ran out %s.",
			first.subject(), next.Title, h.during(other.Depleted))
	case Sum(own.Final) == Sum(other.Final):
		return fmt.Sprintf("%s ended level with %s.", first.subject(), next.Title)
	case spendingVaries(h.Settings.Plan): // another row may have paid out more
		return fmt.Sprintf("%s left most: %s more than %s.", first.subject(), sumInWords(own.Final-other.Final), next.Title)
	}
	return fmt.Sprintf("%s did best: it ended with %s more than %s.",
		first.subject(), sumInWords(own.Final-other.Final), next.Title)
}

// benchmarksMoney says how the plan went with the benchmark, unless that is one of two rows or is no fair rival.
func (h Head) benchmarksMoney(first, next *Row) string {
	if !h.comparesWholeRuns() || first.IsBenchmark || next.IsBenchmark {
		return ""
	}
	m := h.Backtest.Benchmark.Money
	if m.Depleted >= 0 {
		return fmt.Sprintf("With the benchmark, %s, the money ran out %s.", h.BenchmarkTitle(), h.during(m.Depleted))
	}
	return fmt.Sprintf("The benchmark, %s, ended with %s.", h.BenchmarkTitle(), sumInWords(m.Final))
}

func (h Head) moneyAnswer(r *Row) string {
	m, start := r.Money, h.Settings.Plan.Start
	paidIn := "a start of " + Sum(start)
	if m.Deposited > 0 && start == 0 {
		paidIn = "deposits of " + sumInWords(m.Deposited)
	} else if m.Deposited > 0 {
		paidIn += " and deposits of " + sumInWords(m.Deposited)
	}
	answer := fmt.Sprintf("With %s, %s", r.Title, paidIn)
	switch {
	case m.Depleted >= 0 && m.Withdrawn == 0:
		return fmt.Sprintf("%s came to nothing %s.", answer, h.during(m.Depleted))
	case m.Depleted >= 0:
		return fmt.Sprintf("%s paid out %s. The money ran out %s.", answer, sumInWords(m.Withdrawn), h.during(m.Depleted))
	case m.Withdrawn > 0:
		answer += fmt.Sprintf(" paid out %s and left %s", sumInWords(m.Withdrawn), sumInWords(m.Final))
	default:
		answer += " became " + sumInWords(m.Final)
	}
	if m.RealFinal > 0 && !math.IsInf(m.RealFinal, 1) {
		answer += fmt.Sprintf(" (%s%s)", Sum(m.RealFinal), h.InStartMoney())
	}
	if yearly := Percent(m.Return, 1); h.holdsAYear() && yearly != Undefined {
		answer += ". That is " + yearly + " a year on the money you put in"
	}
	return answer + "."
}

// moneyMetrics open with the balance, and close with the return.
func (h Head) moneyMetrics() []Metric {
	plan := h.Settings.Plan
	flows := plan.Flows()
	figures := []Metric{{Column{"balance", "The last balance, in the money of that day."},
		func(r *portfolio.Run) Cell { return sum(r.Money.Final) }}}
	if plan.Inflation != nil {
		figures = append(figures, Metric{Column{"real", "The last balance after inflation: in the money of the start."},
			func(r *portfolio.Run) Cell { return sum(r.Money.RealFinal) }})
	}
	if len(flows.Deposits) > 0 {
		figures = append(figures, Metric{Column{"paid in", "The start and the deposits, each in the money of its day."},
			func(r *portfolio.Run) Cell { return sum(plan.Start + r.Money.Deposited) }})
	}
	if len(flows.Withdrawals)+len(flows.WithdrawalShares) > 0 {
		figures = append(figures,
			Metric{Column{"taken out", "The withdrawals, each in the money of its day."},
				func(r *portfolio.Run) Cell { return sum(r.Money.Withdrawn) }},
			Metric{Column{"ran out", "When a withdrawal could first not be paid in full."},
				func(r *portfolio.Run) Cell { return h.Moment(r.Money.Depleted, "no") }})
	}
	return append(figures, Metric{Column{"return",
		"What the money you put in earned a year: the money-weighted return."},
		func(r *portfolio.Run) Cell { return Share(r.Money.Return, 1) }})
}

// spendingVaries reports whether some year may take out more or less than another, inflation aside.
func spendingVaries(p *portfolio.Plan) bool {
	flows := p.Flows()
	return p.Guardrails != portfolio.Guardrails{} || len(flows.WithdrawalShares) > 0 || len(flows.Withdrawals) > 1
}

// CanRunOut reports whether a plan may ask for more than there is.
func CanRunOut(p *portfolio.Plan) bool { return len(p.Flows().Withdrawals) > 0 || p.Floor > 0 }

// spending is nil unless that varies, and there is a whole year of it.
func (h Head) spending(rows []*Row, lead *Row) *PlanPart {
	m := lead.Money
	if !spendingVaries(h.Settings.Plan) || math.IsNaN(m.LeastSpending) {
		return nil
	}
	return &PlanPart{
		Answer: fmt.Sprintf("With %s, the leanest year paid out %s and the median year %s%s.", lead.Title, sumInWords(m.LeastSpending), sumInWords(m.MedianSpending), h.InStartMoney()),
		Table: RunTable(rows,
			Metric{Column{"leanest year", "The least that was taken out in a whole year" + h.InStartMoney() + "."},
				func(r *portfolio.Run) Cell { return sum(r.Money.LeastSpending) }},
			Metric{Column{"median year", "Half of the years took out less." + h.countedInStartMoney()},
				func(r *portfolio.Run) Cell { return sum(r.Money.MedianSpending) }}),
	}
}

// afterInflation is nil without inflation.
func (h Head) afterInflation(rows []*Row, lead *Row) *PlanPart {
	if h.Settings.Plan.Inflation == nil {
		return nil
	}
	part := &PlanPart{
		Table: RunTable(rows,
			Metric{Column{"real CAGR", "The yearly growth after inflation, without the payments."},
				func(r *portfolio.Run) Cell { return Share(r.Money.RealCAGR, 1) }},
			Metric{Column{"real drawdown", "The deepest fall from a peak after inflation, without the payments."},
				func(r *portfolio.Run) Cell { return Share(r.Money.RealMaxDrawdown, 1) }}),
	}
	if yearly := Percent(lead.Money.RealCAGR, 1); h.holdsAYear() && yearly != Undefined {
		part.Answer = fmt.Sprintf("After inflation, %s made %s a year.", lead.Title, yearly)
	}
	return part
}
