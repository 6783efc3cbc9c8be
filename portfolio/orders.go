package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
	"github.com/bsm-backtest/backtest/portfolio/internal/wholeshares"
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
//
// Deprecated: It cannot say what went wrong. Use [Backtest.Ticket], which returns the error.
func (b *Backtest) Orders(r *Run, holdings data.Holdings) []Order {
	ticket, _ := b.Ticket(r, holdings)
	return ticket.Orders
}

// Ticket takes holdings to the run's weights for the coming period. The fees come out of
// the holdings, so sales and uninvested cash pay for the purchases and the fees exactly.
// An asset without a current quote is neither bought nor sold, and the rest of the wealth
// goes to the others in proportion to their targets. Holdings within the run's band are kept.
func (b *Backtest) Ticket(r *Run, holdings data.Holdings) (Ticket, error) {
	return b.ticket(r, holdings, false)
}

// WholeTicket is [Backtest.Ticket] in whole shares. Of the orders that spend no more than
// there is, it looks for those that leave the least sum of squared distances from the
// fractional result, cash included. Past a few dozen assets it may settle for nearly that.
func (b *Backtest) WholeTicket(r *Run, holdings data.Holdings) (Ticket, error) {
	return b.ticket(r, holdings, true)
}

func (b *Backtest) ticket(r *Run, holdings data.Holdings, whole bool) (Ticket, error) {
	if err := b.Validate(); err != nil {
		return Ticket{}, err
	}
	if r == nil {
		return Ticket{}, errors.New("portfolio: orders need a run, and this one is nil")
	}
	m, n := b.market, len(b.market.Assets)
	held := append(slices.Clone(holdings.Values), holdings.Uninvested)
	target, terms := r.wanted, r.Terms
	if target == nil {
		target, terms = append(slices.Clone(r.Next), r.Waiting), b.used.Terms()
	}
	switch {
	case len(target) != n+1:
		return Ticket{}, errors.New("portfolio: the run has no coming weights for this market")
	case len(held) != n+1:
		return Ticket{}, fmt.Errorf("portfolio: the holdings have %d values, and the market %d assets", len(holdings.Values), n)
	case slices.ContainsFunc(held, float.NotAmount) || floats.Sum(held) == 0:
		return Ticket{}, errors.New("portfolio: the holdings must be amounts of zero or more, and not all zero")
	}
	if err := m.OneCurrency(func(i int) bool { return target[i] > 0 || held[i] > 0 }); err != nil {
		return Ticket{}, fmt.Errorf("%w, so holdings cannot be added up; convert them to one, or choose some with `Assets`", err)
	}

	frozen, after := m.Unquoted(), held
	if !engine.Band(terms.Band).Contains(target, floats.ScaleTo(make([]float64, n+1), 1/floats.Sum(held), held)) {
		after = afterTrade(held, target, engine.Conditions{Fee: terms.Fee, Priced: m.Priced(), Frozen: frozen})
	}
	if whole {
		var err error
		after, err = inWholeShares(m, after, held, frozen, terms.Fee)
		if err != nil {
			return Ticket{}, err
		}
	}
	ticket := Ticket{Cash: after[n]}
	for i, name := range m.Assets {
		order := Order{Asset: name, Held: held[i], Value: after[i] - held[i], Shares: math.NaN(), Frozen: slices.Contains(frozen, i)}
		if math.Abs(order.Value) < engine.Rounding*floats.Sum(held) {
			order.Value = 0
		}
		if price := m.Listings[i].Price; price > 0 {
			order.Shares = order.Value / price
			if whole {
				order.Shares = math.Round(order.Shares)
			}
		}
		if i < m.Priced() {
			order.Fee = terms.Fee * math.Abs(order.Value)
		}
		if target[i] > 0 || held[i] > 0 || after[i] > 0 {
			ticket.Orders = append(ticket.Orders, order)
		}
	}
	return ticket, nil
}

// inWholeShares returns the values held after the whole orders that come nearest to after.
func inWholeShares(m *engine.Market, after, held []float64, frozen []int, fee float64) ([]float64, error) {
	var assets []int
	var lots []wholeshares.Lot
	for i, l := range m.Listings[:m.Priced()] {
		if after[i]+held[i] == 0 || slices.Contains(frozen, i) {
			continue
		} else if !(l.Price > 0) {
			return nil, fmt.Errorf("the input has no price for %s, so its shares cannot be counted; give prices, or leave out `WholeShares`", text.Quote(m.Assets[i]))
		}
		assets, lots = append(assets, i), append(lots, wholeshares.Lot{Price: l.Price, Held: held[i], Order: after[i] - held[i]})
	}
	cash := m.Priced()
	shares, left := wholeshares.Nearest(lots, floats.Sum(after[cash:]), fee)
	whole := slices.Clone(after)
	clear(whole[cash:])
	whole[cash] = left
	for k, i := range assets {
		whole[i] = held[i] + shares[k]*lots[k].Price
	}
	return whole, nil
}

// afterTrade returns the values held after trading to a target.
func afterTrade(held, target []float64, conditions engine.Conditions) []float64 {
	total := floats.Sum(held)
	after := floats.ScaleTo(make([]float64, len(held)), 1/total, held)
	cost, traded := new(engine.Trader).Trade(after, target, conditions)
	if !traded {
		return held
	}
	floats.Scale(cost.Kept*total, after)
	for _, i := range conditions.Frozen {
		after[i] = held[i]
	}
	return after
}

// Unquoted lists the assets that have no quote at the end of the last period: those that
// are halted or delisted.
func (b *Backtest) Unquoted() []int {
	if b.Validate() != nil {
		return nil
	}
	return b.market.Unquoted()
}
