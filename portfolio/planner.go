package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// planner follows a plan on one market. It holds all that does not depend on the run.
type planner struct {
	Plan
	time *timeline.Timeline
	// flows are the plan's, and last that of the safe rate. Those of rules are in the same order.
	flows []plannedFlow
	rules cashflow.Plan
	// prices is the price index at the start, and then at the end of each period.
	prices []float64

	timetable *cashflow.Timetable // of the run itself
	starts    []replayStart
	futures   *futures // nil without Paths
}

// plannedFlow is a flow, and what it does.
type plannedFlow struct {
	DatedFlow
	kind cashflow.Kind
}

// setting names the flow in a message.
func (f plannedFlow) setting() setting {
	switch f.kind {
	case cashflow.Deposit:
		return "Deposit"
	case cashflow.Share:
		return "WithdrawShare"
	}
	return "Withdraw"
}

// newPlanner is nil if the settings have no plan.
func newPlanner(market *engine.Market, settings Settings) (*planner, error) {
	if settings.Plan == nil {
		return nil, nil
	}
	p, err := settings.Plan.on(market.Time)
	if err != nil {
		return nil, err
	}
	if err := p.findStarts(); err != nil {
		return nil, err
	}
	if p.Paths > 0 {
		p.futures, err = p.newFutures(settings.Seed)
	}
	return p, err
}

// on checks the plan, and lays it on a timeline. The planner has no replays or futures yet.
func (p Plan) on(l *timeline.Timeline) (*planner, error) {
	laid := &planner{Plan: p, time: l, flows: p.plannedFlows()}
	if err := laid.check(); err != nil {
		return nil, err
	}
	laid.flows = append(laid.flows, safeRateFlow(laid.flows))
	laid.rules = cashflow.Plan{Start: p.Start, Floor: p.Floor, Ceiling: p.Ceiling, Guardrails: cashflow.Guardrails(p.Guardrails)}
	for _, f := range laid.flows {
		flow := cashflow.Flow{Kind: f.kind, Amount: f.Amount, OfBalance: f.OfBalance, PerYear: f.perYear(l)}
		laid.rules.Flows = append(laid.rules.Flows, flow)
	}
	laid.prices = slices.Repeat([]float64{1}, l.Periods+1)
	if p.Inflation != nil {
		for t, growth := range p.Inflation.Growth {
			laid.prices[t+1] = laid.prices[t] * growth
		}
	}
	laid.timetable = laid.runTimetable()
	return laid, nil
}

func (p Plan) plannedFlows() (flows []plannedFlow) {
	add := func(kind cashflow.Kind, list []DatedFlow) {
		for _, f := range list {
			flows = append(flows, plannedFlow{f, kind})
		}
	}
	all := p.Flows()
	add(cashflow.Deposit, all.Deposits)
	add(cashflow.Withdrawal, all.Withdrawals)
	add(cashflow.Share, all.WithdrawalShares)
	return flows
}

// safeRateFlow falls as often as the first regular withdrawal, or else once a year.
func safeRateFlow(flows []plannedFlow) plannedFlow {
	safe := plannedFlow{kind: cashflow.SafeRate}
	safe.Every = Schedule{timeline.Every{Unit: timeline.Year}}
	if at := slices.IndexFunc(flows, func(f plannedFlow) bool { return f.kind != cashflow.Deposit && !f.Once }); at >= 0 {
		safe.Every = flows[at].Every
	}
	return safe
}

// follow lays the plan over a finished run.
func (p *planner) follow(ctx context.Context, r *Run) (err error) {
	path := p.pathOf(r, cashflow.Span{To: len(r.Path)})
	r.Money = p.money(r, path)
	r.Money.TiedToDates = r.hasScript
	if r.Replays, err = p.replays(ctx, r, path); err != nil || p.futures == nil || r.Hindsight {
		return err
	}
	var aged *agedFutures
	if r.restart != nil {
		if r.Money.NotProjected = r.restart.whyNoFutures(r); r.Money.NotProjected != "" {
			return nil
		}
		if aged, err = r.restart.agedFutures(ctx, p.futures); err != nil {
			return err
		}
	}
	r.Money.Projection, err = p.futures.project(ctx, path, aged)
	return err
}

// pathOf is what a run does to money in a span. From its ruin on, all that is put in is lost.
func (p *planner) pathOf(r *Run, s cashflow.Span) cashflow.Path {
	path := cashflow.Path{Growth: make([]float64, s.To-s.From), Prices: p.prices[s.From : s.To+1]}
	path.StartsInCash = s.From == 0
	if r.exposure != nil {
		path.Kept = slices.Repeat([]cashflow.Kept{{Deposit: 1, Sale: 1}}, len(path.Growth))
	}
	for t := s.From; t < s.To; t++ {
		if path.Kept != nil && (t == 0 || !r.isRuinedIn(t-1)) {
			path.Kept[t-s.From] = cashflow.Kept{Deposit: r.keptOfDeposit(t), Sale: r.keptOfSale(t)}
		}
		if !r.isRuinedIn(t) {
			path.Growth[t-s.From] = max(0, 1+r.Returns[t])
		}
	}
	return path
}

// isRuinedIn reports whether nothing is left at the end of period t.
func (r *Run) isRuinedIn(t int) bool { return math.IsInf(r.Path[t], -1) }

// keptOfDeposit is the share of a deposit before period t that the fee leaves.
func (r *Run) keptOfDeposit(t int) float64 { return engine.Purchase(r.exposure[t]).Kept(r.Terms.Fee) }

// keptOfSale is the share that the fee leaves of what is sold for a withdrawal before period t.
func (r *Run) keptOfSale(t int) float64 { return engine.Sale(r.exposure[t]).Kept(r.Terms.Fee) }

// realOrNaN is an amount in the money of the start, or NaN if the plan has no inflation.
func (p *planner) realOrNaN(amount float64) float64 {
	if p.Inflation == nil {
		return math.NaN()
	}
	return amount
}
