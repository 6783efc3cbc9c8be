package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Next is a run's weights for the coming period, and the orders that reach them.
type Next struct {
	Head
	Run    *portfolio.Run
	Ticket portfolio.Ticket

	Heading string
	Weights Table
	Notes   []string
	// Orders has no rows if no holdings were given.
	Orders  Table
	Summary string
}

// NewNext shows a run, and a ticket that may be empty.
func NewNext(b *portfolio.Backtest, run *portfolio.Run, ticket portfolio.Ticket) *Next {
	m, asOf := b.Market, "the last row"
	if m.Dates != nil {
		asOf = m.Label(m.Periods() - 1)
	}
	v := &Next{Head: newHead(b), Run: run, Ticket: ticket, Weights: WeightTable(m, run.Next, len(m.Assets))}
	v.Heading = fmt.Sprintf("The weights of %s for the coming period, as of %s:", run.Name, asOf)
	v.warnOf(run)
	if run.Waiting > 0 {
		v.Weights.add(word(WaitingLabel), share(run.Waiting, 2))
	}
	if run.Drifting {
		v.Notes = append(v.Notes, "No rebalance is due then, so these are the backtest's holdings as they have drifted.")
	}
	if run.InBand {
		v.Notes = append(v.Notes, "The backtest's holdings are within the band, so these are they, as they have drifted.")
	}
	if v.hasOwnTerms(run) {
		v.Notes = append(v.Notes, fmt.Sprintf("%s: %s.", text.Short(run.Name, 40), describeTrading(run.Terms)))
	}
	if run.Money != nil {
		v.Notes = append(v.Notes, v.moneyAnswer(newRows([]*portfolio.Run{run})[0]), "The orders leave the plan's payments out: put a deposit in the holdings, as cash.")
	}
	if run.Hindsight {
		v.Notes = append(v.Notes, "They were chosen in hindsight, so the backtest says nothing of how they will do.")
	}

	var frozen []string
	for _, i := range b.Unquoted() {
		ordered := slices.ContainsFunc(ticket.Orders, func(o portfolio.Order) bool { return o.Asset == m.Assets[i] })
		if ordered || run.Next[i] > 0 {
			frozen = append(frozen, m.Assets[i])
		}
	}
	if len(frozen) > 0 {
		v.Warnings = append(v.Warnings, fmt.Sprintf("%s: no quote as of %s, so neither bought nor sold", text.Few(frozen), asOf))
	}
	v.listOrders(asOf)
	return v
}

func (v *Next) listOrders(asOf string) {
	fractional := func(o portfolio.Order) bool { return o.Shares-math.Floor(o.Shares) > 0 }
	fees, whole := 0.0, !slices.ContainsFunc(v.Ticket.Orders, fractional)
	v.Orders = newTable("asset", "held", "order", "value", "shares", "fee")
	for _, o := range v.Ticket.Orders {
		side := "keep"
		switch {
		case o.Frozen:
			side = "no quote"
		case o.Value > 0:
			side = "buy"
		case o.Value < 0:
			side = "sell"
		}
		shares := Cell{Undefined, o.Shares}
		if whole && float.Finite(o.Shares) {
			shares.Text = Sum(o.Shares)
		} else if float.Finite(o.Shares) {
			shares.Text = fmt.Sprintf("%.4f", o.Shares)
		}
		v.Orders.add(word(o.Asset), amount(o.Held), word(side), amount(o.Value), shares, amount(o.Fee))
		fees += o.Fee
	}
	v.Summary = fmt.Sprintf("Sales and cash pay for the purchases and for %s in fees. Shares are at the prices of %s.", Money(fees), asOf)
	if trades := slices.ContainsFunc(v.Ticket.Orders, func(o portfolio.Order) bool { return o.Value != 0 }); !trades && v.Run.Terms.Band != (portfolio.Band{}) {
		v.Summary = "Your holdings are near enough to the target, so there is nothing to trade."
	}
	if v.Ticket.Cash >= 0.005 {
		v.Summary += " " + Money(v.Ticket.Cash) + " stays in cash."
	}
}
