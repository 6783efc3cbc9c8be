package reports

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/internal/atomicdir"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Next reports a run's weights for the coming period, and the orders that reach them.
type Next struct {
	Backtest *portfolio.Backtest
	Run      *portfolio.Run
	// Orders is nil if no holdings were given.
	Orders []portfolio.Order
	// Cash is what the orders leave uninvested.
	Cash float64
}

type orderRecord struct {
	Asset  label  `json:"-" csv:"asset"`
	Held   number `json:"held" csv:"held"`
	Value  number `json:"value" csv:"value"`
	Shares number `json:"shares" csv:"shares"`
	Fee    number `json:"fee" csv:"fee"`
}

func newOrderRecord(o portfolio.Order) orderRecord {
	return orderRecord{label(o.Asset), number(o.Held), number(o.Value), number(o.Shares), number(o.Fee)}
}

// Warnings implements [Report].
func (n *Next) Warnings() []string {
	m, all := n.Backtest.Market, warnings(n.Backtest.Market, n.Backtest.Optimum)
	var frozen []string
	for _, i := range n.Backtest.Unquoted() {
		ordered := slices.ContainsFunc(n.Orders, func(o portfolio.Order) bool { return o.Asset == m.Assets[i] })
		if ordered || n.Run.Next[i] > 0 {
			frozen = append(frozen, m.Assets[i])
		}
	}
	if len(frozen) > 0 {
		all = append(all, fmt.Sprintf("%s: no quote as of %s, so neither bought nor sold", text.Few(frozen), n.asOf()))
	}
	return all
}

// asOf is the end of the last period.
func (n *Next) asOf() string {
	m := n.Backtest.Market
	if m.Dates == nil {
		return "the last row"
	}
	return m.Label(m.Periods() - 1)
}

// WriteText implements [Report].
func (n *Next) WriteText(w io.Writer) error {
	m := n.Backtest.Market
	var s screen
	s.paragraph(describeInput(m))
	s.paragraph(describeTerms(n.Backtest))
	s.blank()
	s.paragraph(fmt.Sprintf("The weights of %s for the coming period, as of %s:", n.Run.Name, n.asOf()))
	s.blank()
	weights := weightTable(m, n.Run.Next, len(m.Assets))
	if n.Run.Waiting > 0 {
		weights.Rows = append(weights.Rows, []string{waitingLabel, percent(n.Run.Waiting, 2)})
	}
	s.table(weights)
	if n.Run.Drifting {
		s.blank()
		s.paragraph("The schedule has no rebalance then, so these are the backtest's holdings as they have drifted.")
	}
	if n.Run.Hindsight {
		s.blank()
		s.paragraph("They were chosen in hindsight, so the backtest says nothing of how they will do.")
	}
	if n.Orders != nil {
		n.writeOrders(&s)
	}
	return s.writeTo(w)
}

func (n *Next) writeOrders(s *screen) {
	t, fees := table{Header: []string{"asset", "held", "order", "value", "shares", "fee"}}, 0.0
	for _, o := range n.Orders {
		side := "keep"
		switch {
		case o.Frozen:
			side = "no quote"
		case o.Value > 0:
			side = "buy"
		case o.Value < 0:
			side = "sell"
		}
		t.Rows = append(t.Rows, []string{o.Asset, money(o.Held), side, money(o.Value), shares(o.Shares), money(o.Fee)})
		fees += o.Fee
	}
	s.blank()
	s.table(t)
	s.blank()
	s.paragraph(fmt.Sprintf("Sales and cash pay for the purchases and for %s in fees. Shares are at the prices of %s.", money(fees), n.asOf()))
	if n.Cash >= 0.005 {
		s.paragraph(money(n.Cash) + " stays in cash.")
	}
}

func shares(count float64) string {
	if !float.Finite(count) {
		return undefined
	}
	return fmt.Sprintf("%.4f", count)
}

// WriteJSON implements [Report].
func (n *Next) WriteJSON(w io.Writer) error {
	var orders object[orderRecord]
	for _, o := range n.Orders {
		orders = append(orders, field[orderRecord]{o.Asset, newOrderRecord(o)})
	}
	return text.WriteJSON(w, struct {
		backtestJSON
		Strategies []runRecord         `json:"strategies"`
		Weights    object[number]      `json:"weights"`
		Drifting   bool                `json:"drifting"`
		Orders     object[orderRecord] `json:"orders"`
		AsOf       label               `json:"as_of"`
		Waiting    number              `json:"waiting"`
		CashLeft   number              `json:"cash_left"`
		Warnings   []string            `json:"warnings"`
	}{
		newBacktestJSON(n.Backtest), runRecords(n.Backtest, n.Run),
		held(n.Backtest.Market, n.Run.Next), n.Run.Drifting, orders,
		date(n.Backtest.Market, n.Backtest.Market.Periods()-1), number(n.Run.Waiting), number(n.Cash), n.Warnings(),
	})
}

// Save writes orders.csv.
func (n *Next) Save(ctx context.Context, out Output) error {
	records := []orderRecord{}
	for _, o := range n.Orders {
		records = append(records, newOrderRecord(o))
	}
	return out.save(ctx, n.Backtest.Market, []atomicdir.File{
		{Name: "orders.csv", Write: func(w io.Writer) error { return gocsv.Marshal(records, w) }},
	})
}
