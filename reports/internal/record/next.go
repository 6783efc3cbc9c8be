package record

import (
	"io"
	"time"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

type orderRecord struct {
	Asset   label  `json:"-" csv:"asset"`
	Held    number `json:"held" csv:"held"`
	Value   number `json:"value" csv:"value"`
	Shares  number `json:"shares" csv:"shares"`
	Fee     number `json:"fee" csv:"fee"`
	Dropped number `json:"dropped" csv:"-"`
}

type holdingRecord struct {
	Line   int    `json:"line"`
	Name   label  `json:"name"`
	Kind   string `json:"kind"`
	Asset  label  `json:"asset"`
	Shares number `json:"shares"`
	Value  number `json:"value"`
	File   label  `json:"file"`
}

// tradingRecord is which kind of orders these are, and when the next rebalance falls.
type tradingRecord struct {
	Rebalances bool   `json:"rebalances"`
	Reason     string `json:"reason"`
	NextDate   label  `json:"next_date"`
	NextIn     *int   `json:"next_in"`
}

// newTradingRecord is nil if there are no orders.
func newTradingRecord(t portfolio.Ticket) *tradingRecord {
	if t.Reason == "" {
		return nil
	}
	r := &tradingRecord{Rebalances: t.Reason.Rebalances(), Reason: string(t.Reason)}
	if !t.NextDate.IsZero() {
		r.NextDate = label(t.NextDate.Format(time.DateOnly))
	}
	if t.NextIn > 0 {
		r.NextIn = &t.NextIn
	}
	return r
}

func newOrderRecord(o portfolio.Order) orderRecord {
	return orderRecord{label(o.Asset), number(o.Held), number(o.Value), number(o.Shares), number(o.Fee), number(o.Dropped)}
}

// Next writes the coming weights and orders as JSON.
func Next(w io.Writer, v *view.Next) error {
	var orders object[orderRecord]
	for _, o := range v.Ticket.Orders {
		orders = append(orders, field[orderRecord]{o.Asset, newOrderRecord(o)})
	}
	holdings := []holdingRecord{}
	for _, row := range v.Holdings.Rows {
		holdings = append(holdings, holdingRecord{
			row.Line, label(row.Name), string(row.Kind), label(row.Asset), number(row.Shares), number(row.Value),
			label(row.File),
		})
	}
	var target object[number]
	if len(v.Run.Target) == len(v.Market.Assets) {
		target = held(v.Market, v.Run.Target)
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
		Target     object[number]      `json:"target"`
		Trading    *tradingRecord      `json:"trading"`
		Holdings   []holdingRecord     `json:"holdings"`
		Warnings   []string            `json:"warnings"`
	}{
		newBacktestJSON(v.Head), []runRecord{newRunRecord(v.Head, v.Run, v.History)},
		held(v.Market, v.Run.Next), v.Run.Drifting, orders,
		date(v.Timeline, v.Market.Periods()-1), number(v.Run.Waiting), number(v.Ticket.Cash),
		target, newTradingRecord(v.Ticket), holdings, v.Warnings.Strings(message.Flags),
	})
}

// Orders writes a CSV row for each order.
func Orders(w io.Writer, v *view.Next) error {
	records := []orderRecord{}
	for _, o := range v.Ticket.Orders {
		records = append(records, newOrderRecord(o))
	}
	return gocsv.Marshal(records, w)
}
