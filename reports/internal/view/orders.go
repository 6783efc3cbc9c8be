package view

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// halfCent is the least amount that shows as more than 0.00.
const halfCent = 0.005

const now message.Setting = "Now"

var orderReasons = map[portfolio.OrderReason]*message.Message{
	portfolio.RebalanceDue: message.New("A rebalance is due, so the orders aim at the target."),
	portfolio.RebalanceNow: message.New("With %s, the orders aim at the target, whatever the schedule or the band.",
		now),
	portfolio.NotDue:          sellsNothing("No rebalance is due"),
	portfolio.WithinBand:      sellsNothing("Your holdings are within the band"),
	portfolio.NeverRebalanced: sellsNothing("This strategy never rebalances"),
	portfolio.OnlyBuying:      message.New("With %s, nothing is sold.", message.Setting("BuyOnly")),
}

func sellsNothing(reason string) *message.Message {
	return message.New("%s, so nothing is sold (%s rebalances today).", reason, now)
}

// describeCase is empty for orders that come without their ticket.
func describeCase(t portfolio.Ticket) *message.Message {
	reason, known := orderReasons[t.Reason]
	if !known {
		return message.Plain("")
	}
	var sentences []string
	if !t.Reason.Rebalances() {
		sentences = append(sentences, "Any spare cash buys what is furthest below its target.")
	}
	switch {
	case !t.NextDate.IsZero():
		sentences = append(sentences, "The next rebalance is for the first period that ends on or after "+t.NextDate.Format(time.DateOnly)+".")
	case t.NextIn == 1:
		sentences = append(sentences, "The next rebalance is one period later.")
	case t.NextIn > 1:
		sentences = append(sentences, "The next rebalance is "+text.Count(t.NextIn, "period")+" later.")
	case t.Reason != portfolio.NeverRebalanced:
		sentences = append(sentences, "No later rebalance is scheduled.")
	}
	return followedBy(reason, sentences)
}

// followedBy ends a message with some sentences.
func followedBy(first *message.Message, sentences []string) *message.Message {
	if len(sentences) == 0 {
		return first
	}
	return message.New("%v %s", first, strings.Join(sentences, " "))
}

func orderTable(orders []portfolio.Order) Table {
	whole := !slices.ContainsFunc(orders, func(o portfolio.Order) bool { return o.Shares-math.Floor(o.Shares) > 0 })
	t := NewTable("asset", "held", "order", "value", "shares", "fee")
	for _, o := range orders {
		shares := Cell{Undefined, o.Shares}
		if whole && float.Finite(o.Shares) {
			shares.Text = Sum(o.Shares)
		} else if float.Finite(o.Shares) {
			shares.Text = fmt.Sprintf("%.4f", o.Shares)
		}
		t.Add(Word(o.Asset), amount(o.Held), Word(sideOf(o)), amount(o.Value), shares, amount(o.Fee))
	}
	return t
}

func sideOf(o portfolio.Order) string {
	switch {
	case o.Frozen:
		return "no quote"
	case o.Value < 0 && o.Held+o.Value < -halfCent && float.Finite(o.Shares):
		return "sell short"
	case o.Value > 0:
		return "buy"
	case o.Value < 0:
		return "sell"
	}
	return "keep"
}

// summariseOrders says how the orders are paid for, or why there are none.
func (v *Next) summariseOrders(asOf string) *message.Message {
	t := v.Ticket
	var fees float64
	var trades, counted, frozen bool
	var dropped []string
	for _, o := range t.Orders {
		fees += o.Fee
		trades, frozen = trades || o.Value != 0, frozen || o.Frozen
		counted = counted || o.Value != 0 && float.Finite(o.Shares)
		if o.Dropped != 0 {
			dropped = append(dropped, o.Asset)
		}
	}

	var paying string
	switch rebalances := t.Reason.Rebalances(); {
	case trades && v.debt() > 0:
		paying = "Sales, cash and borrowed money pay for the purchases and for " + Money(fees) + " in fees."
	case trades && (rebalances || t.Reason == ""):
		paying = "Sales and cash pay for the purchases and for " + Money(fees) + " in fees."
	case trades:
		paying = "Cash pays for the purchases and for " + Money(fees) + " in fees."
	case t.RoundedAway:
		paying = "No order in whole shares brings the holdings nearer to the target by more than it costs, " +
			"so there is nothing to trade."
	case dropped != nil || frozen || t.Reason == "":
		paying = "There is nothing to trade."
	case rebalances:
		paying = "Your holdings are on target, so there is nothing to trade."
	default:
		paying = "There is no spare cash, so there is nothing to trade."
	}
	summary := message.Plain(paying)
	if dropped != nil {
		summary = message.New("%v Left out for being under %s (%s): %s.",
			summary, Money(t.Options.MinTrade), message.Setting("MinTrade"), text.List(dropped))
	}
	var sentences []string
	if counted {
		sentences = append(sentences, "Shares are at the prices of "+asOf+".")
	}
	if t.Cash >= halfCent {
		sentences = append(sentences, "That leaves "+Money(t.Cash)+" in cash.")
	}
	sentences = append(sentences, v.describeDistance()...)
	return followedBy(summary, append(sentences, v.describeOwed()...))
}

// noticeableDistance is how far from its target a weight must end to be worth a sentence.
const noticeableDistance = 0.02

// tie is a difference of weights that only rounding makes.
const tie = 1e-9

// describeDistance names the asset that the orders leave furthest from its target, if that is far.
func (v *Next) describeDistance() []string {
	t := v.Ticket
	if t.Reason == portfolio.NeverRebalanced || len(v.Run.Target) != len(v.Market.Assets) {
		return nil
	}
	wealth := t.Cash
	for _, o := range t.Orders {
		wealth += o.Held + o.Value
	}
	var sentence []string
	furthest := noticeableDistance
	for _, o := range t.Orders {
		asset := slices.Index(v.Market.Assets, o.Asset)
		if asset < 0 || wealth <= 0 {
			continue
		}
		weight, target := (o.Held+o.Value)/wealth, v.Run.Target[asset]
		if distance := math.Abs(weight - target); distance > furthest+tie {
			furthest = distance
			sentence = []string{fmt.Sprintf("You will not be on target: %s will be %s of your holdings, and not %s.", o.Asset, Percent(weight, 1), Percent(target, 1))}
		}
	}
	return sentence
}

// isCash reports whether an order is that of the market's asset for cash.
func (v *Next) isCash(o portfolio.Order) bool {
	return v.Market.Cash && o.Asset == v.Market.Assets[len(v.Market.Assets)-1]
}

// debt is what is borrowed once the orders are carried out.
func (v *Next) debt() float64 {
	cash := v.Ticket.Cash
	if at := slices.IndexFunc(v.Ticket.Orders, v.isCash); at >= 0 {
		cash = v.Ticket.Orders[at].Held + v.Ticket.Orders[at].Value
	}
	if cash > -halfCent {
		return 0
	}
	return -cash
}

// describeOwed says what is borrowed and sold short once the orders are carried out.
func (v *Next) describeOwed() (sentences []string) {
	if debt := v.debt(); debt > 0 {
		sentences = append(sentences, "You will have borrowed "+Money(debt)+".")
	}
	var short []string
	for _, o := range v.Ticket.Orders {
		if after := o.Held + o.Value; after < -halfCent && !v.isCash(o) {
			short = append(short, Money(-after)+" of "+o.Asset)
		}
	}
	if short != nil {
		sentences = append(sentences, "You will have sold short "+text.List(short)+".")
	}
	return sentences
}
