package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
	"github.com/bsm-backtest/backtest/portfolio/internal/orders"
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
	// Dropped is the value of an order that was left out for being under [OrderOptions].MinTrade.
	Dropped float64
}

// OrderOptions say how [Backtest.TicketWith] trades. The zero value follows the run's schedule and
// band, in fractions of a share.
type OrderOptions struct {
	// Now takes everything to its target, whatever the schedule and the band say.
	Now bool
	// BuyOnly sells nothing, and only invests cash.
	BuyOnly bool
	// MinTrade drops the orders of a smaller value. If the rest then cost more than there is, the
	// purchases are cut by equal amounts.
	MinTrade float64
	// WholeShares orders no fractions. Of the orders that spend no more than there is, it looks for
	// those that leave the least sum of squared distances from the fractional result, cash included.
	// Past a few dozen assets it may settle for nearly that. It orders nothing if that brings the
	// holdings nearer by less than the fees.
	WholeShares bool
}

// OrderReason is why a [Ticket] rebalances, or why it only invests cash.
type OrderReason string

// The reasons. For the first two everything goes to its target, and for the others nothing is sold.
const (
	// RebalanceDue means that the schedule has a rebalance, and the holdings are outside any band.
	RebalanceDue OrderReason = "due"
	// RebalanceNow is for [OrderOptions].Now.
	RebalanceNow OrderReason = "now"
	// NotDue means that the schedule has no rebalance in the coming period.
	NotDue OrderReason = "not-due"
	// WithinBand means that a rebalance is due, and the band lets it pass.
	WithinBand OrderReason = "within-band"
	// NeverRebalanced is for a strategy that buys several assets once, and holds them.
	NeverRebalanced OrderReason = "never-rebalanced"
	// OnlyBuying is for [OrderOptions].BuyOnly.
	OnlyBuying OrderReason = "buy-only"
)

// Rebalances reports whether everything goes to its target for this reason.
func (r OrderReason) Rebalances() bool { return r == RebalanceDue || r == RebalanceNow }

// Ticket is the orders for the coming period.
type Ticket struct {
	Orders []Order
	// Cash is what stays uninvested, in a market with no asset for it. Below zero it is a debt.
	Cash float64

	Options OrderOptions
	Reason  OrderReason
	// RoundedAway is set if there are no orders only because shares must be whole.
	RoundedAway bool
	// The schedule's first rebalance after the coming period is for the first period that ends on or
	// after NextDate. If the schedule counts periods, it falls NextIn periods after these orders.
	// Both are zero if there is none.
	NextDate time.Time
	NextIn   int
}

// Orders is the orders of [Backtest.TicketWith] without options, or nil where that gives an error.
//
// Deprecated: It cannot say what went wrong. Use [Backtest.TicketWith], which returns the error.
func (b *Backtest) Orders(r *Run, holdings data.Holdings) []Order {
	ticket, _ := b.TicketWith(r, holdings, OrderOptions{})
	return ticket.Orders
}

// Ticket is [Backtest.TicketWith] without options.
//
// Deprecated: Use [Backtest.TicketWith], with the zero [OrderOptions].
func (b *Backtest) Ticket(r *Run, holdings data.Holdings) (Ticket, error) {
	return b.TicketWith(r, holdings, OrderOptions{})
}

// WholeTicket is [Backtest.TicketWith] in whole shares.
//
// Deprecated: Use [Backtest.TicketWith], with [OrderOptions].WholeShares.
func (b *Backtest) WholeTicket(r *Run, holdings data.Holdings) (Ticket, error) {
	return b.TicketWith(r, holdings, OrderOptions{WholeShares: true})
}

// TicketWith works out the orders that take holdings toward the run's Target.
//
// If a rebalance is due and the holdings are outside any band, everything goes to its target.
// Otherwise nothing is sold, and the cash beyond the target's own buys what is furthest below
// target: the purchases that leave the least sum of squared distances from it.
//
// The fees come out of the holdings, so sales and cash pay for the purchases and the fees. An asset
// without a current quote is neither bought nor sold, and the rest of the wealth goes to the others
// in proportion to their targets. If the run [Run.MayOwe], the orders of a rebalance borrow and sell
// short as its target does.
func (b *Backtest) TicketWith(r *Run, holdings data.Holdings, options OrderOptions) (Ticket, error) {
	return b.TicketContext(context.Background(), r, holdings, options)
}

// TicketContext is [Backtest.TicketWith] that can be cancelled. Whole shares of thousands of assets take long.
func (b *Backtest) TicketContext(
	ctx context.Context, r *Run, holdings data.Holdings, options OrderOptions,
) (Ticket, error) {
	if err := options.check(); err != nil {
		return Ticket{}, err
	}
	account, terms, err := b.accountOf(r, holdings)
	if err != nil {
		return Ticket{}, err
	}
	ticket := Ticket{Options: options, Reason: b.reasonToTrade(r, account, terms.Band, options)}
	if !neverRebalances(r) {
		ticket.NextDate, ticket.NextIn = nextRebalance(b.market.Time, r, terms)
	}
	if options.WholeShares {
		if err := b.checkPrices(account); err != nil {
			return Ticket{}, err
		}
	}
	result := account.Orders(ctx, orders.Rules{
		Rebalance: ticket.Reason.Rebalances(), MinTrade: options.MinTrade, WholeShares: options.WholeShares,
	})
	if err := ctx.Err(); err != nil {
		return Ticket{}, err
	}
	b.fillTicket(&ticket, account, result)
	return ticket, nil
}

func (o OrderOptions) check() error {
	switch {
	case o.Now && o.BuyOnly:
		return message.Errorf("%s takes everything to its target, and %s sells nothing; give one of them",
			setting("Now"), setting("BuyOnly"))
	case float.NotAmount(o.MinTrade):
		return message.Errorf("%s is %v; it must be an amount of zero or more", setting("MinTrade"), o.MinTrade)
	}
	return nil
}

// accountOf checks a run and some holdings, and returns them with the terms on which they trade.
func (b *Backtest) accountOf(r *Run, holdings data.Holdings) (*orders.Account, Terms, error) {
	if err := b.Validate(); err != nil {
		return nil, Terms{}, err
	}
	if r == nil {
		return nil, Terms{}, errors.New("portfolio: orders need a run, and this one is nil")
	}
	m, n := b.market, len(b.market.Assets)
	held := append(slices.Clone(holdings.Values), holdings.Uninvested)
	target, terms := r.Target, r.Terms
	if target == nil { // the caller made the Run
		target, terms = r.Next, b.used.Terms()
	}
	isLong := !slices.ContainsFunc(target, float.NotAmount) && floats.Sum(target) <= 1+sumTolerance
	switch wealth := floats.Sum(held); {
	case len(target) != n || !float.Finite(floats.Sum(target)) || !isLong && !r.signed:
		return nil, terms, errors.New("portfolio: the run has no coming weights for this market")
	case len(held) != n+1:
		return nil, terms, fmt.Errorf("portfolio: the holdings have %d values, and the market %d assets", len(holdings.Values), n)
	case r.signed && !(wealth > 0 && float.Finite(wealth)):
		return nil, terms, errors.New("portfolio: the holdings must be worth more than what is owed on them")
	case !r.signed && (slices.ContainsFunc(held, float.NotAmount) || wealth == 0):
		return nil, terms, errors.New("portfolio: the holdings must be amounts of zero or more, and not all zero")
	}
	if err := m.OneCurrency(func(i int) bool { return target[i] != 0 || held[i] != 0 }); err != nil {
		const cannotAdd = "%w, so holdings cannot be added up; convert them to one, or choose some with %s"
		return nil, terms, message.Errorf(cannotAdd, err, setting("Assets"))
	}

	// The account has one entry for cash, whether or not the market has an asset for it.
	priced := m.Priced()
	cashTarget := 1 - floats.Sum(target[:priced])
	if isRounding := cashTarget > -sumTolerance && cashTarget < float64(n)*engine.Rounding; isRounding {
		cashTarget = 0
	}
	account := &orders.Account{
		Held:   append(held[:priced:priced], floats.Sum(held[priced:])),
		Target: append(target[:priced:priced], cashTarget),
		Frozen: b.Unquoted(), Fee: terms.Fee,
	}
	for _, l := range m.Listings[:priced] {
		account.Prices = append(account.Prices, l.Price)
	}
	return account, terms, nil
}

func (b *Backtest) reasonToTrade(r *Run, account *orders.Account, band Band, options OrderOptions) OrderReason {
	switch {
	case options.Now:
		return RebalanceNow
	case options.BuyOnly:
		return OnlyBuying
	case neverRebalances(r):
		return NeverRebalanced
	case r.Drifting:
		return NotDue
	case account.IsWithin(engine.Band(band), b.delisted()):
		return WithinBand
	}
	return RebalanceDue
}

// neverRebalances reports whether a run buys several assets once, or one on credit, and lets them drift. With a
// single asset, other holdings are still sold for it.
func neverRebalances(r *Run) bool {
	return r.boughtOnce && (floats.Count(func(x float64) bool { return x > 0 }, r.Target) > 1 || r.Borrowed)
}

// checkPrices refuses to count the shares of an asset that has no price.
func (b *Backtest) checkPrices(account *orders.Account) error {
	for i, price := range account.Prices {
		matters := account.Held[i] != 0 || account.Target[i] != 0
		if matters && !slices.Contains(account.Frozen, i) && !(price > 0) {
			return message.Errorf("the input has no price for %s, so its shares cannot be counted; "+
				"give prices, or leave out %s", text.Quote(b.market.Assets[i]), setting("WholeShares"))
		}
	}
	return nil
}

// fillTicket lists an order for each asset that is held or wanted.
func (b *Backtest) fillTicket(ticket *Ticket, account *orders.Account, result orders.Result) {
	m, cash := b.market, b.market.Priced()
	ticket.Cash, ticket.RoundedAway = result.Cash, result.RoundedAway
	for i, value := range result.Values {
		order := Order{
			Asset: m.Assets[i], Held: account.Held[i], Value: value, Shares: math.NaN(), Fee: account.FeeOn(value),
			Frozen: slices.Contains(account.Frozen, i), Dropped: result.Dropped[i],
		}
		if price := account.Prices[i]; price > 0 {
			order.Shares = value / price
		}
		if ticket.Options.WholeShares {
			order.Shares = math.Round(order.Shares)
		}
		if account.Target[i] != 0 || order.Held != 0 {
			ticket.Orders = append(ticket.Orders, order)
		}
	}
	if m.Cash {
		order := Order{Asset: m.Assets[cash], Held: account.Held[cash], Value: result.Cash - account.Held[cash], Shares: math.NaN()}
		if account.Target[cash] != 0 || order.Held != 0 || result.Cash != 0 {
			ticket.Orders = append(ticket.Orders, order)
		}
		ticket.Cash = 0
	}
}

// Unquoted lists the assets that have no quote at the end of the last period: those that
// are halted or delisted. An asset whose last price is zero is delisted.
func (b *Backtest) Unquoted() []int {
	if b.Validate() != nil {
		return nil
	}
	assets := append(b.market.Unquoted(), b.delisted()...)
	slices.Sort(assets)
	return slices.Compact(assets)
}

// delisted lists the assets that will not be quoted again.
func (b *Backtest) delisted() (assets []int) {
	m := b.market
	for i, l := range m.Listings[:m.Priced()] {
		if l.To < m.Periods() || m.Row(m.Periods() - 1)[i] == 0 {
			assets = append(assets, i)
		}
	}
	return assets
}
