package series

import (
	"testing"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

func TestSizeAloneDoesNotDecide(t *testing.T) {
	price := func(start float64) func(last, c float64) float64 {
		return func(last, c float64) float64 {
			if last == 0 {
				return start
			}
			return last * c
		}
	}
	for _, c := range []struct {
		name  string
		sigma float64
		next  func(last, c float64) float64
		want  Kind
	}{
		{"shares", 0.02, price(50), Prices},
		{"exchange rates near 1", 0.004, price(1.01), Prices},
		{"penny stocks", 0.05, price(0.03), Prices},
		{"relatives", 0.02, func(_, c float64) float64 { return c }, Relatives},
		{"a money-market fund's relatives", 1e-5, func(_, c float64) float64 { return c }, Relatives},
		{"returns that pass 100%", 0.3, func(_, c float64) float64 { return c - 1 }, Returns},
		{"percent", 0.01, func(_, c float64) float64 { return 100 * (c - 1) }, Percent},
	} {
		values := testmarket.Noise(1, 300, 3, c.sigma)
		var last [3]float64
		for k, relative := range values {
			last[k%3] = c.next(last[k%3], relative)
			values[k] = last[k%3]
		}
		if got := detect(&table.Table{Names: []string{"A", "B", "C"}, Values: values, Columns: make([]table.Column, 3), Layout: &layout.Layout{}}); got.kind != c.want {
			t.Errorf("%s were taken for %+v", c.name, got)
		}
	}
}
