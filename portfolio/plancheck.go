package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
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
		if problem := cmp.Or(f.amountProblem(), p.dateProblem(f), p.unitProblem(f)); problem != nil {
			return unsuited(message.About(f.setting(), problem))
		}
	}
	if problem := cmp.Or(p.startProblem(), p.spendingProblem(), p.horizonProblem()); problem != nil {
		return unsuited(problem)
	}
	return checkSeries(p.time.Periods, p.Inflation)
}

func (p *planner) startProblem() error {
	bringsMoney := func(f plannedFlow) bool { return f.kind == cashflow.Deposit && !f.OfBalance }
	switch {
	case float.NotAmount(p.Start):
		return message.Errorf("%s must be zero or more", setting("Start"))
	case p.Start == 0 && !slices.ContainsFunc(p.flows, bringsMoney):
		return message.Errorf("the plan has no money; give %s, or %s",
			setting("Start").To(10000), setting("Deposit").To("500/month"))
	case p.FirstPayment < PayLater || p.FirstPayment > DepositNow:
		return message.Errorf("%s must be PayLater, PayNow or DepositNow", setting("FirstPayment"))
	}
	return nil
}

func (p *planner) hasRegular(kind cashflow.Kind) bool {
	return slices.ContainsFunc(p.flows, func(f plannedFlow) bool { return f.kind == kind && !f.Once })
}

func (p *planner) spendingProblem() error {
	const floor, ceiling, guardrails setting = "Floor", "Ceiling", "Guardrails"
	g := p.Guardrails
	guarded, plausible := g != Guardrails{}, g.Width >= 0 && g.Step > 0 && g.Step < 1
	varies := guarded || p.hasRegular(cashflow.Share)
	switch {
	case float.NotAmount(p.Floor) || float.NotAmount(p.Ceiling):
		return message.Errorf("%s and %s must be zero or more", floor, ceiling)
	case p.Ceiling > 0 && p.Floor > p.Ceiling:
		return message.Errorf("%s is above %s; lower the one or raise the other",
			floor.To(writtenAmount(p.Floor)), ceiling.To(writtenAmount(p.Ceiling)))
	case guarded && !plausible:
		return message.Errorf("%s need a width of zero or more, and a step above 0 and below 100%%", guardrails)
	case guarded && !p.hasRegular(cashflow.Withdrawal):
		return message.Errorf("%s adjust a regular withdrawal, and this plan has none; give one, as in %s",
			guardrails, setting("Withdraw").To("5%/year"))
	case p.Floor > 0 && !varies:
		return needsSpendingRule(floor)
	case p.Ceiling > 0 && !varies:
		return needsSpendingRule(ceiling)
	}
	return nil
}

func needsSpendingRule(limit setting) error {
	return message.Errorf("%s limits spending that varies, and this plan has none; give %s, or %s with %s", limit,
		setting("WithdrawShare").To("5%/year"), setting("Withdraw").To("5%/year"), setting("Guardrails").To("20%,10%"))
}

func (p *planner) horizonProblem() error {
	const horizon, paths setting = "Horizon", "Paths"
	switch {
	case p.Horizon < 0:
		return message.Errorf("%s must not be negative", horizon)
	case p.Paths < 0 || p.Paths > mostPaths:
		return message.Errorf("%s must be from 1 to %s; 10000 is enough for most plans", paths, text.Grouped(mostPaths))
	case p.Paths > 0 && p.Horizon == 0:
		return message.Errorf("%s needs the years of each future, as in %s", paths, horizon.To(30))
	case p.Paths > 0 && p.Horizon > longestFuture:
		return horizon.Errorf("a drawn future lasts at most %d years", longestFuture)
	}
	return nil
}

func (f plannedFlow) isShare() bool { return f.kind == cashflow.Share || f.OfBalance }

func (f plannedFlow) amountProblem() error {
	switch {
	case float.NotAmount(f.Amount):
		return errors.New("an amount must be zero or more")
	case f.kind == cashflow.Share && f.Amount > 1:
		return errors.New("a share must be at most 100%")
	}
	return nil
}

func (m Moment) isValid() bool { return m.Year == 0 || m.Year > 0 && m.Date.IsZero() }

// endsBeforeItBegins can only tell if both moments are dates, or both years.
func (f DatedFlow) endsBeforeItBegins() bool {
	return f.Until.Year > 0 && f.From.Year > f.Until.Year || !f.Until.Date.IsZero() && !f.From.Date.Before(justAfter(f.Until.Date))
}

func (p *planner) dateProblem(f plannedFlow) error {
	const byYear = `count from the plan's start instead, as in "from year 11", "until year 10" or "in year 5"`
	hasDate := !f.From.Date.IsZero() || !f.Until.Date.IsZero()
	switch {
	case !f.From.isValid() || !f.Until.isValid():
		return errors.New("a moment is a date, or else a year from 1 up")
	case f.endsBeforeItBegins():
		return errors.New("a payment ends before it begins; its from must not be after its until")
	case hasDate && !p.time.Dated():
		return errors.New("the input has no dates; " + byYear)
	case hasDate && p.Horizon > 0:
		return message.Errorf("a calendar date has no meaning with %s, which starts the plan at other times; %s",
			setting("Horizon"), byYear)
	}
	return nil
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
func (p *planner) unitProblem(f plannedFlow) error {
	unit, days := f.Every.every.Unit, p.time.UsualDays()
	fits := func(u timeline.Unit) bool { return days <= max(4, 1.5*365/u.PerYear()) }
	switch {
	case f.Once || unit == timeline.None:
		return nil
	case !p.time.Has(f.Every.every):
		return fmt.Errorf("a flow each %s needs dates, and the input has none; give a number of periods: %s/%.0f",
			unit.Noun(), f.written(f.Amount), max(1, math.Round(p.time.PerYear/unit.PerYear())))
	case fits(unit):
		return nil
	}
	yearly := f.Amount * unit.PerYear()
	instead := f.written(yearly*days/365) + "/1, for each period"
	for longer := timeline.Year; longer > unit && fits(longer); longer-- {
		instead = f.written(yearly/longer.PerYear()) + "/" + longer.Noun()
	}
	return fmt.Errorf("the data are %s, so nothing can be paid each %s; write %s",
		p.time.Frequency(), unit.Noun(), instead)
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
	return append(warnings, laid.warnings().Strings(message.Fields)...)
}

// warnings are those of [Plan.Warnings]. There are none without a planner.
func (p *planner) warnings() (warnings message.List) {
	if p == nil {
		return nil
	}
	span := text.Count(p.time.Periods, "period")
	if p.time.Dated() {
		span = p.time.Label(0) + " to " + p.time.Label(p.time.Periods-1)
	}
	for k, f := range p.flows[:len(p.flows)-1] {
		name := f.setting().To(f.written(f.Amount) + " " + f.When())
		afterHorizon := p.Horizon > 0 && f.From.Year > p.Horizon
		switch outside := p.timetable.IsOutside(k); {
		case outside && p.Paths > 0 && !afterHorizon:
			warnings.Addf("%s falls outside the data (%s), so the run leaves it out; the drawn futures pay it",
				name, span)
		case outside:
			warnings.Addf("%s is never paid: it falls outside the data (%s)", name, span)
		case !p.timetable.Pays(k):
			warnings.Addf("%s is never paid in the run: within the data (%s), none of its payments falls due",
				name, span)
		case afterHorizon:
			warnings.Addf("%s falls after %s, so only the run itself pays it", name, setting("Horizon").To(p.Horizon))
		}
	}
	return warnings
}
