package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Plan is an investor's money, laid over a run. A flow falls where a rebalance of its
// schedule would, but not before the first period. It buys or sells the holdings as they
// stand, pro rata, and pays the fee on the part that is not cash. Flows that fall together
// are netted first.
type Plan struct {
	// Start is the first balance.
	Start float64
	// Deposit and Withdrawal are amounts at the prices of the start.
	Deposit, Withdrawal Flow
	// WithdrawalShare is a share of the balance at the time.
	WithdrawalShare Flow
	// Inflation, if set, raises the amounts, and gives real figures. See [data.Market.Steady].
	Inflation *data.Series
	// Horizon, if set, is the years for which the plan is replayed from each month.
	Horizon int
}

// clone returns a plan that later changes to this one do not reach.
func (p Plan) clone() *Plan {
	p.Inflation = cloneSeries(p.Inflation)
	return &p
}

// Flow is a payment that repeats. The zero value is none.
type Flow struct {
	Amount float64
	Every  Schedule
}

// planner follows a plan on one market.
type planner struct {
	Plan
	market *data.Market
	flows  [3]Flow // the deposit, the withdrawal and the share
	// due marks the periods before which each flow falls in the plan itself.
	due [3][]bool
	// prices is the price index at the start, and then at the end of each period.
	prices []float64
	// months numbers the month in which each period ends, and the coming one.
	months []int
	spans  []span // of the replays
}

// newPlanner is nil if the settings have no plan.
func newPlanner(market *engine.Market, settings Settings) (*planner, error) {
	m, plan := market.Market, settings.Plan
	if plan == nil {
		return nil, nil
	}
	p := &planner{Plan: *plan, market: m, flows: [3]Flow{plan.Deposit, plan.Withdrawal, plan.WithdrawalShare}}
	if err := p.check(); err != nil {
		return nil, err
	}
	for k, flow := range p.flows {
		if flow.Amount > 0 {
			p.due[k], _ = flow.Every.days(m) // checked
			p.due[k][0] = false
		}
	}
	p.prices = slices.Repeat([]float64{1}, m.Periods()+1)
	if plan.Inflation != nil {
		for t, growth := range plan.Inflation.Growth {
			p.prices[t+1] = p.prices[t] * growth
		}
	}
	return p, p.findSpans()
}

// follow lays the plan over a finished run.
func (p *planner) follow(r *Run) { r.Money, r.Replays = p.money(r), p.replays(r) }

func (p *planner) check() error {
	switch {
	case slices.ContainsFunc([]float64{p.Start, p.Deposit.Amount, p.Withdrawal.Amount, p.WithdrawalShare.Amount}, float.NotAmount):
		return &SettingError{"the amounts of a plan must be zero or more"}
	case p.Start == 0 && p.Deposit.Amount == 0:
		return &SettingError{"the plan has no money; give `Start` 10000, or `Deposit` 500/month"}
	case p.WithdrawalShare.Amount > 1 || p.Horizon < 0:
		return &SettingError{"a plan's share must be at most 100%, and its horizon not negative"}
	}
	for k, field := range []string{"`Deposit`", "`Withdraw`", "`WithdrawShare`"} {
		if problem := p.flows[k].misfit(p.market, k == 2); problem != "" {
			return &SettingError{field + ": " + problem}
		}
	}
	return checkSeries(p.market, p.Inflation)
}

// misfit says why a flow's unit does not suit a market, and what to write instead.
func (f Flow) misfit(m *data.Market, isShare bool) string {
	written := func(amount float64) string {
		if isShare {
			return fmt.Sprintf("%.4g%%", 100*min(1, amount))
		}
		return strconv.FormatFloat(math.Round(100*amount)/100, 'f', -1, 64)
	}
	unit, found := f.Every.calendarUnit()
	if f.Amount == 0 || !found || m.Dates == nil && unit.adverb == "daily" {
		return ""
	} else if m.Dates == nil {
		periods := max(1, math.Round(m.PeriodsPerYear/unit.perYear))
		return fmt.Sprintf("a flow each %s needs dates, and the input has none; give a number of periods: %s/%.0f", unit.noun, written(f.Amount), periods)
	}
	days := usualDays(m)
	fits := func(u calendarUnit) bool { return days <= max(4, 1.5*365/u.perYear) }
	if fits(unit) {
		return ""
	}
	instead := fmt.Sprintf("%s/1, for each period", written(f.Amount*unit.perYear*days/365))
	if at := slices.IndexFunc(calendarUnits, fits); at >= 0 {
		instead = written(f.Amount*unit.perYear/calendarUnits[at].perYear) + "/" + calendarUnits[at].noun
	}
	return fmt.Sprintf("the data are %s, so nothing can be paid each %s; write %s", m.Frequency(), unit.noun, instead)
}

// usualDays is the median length of a dated market's periods.
func usualDays(m *data.Market) float64 {
	var days []float64
	for t := 1; t < len(m.Dates); t++ {
		days = append(days, m.Dates[t].Sub(m.Dates[t-1]).Hours()/24)
	}
	if days == nil {
		return 0
	}
	low, _ := float.Middle(days)
	return low
}
