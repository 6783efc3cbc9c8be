package terminal

import (
	"io"

	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Next writes the coming weights and orders.
func Next(w io.Writer, v *view.Next) error {
	s := begin(v.Head)
	s.passage(v.Heading)
	s.table(v.Weights, 0)
	s.passage(v.Notes...)
	for _, reading := range v.Readings {
		s.passage(reading.Heading)
		s.table(reading.Table, 0)
		s.passage(reading.Rest)
	}
	if len(v.Orders.Rows) > 0 {
		s.advice(v.Case)
		s.table(v.Orders, 0)
		s.advice(v.Summary)
	}
	return s.writeTo(w)
}
