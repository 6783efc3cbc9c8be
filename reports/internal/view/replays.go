package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/deflated"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// replays is nil unless the lead was replayed from each start.
func (h Head) replays(rows []*Row, lead, next *Row) *PlanPart {
	if lead.Replays == nil {
		return nil
	}
	rows = slices.DeleteFunc(slices.Clone(rows), func(r *Row) bool { return r.Replays == nil })
	all, years := lead.Replays, text.Count(h.Settings.Plan.Horizon, "year")
	part := &PlanPart{Answer: h.replayAnswer(lead, next), Table: RunTable(rows, h.replayMetrics()...)}
	part.Method = fmt.Sprintf("The plan was replayed for %s from %s. They overlap: the history holds only %s "+
		"of that length. %s", years, text.Count(all.Count, "start"), stretches(all.Independent), howReplaysBegin(rows))
	if all.Count == all.Independent {
		part.Method = fmt.Sprintf("The plan was replayed for %s. The history holds only %s of that length.", years, stretches(all.Count))
	}
	return part
}

func stretches(n int) string {
	if n == 1 {
		return "1 independent stretch"
	}
	return text.Grouped(n) + " independent stretches"
}

// roundedDown writes a share so that it never promises more than there is.
func roundedDown(v float64, decimals int) Cell {
	unit := math.Pow10(2 + decimals)
	return Cell{Percent(math.Floor(v*unit+1e-7)/unit, decimals), v}
}

// StartOf names the first period of a replay. With dates, that is the month or year in which it really ends.
func (h Head) StartOf(r portfolio.Replay) string {
	if !h.Timeline.Dated() {
		return h.Timeline.When(r.From)
	}
	year, month := h.Timeline.YearAndMonth(r.From)
	if h.Timeline.Frequency() == "yearly" {
		return strconv.Itoa(year)
	}
	return fmt.Sprintf("%04d-%02d", year, month)
}

// replayMetrics close with the safe rate.
func (h Head) replayMetrics() (figures []Metric) {
	plan, money := h.Settings.Plan, h.InStartMoney()
	if CanRunOut(plan) {
		figures = append(figures,
			Metric{Column{"lasted", "The share of the starts that paid every withdrawal in full."},
				func(r *portfolio.Run) Cell { return roundedDown(r.Replays.Lasted, 1) }})
	} else if spendingVaries(plan) {
		figures = append(figures,
			Metric{Column{"leanest year", "The least that any start took out in a whole year" + money + "."},
				func(r *portfolio.Run) Cell { return sum(r.Replays.LeastSpending) }})
	}
	return append(figures,
		Metric{Column{"worst start", "The start that ran out soonest, or else ended with least."},
			func(r *portfolio.Run) Cell { return Cell{h.StartOf(r.Replays.Worst), float64(r.Replays.Worst.From)} }},
		Metric{Column{"worst end", "The last balance of the worst start" + money + "."},
			func(r *portfolio.Run) Cell { return sum(r.Replays.Worst.Worth()) }},
		Metric{Column{"median end", "Half of the starts ended with less." + h.countedInStartMoney()},
			func(r *portfolio.Run) Cell { return sum(r.Replays.MedianFinal) }},
		Metric{Column{"safe rate",
			"The most that could be taken out each year and last from every start, as a share of the start. " +
				"It rises with any inflation."},
			func(r *portfolio.Run) Cell { return roundedDown(r.Replays.Tightest.SafeRate, 2) }})
}

func (h Head) replayAnswer(r, next *Row) string {
	plan, all := h.Settings.Plan, r.Replays
	worst := fmt.Sprintf("worst start, %s, ended with %s%s.", h.StartOf(all.Worst), sumInWords(all.Worst.Worth()), h.InStartMoney())
	if !all.Worst.Lasted {
		years := h.Timeline.Years(all.Worst.From, all.Worst.Depleted)
		worst = fmt.Sprintf("worst start, %s, ran out after %s years.", h.StartOf(all.Worst), Fixed(years, 1))
	}
	years, starts := text.Count(plan.Horizon, "year"), text.Count(all.Count, "start")
	figure := func(r *Row) string { return sumInWords(r.Replays.MedianFinal) }
	answer := fmt.Sprintf("the median of %s ended with %s%s after %s", starts, figure(r), h.InStartMoney(), years)
	if CanRunOut(plan) {
		figure = func(r *Row) string { return text.Grouped(int(math.Round(r.Replays.Lasted * float64(all.Count)))) }
		answer = fmt.Sprintf("the money lasted %s from %s of %s", years, figure(r), starts)
	}
	answer = fmt.Sprintf("With %s, %s%s. %s %s", r.Title, answer, against(r, next, figure), whose(next), worst)
	if spendingVaries(plan) && all.Worst.Lasted && !math.IsNaN(all.LeastSpending) {
		answer += fmt.Sprintf(" The leanest year of any start paid out %s%s.", sumInWords(all.LeastSpending), h.InStartMoney())
	}
	return sentences(answer, h.safeRate("The safe withdrawal rate was", all.Tightest.SafeRate))
}

// safeRate ends a sentence that names the rate.
func (h Head) safeRate(opening string, rate float64) string {
	plan := h.Settings.Plan
	raised := "raised with inflation"
	if plan.Inflation == nil && !deflated.All(h.Market) {
		raised = h.naming.Text(inflationHint)
	}
	sentence := fmt.Sprintf("%s %s of the start a year, %s.", opening, roundedDown(rate, 2).Text, raised)
	flows := plan.Flows()
	beginsLater := slices.ContainsFunc(slices.Concat(flows.Withdrawals, flows.WithdrawalShares), func(f portfolio.DatedFlow) bool { return !f.From.IsZero() })
	if len(flows.Deposits) > 0 || beginsLater {
		sentence += " That rate is for someone who withdraws from the first day, and pays nothing in."
	}
	return sentence
}

// against ends a sentence about one row with the next row's figure. It is empty if there is no next.
func against(first, next *Row, figure func(*Row) string) string {
	switch {
	case next == nil:
		return ""
	case figure(next) == figure(first):
		return ", as with " + next.Title
	}
	return fmt.Sprintf(", against %s with %s", figure(next), next.Title)
}

// whose opens a sentence about the first row, after one that may have named the next too.
func whose(next *Row) string {
	if next == nil {
		return "The"
	}
	return "With the first, the"
}
