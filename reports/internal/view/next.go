package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Next is a run's weights for the coming period, and the orders that lead toward its target.
type Next struct {
	Head
	Run      *portfolio.Run
	History  analysis.History
	Ticket   portfolio.Ticket
	Holdings data.Holdings

	Heading string
	Weights Table
	Notes   []string
	// Readings has one for each file that the holdings came from.
	Readings []HoldingsReading
	// Case says which kind of orders these are, and when the next rebalance falls.
	Case *message.Message
	// Orders has no rows if no holdings were given.
	Orders  Table
	Summary *message.Message
}

// NewNext shows a run, with a ticket and holdings that may be empty.
func NewNext(b *analysis.Backtest, run *portfolio.Run, ticket portfolio.Ticket, holdings data.Holdings) *Next {
	m, asOf := b.Market, "the last row"
	if b.Timeline.Dated() {
		asOf = m.Label(m.Periods() - 1)
	}
	v := &Next{Head: newHead(b), Run: run, Ticket: ticket, Holdings: holdings}
	v.Readings = newHoldingsReadings(holdings.Rows)
	v.warnOf(run)
	rows := newRows([]*portfolio.Run{run})
	v.warnOfLeverage(rows)
	if ruin := v.ruinNotice(rows); ruin != "" {
		v.Warnings.Addf("in the backtest: %s", ruin)
	}
	v.Warnings = append(v.Warnings, message.ListOf(&holdings, holdings.Warnings)...)
	if v.limitsWeightOrVolatility() && !run.Hindsight {
		v.Warnings.Addf("%s, %s and %s limit only the best fixed portfolio, and not these weights",
			message.Setting("MaxWeight"), message.Setting("MaxVolatility"), message.Setting("GroupLimits"))
	}

	// Orders start from what the user owns, so the backtest's own drift would only mislead beside them.
	if len(ticket.Orders) > 0 && len(run.Target) == len(m.Assets) {
		v.showTarget(asOf)
	} else {
		v.showWeights(asOf)
	}
	v.addNotes()
	v.warnOfUnquoted(asOf)
	if len(ticket.Orders) > 0 {
		v.Case, v.Orders, v.Summary = describeCase(ticket), orderTable(ticket.Orders), v.summariseOrders(asOf)
	}
	return v
}

func (v *Next) showTarget(asOf string) {
	const leastShown = 1e-9
	v.Heading = fmt.Sprintf("The target of %s for the coming period, as of %s:", v.Run.Title, asOf)
	v.Weights = WeightTable(v.Market, v.Run.Target, len(v.Market.Assets))
	if cash := 1 - floats.Sum(v.Run.Target); math.Abs(cash) > leastShown {
		v.addCash(cash)
	}
}

func (v *Next) showWeights(asOf string) {
	run := v.Run
	v.Heading = fmt.Sprintf("The weights of %s for the coming period, as of %s:", cmp.Or(run.Title, run.Name), asOf)
	v.Weights = WeightTable(v.Market, run.Next, len(v.Market.Assets))
	if run.Waiting != 0 {
		v.addCash(run.Waiting)
	}
	if run.Waiting < 0 || floats.Min(run.Next) < 0 {
		v.Notes = append(v.Notes, "A negative weight is a short sale, or in cash a debt.")
	}
	if run.Drifting {
		v.Notes = append(v.Notes, "No rebalance is due then, so these are the backtest's holdings as they have drifted.")
	}
	if run.InBand {
		v.Notes = append(v.Notes, "The backtest's holdings are within the band, so these are its holdings as they have drifted.")
	}
}

// addCash adds the cash beside the assets to the table of weights.
func (v *Next) addCash(weight float64) {
	label := WaitingLabel
	if v.Run.MayOwe() {
		label = "cash"
	}
	v.Weights.Add(Word(label), Share(weight, 2))
}

func (v *Next) addNotes() {
	run := v.Run
	if v.hasOwnTerms(run) {
		v.Notes = append(v.Notes, fmt.Sprintf("%s has its own terms. %s.", capitalised(titleOf(run)), describeTrading(run.Terms)))
	}
	if run.Money != nil {
		v.Notes = append(v.Notes, v.moneyAnswer(newRows([]*portfolio.Run{run})[0]), "The orders leave the plan's payments out: put a deposit in the holdings, as cash.")
	}
	if run.Hindsight {
		v.Notes = append(v.Notes, "These weights were chosen in hindsight, so the backtest says nothing of how they will do.")
	}
}

func (v *Next) warnOfUnquoted(asOf string) {
	var frozen []string
	for _, i := range v.Backtest.Unquoted {
		name := v.Market.Assets[i]
		if v.Run.Next[i] != 0 || slices.ContainsFunc(v.Ticket.Orders, func(o portfolio.Order) bool { return o.Asset == name }) {
			frozen = append(frozen, name)
		}
	}
	if len(frozen) > 0 {
		v.Warnings.Addf("%s: no quote above zero as of %s, so neither bought nor sold", text.Few(frozen), asOf)
	}
}
