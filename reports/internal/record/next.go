package record

import (
	"io"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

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

// Next writes the coming weights and orders as JSON.
func Next(w io.Writer, v *view.Next) error {
	var orders object[orderRecord]
	for _, o := range v.Ticket.Orders {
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
		newBacktestJSON(v.Head), runRecords(v.Head, v.Run), held(v.Market, v.Run.Next), v.Run.Drifting, orders,
		date(v.Market, v.Market.Periods()-1), number(v.Run.Waiting), number(v.Ticket.Cash), v.Warnings,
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
