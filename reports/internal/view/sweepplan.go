package view

import (
	"fmt"
	"math"
	"strings"

	"github.com/bsm-backtest/backtest/portfolio"
)

// PlanFigure is the one figure of a plan by which a sweep's settings are compared, beside their wealth.
type PlanFigure struct {
	Metric
	// Name is for a title or an axis.
	Name string
	// IsRate is set for a share of the start. Otherwise it is an amount.
	IsRate bool
}

// PlanFigure is the safe rate if the plan withdraws over a horizon, and else the last balance. It is nil
// without a plan.
func (v *Sweep) PlanFigure() *PlanFigure {
	best := v.Result.Trials[0].Run
	if v.Settings.Plan == nil || best.Money == nil {
		return nil
	}
	flows := v.Settings.Plan.Flows()
	switch withdraws := len(flows.Withdrawals)+len(flows.WithdrawalShares) > 0; {
	case withdraws && best.Replays != nil:
		hasIt := func(r *portfolio.Run) bool { return r.Replays != nil }
		return &PlanFigure{lastWhere(v.replayMetrics(), hasIt), "Safe withdrawal rate", true}
	case withdraws && best.Money.Projection != nil:
		hasIt := func(r *portfolio.Run) bool { return r.Money.Projection != nil }
		return &PlanFigure{lastWhere(v.futureMetrics(), hasIt), "Rate that lasted in 95% of the futures", true}
	}
	return &PlanFigure{v.moneyMetrics()[0], "Last balance", false}
}

// lastWhere is the last of some metrics, and undefined for a run that does not have it.
func lastWhere(metrics []Metric, hasIt func(*portfolio.Run) bool) Metric {
	last := metrics[len(metrics)-1]
	return Metric{last.Column, func(r *portfolio.Run) Cell {
		if !hasIt(r) {
			return Cell{Undefined, math.NaN()}
		}
		return last.Cell(r)
	}}
}

// lastMetric closes the ranking: the plan's figure, or else the turnover.
func (v *Sweep) lastMetric() Metric {
	if figure := v.PlanFigure(); figure != nil {
		return figure.Metric
	}
	return TurnoverMetric
}

// bestForPlan names the setting with the highest figure of the plan, which the ranking may not show. It is
// empty without a plan, or if that is the setting that ended highest.
func (v *Sweep) bestForPlan() string {
	figure := v.PlanFigure()
	if figure == nil {
		return ""
	}
	best := v.Result.Trials[0].Run
	for _, trial := range v.Result.Trials {
		if figure.Cell(trial.Run).Value > figure.Cell(best).Value {
			best = trial.Run
		}
	}
	if figure.Cell(best).Text == figure.Cell(v.Result.Trials[0].Run).Text {
		return ""
	}
	return fmt.Sprintf("The %s was highest with %s, at %s. That too is known only in hindsight.",
		strings.ToLower(figure.Name), best.Name, figure.Cell(best).Text)
}
