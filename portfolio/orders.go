package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
)

// Order is a purchase, or if negative a sale.
type Order struct {
	Asset string
	// Held is the value held before the order.
	Held  float64
	Value float64
	// Shares is Value over the last price, or NaN if the input has no prices.
	Shares float64
	Fee    float64
}

// Orders takes holdings to the run's weights for the coming period. The fees come out
// of the holdings, so sales and uninvested cash pay for the purchases and the fees exactly.
func (b *Backtest) Orders(r *Run, holdings data.Holdings) []Order {
	total := floats.Sum(holdings.Values) + holdings.Uninvested
	held := floats.ScaleTo(make([]float64, len(r.Next)), 1/total, holdings.Values)
	fee := b.Settings.Fee
	kept, _ := newTrade(r.Next[:b.priced()], held, fee, nil).price(fee)

	var orders []Order
	for i, weight := range r.Next {
		order := Order{Asset: b.Market.Assets[i], Held: holdings.Values[i], Shares: math.NaN()}
		if order.Value = kept*weight*total - order.Held; math.Abs(order.Value) < noise*total {
			order.Value = 0
		}
		if price := b.Market.Listings[i].Price; price > 0 {
			order.Shares = order.Value / price
		}
		if i < b.priced() {
			order.Fee = fee * math.Abs(order.Value)
		}
		if weight > 0 || order.Held > 0 {
			orders = append(orders, order)
		}
	}
	return orders
}
