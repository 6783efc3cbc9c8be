package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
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
	// Frozen is set for an asset that has no current quote. Its Value is zero.
	Frozen bool
}

// Ticket is the orders for the coming period.
type Ticket struct {
	Orders []Order
	// Cash is what stays uninvested, in a market with no asset for it.
	Cash float64
}

// Orders is the orders of [Backtest.Ticket], or nil where that gives an error.
func (b *Backtest) Orders(r *Run, holdings data.Holdings) []Order {
	ticket, _ := b.Ticket(r, holdings)
	return ticket.Orders
}

// Ticket takes holdings to the run's weights for the coming period. The fees come out of
// the holdings, so sales and uninvested cash pay for the purchases and the fees exactly.
// An asset without a current quote is neither bought nor sold, and the rest of the wealth
// goes to the others in proportion to their targets.
func (b *Backtest) Ticket(r *Run, holdings data.Holdings) (Ticket, error) {
	m, n := b.Market, len(b.Market.Assets)
	held := append(slices.Clone(holdings.Values), holdings.Uninvested)
	aim := r.aim
	if aim == nil {
		aim = append(slices.Clone(r.Next), r.Waiting)
	}
	switch {
	case len(aim) != n+1:
		return Ticket{}, errors.New("portfolio: the run has no coming weights for this market")
	case len(held) != n+1:
		return Ticket{}, fmt.Errorf("portfolio: the holdings have %d values, and the market %d assets", len(holdings.Values), n)
	case slices.ContainsFunc(held, float.NotAmount) || floats.Sum(held) == 0:
		return Ticket{}, errors.New("portfolio: the holdings must be amounts of zero or more, and not all zero")
	}
	if err := m.OneCurrency(func(i int) bool { return aim[i] > 0 || held[i] > 0 }); err != nil {
		return Ticket{}, fmt.Errorf("%w, so holdings cannot be added up; convert them to one, or choose some with --assets", err)
	}

	frozen := b.Unquoted()
	after := b.allot(aim, held, frozen)
	ticket := Ticket{Cash: after[n]}
	for i, name := range m.Assets {
		order := Order{Asset: name, Held: held[i], Value: after[i] - held[i], Shares: math.NaN(), Frozen: slices.Contains(frozen, i)}
		if math.Abs(order.Value) < noise*floats.Sum(held) {
			order.Value = 0
		}
		if price := m.Listings[i].Price; price > 0 {
			order.Shares = order.Value / price
		}
		if i < b.priced() {
			order.Fee = b.Settings.Fee * math.Abs(order.Value)
		}
		if aim[i] > 0 || held[i] > 0 {
			ticket.Orders = append(ticket.Orders, order)
		}
	}
	return ticket, nil
}

// allot returns the values held after trading to the aim.
func (b *Backtest) allot(aim, held []float64, frozen []int) []float64 {
	total, fee := floats.Sum(held), b.Settings.Fee
	x, d := make([]float64, len(held)), make([]float64, len(held))
	share := unfrozen(x, d, aim, floats.ScaleTo(d, 1/total, held), frozen)
	if share == 0 {
		return held
	}
	kept, _ := newTrade(x[:b.priced()], d, fee, nil).price(fee)
	floats.Scale(kept*share*total, x)
	for _, i := range frozen {
		x[i] = held[i]
	}
	return x
}

// Unquoted lists the assets that have no quote at the end of the last period: those that
// are halted or delisted.
func (b *Backtest) Unquoted() (assets []int) {
	periods := b.Market.Periods()
	for i, l := range b.Market.Listings {
		if l.To < periods {
			assets = append(assets, i)
		}
	}
	for _, h := range b.Market.Halts {
		if h.To == periods {
			assets = append(assets, h.Asset)
		}
	}
	slices.Sort(assets)
	return assets
}
