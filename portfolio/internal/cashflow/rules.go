package cashflow

import "math"

// flowState is a flow on its way along a path.
type flowState struct {
	Flow
	window Span
	// amount is each payment as it now stands, in the money of the start.
	amount float64
	// begun is set once the flow has met a balance above zero.
	begun bool
	// guarded is set if guardrails change the amount.
	guarded bool
	// firstRate is the payment over the balance when the flow began. It is zero until then.
	firstRate float64
	// nextReview is the month from which the guardrails look again.
	nextReview int
}

// openFlows begins the flows that run from the start. The others begin with their first payment.
func (a *Account) openFlows() {
	a.flows = a.flows[:0]
	for k, flow := range a.Plan.Flows {
		f := flowState{Flow: flow, window: a.table.windows[k]}
		f.guarded = a.Plan.Guardrails != Guardrails{} && flow.Kind == Withdrawal && flow.isSpending()
		if !flow.OfBalance {
			f.amount = flow.Amount
		}
		if f.window.From == 0 && a.balance > 0 {
			f.begin(a.balance, 0)
		}
		a.flows = append(a.flows, f)
	}
	a.limitGuarded(1)
}

// begin takes the balance in the money of the start.
func (f *flowState) begin(realBalance float64, month int) {
	f.begun, f.nextReview = true, month+12
	if f.OfBalance {
		f.amount = f.Amount * realBalance
	}
}

// adjustFlows sets the amounts of the flows that are about to be paid.
func (a *Account) adjustFlows(dues []Due, priceRise float64) {
	anyGuarded := false
	for _, due := range dues {
		f := &a.flows[due.Flow]
		if !f.begun && a.balance > 0 {
			f.begin(a.balance/priceRise, due.month)
		}
		if f.guarded && f.begun && due.month >= f.nextReview {
			f.review(a.Plan.Guardrails, a.balance/priceRise, due.month)
		}
		anyGuarded = anyGuarded || f.guarded
	}
	if anyGuarded {
		a.limitGuarded(priceRise)
	}
}

// review cuts or raises a withdrawal whose share of the balance has left the guardrails.
func (f *flowState) review(g Guardrails, realBalance float64, month int) {
	switch rate := f.amount / realBalance; {
	case rate > f.firstRate*(1+g.Width)*(1+rounding):
		f.amount *= 1 - g.Step
	case rate < f.firstRate*(1-g.Width)*(1-rounding):
		f.amount *= 1 + g.Step
	}
	f.nextReview += 12 * (1 + (month-f.nextReview)/12)
}

func (f *flowState) isGuardedIn(t int) bool { return f.guarded && f.begun && f.window.contains(t) }

// limitGuarded keeps the guarded withdrawals, taken together, between the floor and the ceiling.
// Those that have just begun are measured from what that leaves. The next cut or raise starts from it too.
func (a *Account) limitGuarded(priceRise float64) {
	yearly := 0.0
	for k := range a.flows {
		if f := &a.flows[k]; f.isGuardedIn(a.period) {
			yearly += f.amount * f.PerYear
		}
	}
	limited := a.Plan.limit(yearly)
	for k := range a.flows {
		f := &a.flows[k]
		if !f.isGuardedIn(a.period) {
			continue
		}
		if limited != yearly && yearly > 0 {
			f.amount *= limited / yearly
		}
		if f.firstRate == 0 {
			f.firstRate = f.amount * priceRise / a.balance
		}
	}
}

// limit keeps a yearly amount between the floor and the ceiling.
func (p *Plan) limit(yearly float64) float64 {
	if p.Ceiling > 0 {
		yearly = min(yearly, p.Ceiling)
	}
	return max(yearly, p.Floor)
}

// shareOfBalance is what a [Share] asks for. Without a floor, that is never more than a sale brings.
// The floor and the ceiling hold for the regular shares taken together.
func (a *Account) shareOfBalance(due Due, priceRise, keptOfSale float64) float64 {
	flow, times := &a.flows[due.Flow], float64(due.times)
	share := flow.Amount
	if due.times > 1 { // each leaves less for the next
		share = (1 - math.Pow(1-share, times)) / times
	}
	asked := a.balance * min(times*share, keptOfSale)
	if unlimited := a.Plan.Floor == 0 && a.Plan.Ceiling == 0; unlimited || !flow.isSpending() {
		return asked
	}
	yearlyShare := 0.0
	for k := range a.flows {
		if f := &a.flows[k]; f.Kind == Share && f.window.contains(a.period) {
			yearlyShare += f.Amount * f.PerYear
		}
	}
	part := times * flow.Amount / yearlyShare * priceRise // from a year's amount to this payment
	return a.Plan.limit(asked/part) * part
}
