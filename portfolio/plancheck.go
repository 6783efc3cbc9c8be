package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/field"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

const (
	// mostPaths is far more than any figure's digits need.
	mostPaths = 1_000_000
	// longestFuture is in years.
	longestFuture = 200
)

// check returns an error unless the plan makes sense, and suits the market.
func (p *planner) check() error {
	for _, f := range p.flows {
		if problem := cmp.Or(f.amountProblem(), p.dateProblem(f), p.unitProblem(f)); problem != "" {
			return &SettingError{f.field() + ": " + problem}
		}
	}
	if problem := cmp.Or(p.startProblem(), p.spendingProblem(), p.horizonProblem()); problem != "" {
		return &SettingError{problem}
	}
	return checkSeries(p.time.Periods, p.Inflation)
}

func (p *planner) startProblem() string {
	bringsMoney := func(f plannedFlow) bool { return f.kind == cashflow.Deposit && !f.OfBalance }
	switch {
	case float.NotAmount(p.Start):
		return "`Start` must be zero or more"
	case p.Start == 0 && !slices.ContainsFunc(p.flows, bringsMoney):
		return "the plan has no money; give `Start` 10000, or `Deposit` 500/month"
	case p.FirstPayment < PayLater || p.FirstPayment > DepositNow:
		return "`FirstPayment` must be PayLater, PayNow or DepositNow"
	}
	return ""
}

func (p *planner) hasRegular(kind cashflow.Kind) bool {
	return slices.ContainsFunc(p.flows, func(f plannedFlow) bool { return f.kind == kind && !f.Once })
}

func (p *planner) spendingProblem() string {
	const needsRule = " limits spending that varies, and this plan has none; give `WithdrawShare` 5%/year, or `Withdraw` 5%/year with `Guardrails` 20%,10%"
	g := p.Guardrails
	guarded, plausible := g != Guardrails{}, g.Width >= 0 && g.Step > 0 && g.Step < 1
	varies := guarded || p.hasRegular(cashflow.Share)
	switch {
	case float.NotAmount(p.Floor) || float.NotAmount(p.Ceiling):
		return "`Floor` and `Ceiling` must be zero or more"
	case p.Ceiling > 0 && p.Floor > p.Ceiling:
		return fmt.Sprintf("`Floor` %s is above `Ceiling` %s; lower the one or raise the other", writtenAmount(p.Floor), writtenAmount(p.Ceiling))
	case guarded && !plausible:
		return "`Guardrails` need a width of zero or more, and a step above 0 and below 100%"
	case guarded && !p.hasRegular(cashflow.Withdrawal):
		return "`Guardrails` adjust a regular withdrawal, and this plan has none; give one, as in `Withdraw` 5%/year"
	case p.Floor > 0 && !varies:
		return "`Floor`" + needsRule
	case p.Ceiling > 0 && !varies:
		return "`Ceiling`" + needsRule
	}
	return ""
}

func (p *planner) horizonProblem() string {
	switch {
	case p.Horizon < 0:
		return "`Horizon` must not be negative"
	case p.Paths < 0 || p.Paths > mostPaths:
		return "`Paths` must be from 1 to " + text.Grouped(mostPaths) + "; 10000 is enough for most plans"
	case p.Paths > 0 && p.Horizon == 0:
		return "`Paths` needs the years of each future, as in `Horizon` 30"
	case p.Paths > 0 && p.Horizon > longestFuture:
		return fmt.Sprintf("`Horizon`: a drawn future lasts at most %d years", longestFuture)
	}
	return ""
}

func (f plannedFlow) isShare() bool { return f.kind == cashflow.Share || f.OfBalance }

func (f plannedFlow) amountProblem() string {
	switch {
	case float.NotAmount(f.Amount):
		return "an amount must be zero or more"
	case f.kind == cashflow.Share && f.Amount > 1:
		return "a share must be at most 100%"
	}
	return ""
}

func (m Moment) isValid() bool { return m.Year == 0 || m.Year > 0 && m.Date.IsZero() }

// endsBeforeItBegins can only tell if both moments are dates, or both years.
func (f DatedFlow) endsBeforeItBegins() bool {
	return f.Until.Year > 0 && f.From.Year > f.Until.Year || !f.Until.Date.IsZero() && !f.From.Date.Before(justAfter(f.Until.Date))
}

func (p *planner) dateProblem(f plannedFlow) string {
	const byYear = `count from the plan's start instead, as in "from year 11", "until year 10" or "in year 5"`
	hasDate := !f.From.Date.IsZero() || !f.Until.Date.IsZero()
	switch {
	case !f.From.isValid() || !f.Until.isValid():
		return "a moment is a date, or else a year from 1 up"
	case f.endsBeforeItBegins():
		return "a payment ends before it begins; its from must not be after its until"
	case hasDate && !p.time.Dated():
		return "the input has no dates; " + byYear
	case hasDate && p.Horizon > 0:
		return "a calendar date has no meaning with `Horizon`, which starts the plan at other times; " + byYear
	}
	return ""
}

func writtenAmount(amount float64) string {
	return strconv.FormatFloat(math.Round(100*amount)/100, 'f', -1, 64)
}

// written is an amount of the flow's kind, as it is typed.
func (f plannedFlow) written(amount float64) string {
	if f.isShare() {
		return fmt.Sprintf("%.4g%%", 100*min(1, amount))
	}
	return writtenAmount(amount)
}

// unitProblem says why a flow's unit does not suit the market, and what to write instead.
func (p *planner) unitProblem(f plannedFlow) string {
	unit, days := f.Every.every.Unit, p.time.UsualDays()
	fits := func(u timeline.Unit) bool { return days <= max(4, 1.5*365/u.PerYear()) }
	switch {
	case f.Once || unit == timeline.None:
		return ""
	case !p.time.Has(f.Every.every):
		return fmt.Sprintf("a flow each %s needs dates, and the input has none; give a number of periods: %s/%.0f",
			unit.Noun(), f.written(f.Amount), max(1, math.Round(p.time.PerYear/unit.PerYear())))
	case fits(unit):
		return ""
	}
	yearly := f.Amount * unit.PerYear()
	instead := f.written(yearly*days/365) + "/1, for each period"
	for longer := timeline.Year; longer > unit && fits(longer); longer-- {
		instead = f.written(yearly/longer.PerYear()) + "/" + longer.Noun()
	}
	return fmt.Sprintf("the data are %s, so nothing can be paid each %s; write %s", p.time.Frequency(), unit.Noun(), instead)
}

// Warnings names the flows that are never paid on a market, or not within the Horizon. A plan
// that [New] would refuse has none.
func (p Plan) Warnings(m *data.Market) (warnings []string) {
	if m.Validate() != nil {
		return nil
	}
	laid, err := p.on(m.Timeline())
	if err != nil {
		return nil
	}
	span := text.Count(m.Periods(), "period")
	if laid.time.Dated() {
		span = m.Label(0) + " to " + m.Label(m.Periods()-1)
	}
	for k, f := range laid.flows[:len(laid.flows)-1] {
		name := field.AsFlags(f.field()) + " " + f.written(f.Amount) + " " + f.When()
		afterHorizon := p.Horizon > 0 && f.From.Year > p.Horizon
		switch outside := laid.timetable.IsOutside(k); {
		case outside && p.Paths > 0 && !afterHorizon:
			warnings = append(warnings, fmt.Sprintf("%s falls outside the data (%s), so the run leaves it out; the drawn futures pay it", name, span))
		case outside:
			warnings = append(warnings, fmt.Sprintf("%s is never paid: it falls outside the data (%s)", name, span))
		case !laid.timetable.Pays(k):
			warnings = append(warnings, fmt.Sprintf("%s is never paid in the run: within the data (%s), none of its payments falls due", name, span))
		case afterHorizon:
			warnings = append(warnings, fmt.Sprintf("%s falls after --horizon %d, so only the run itself pays it", name, p.Horizon))
		}
	}
	return warnings
}
