package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// totalLoss is the growth below which all is lost. No positive relative is that small,
// and dividing one by it cannot overflow.
const totalLoss = 1e-200

// account is what is held, as weights. It trades, and earns.
type account struct {
	board  *board
	fee    float64
	held   []float64
	ledger ledger

	x, d, buffer []float64 // scratch
}

// cost is what the trades before a period came to, as shares of the wealth before them.
type cost struct {
	kept   float64 // what the fees leave
	traded float64 // purchases and sales, of cash too
}

func newAccount(b *board, fee float64) *account {
	size := len(b.Market.Assets) + 1
	a := &account{board: b, fee: fee, held: make([]float64, size), x: make([]float64, size), d: make([]float64, size), buffer: make([]float64, size)}
	a.held[size-1] = 1
	return a
}

// trade moves the holdings to the wanted weights, around any that are frozen. Without
// any, it only follows listings and delistings.
func (a *account) trade(wanted []float64) cost {
	b := a.board
	if wanted == nil {
		return a.followListings()
	}
	share := unfrozen(a.x, a.d, wanted, a.held, b.halted)
	if share == 0 {
		return a.followListings()
	}

	// Only the listed part of each side is in the market; the rest is cash, and moves free.
	buys, owns, priced := a.x, a.d, b.priced()
	if len(b.absent) > 0 {
		buys = a.buffer[:copy(a.buffer, a.x)]
	}
	cashBefore, cashAfter := floats.Sum(a.d[priced:]), floats.Sum(a.x[priced:])
	for _, i := range b.absent {
		cashAfter, buys[i] = cashAfter+buys[i], 0
		if b.Market.Listings[i].To != b.period {
			cashBefore, owns[i] = cashBefore+owns[i], 0
		}
	}
	for _, i := range b.arriving {
		if i < priced {
			cashBefore, owns[i] = cashBefore+owns[i], 0
		}
	}
	left, traded := a.ledger.add(buys[:priced], owns[:priced], share, a.fee)
	c := cost{kept: 1 - share*(1-left), traded: share * (traded + math.Abs(left*cashAfter-cashBefore))}

	if len(b.halted) > 0 {
		floats.Scale(share*left/c.kept, a.x)
		for _, i := range b.halted {
			a.x[i] = a.held[i] / c.kept
		}
	}
	a.held, a.x = a.x, a.held
	return c
}

// followListings buys each new asset with the cash that waited for it, and sells each
// delisted one into cash. Each pays its own fee, and no other holding is touched.
func (a *account) followListings() cost {
	c := cost{kept: 1}
	for _, side := range []struct {
		assets []int
		x, d   []float64
	}{{a.board.arriving, []float64{1}, []float64{0}}, {a.board.leaving, []float64{0}, []float64{1}}} {
		share := 0.0
		for _, i := range side.assets {
			share += a.held[i]
		}
		if share == 0 {
			continue
		}
		left, _ := a.ledger.add(side.x, side.d, share, a.fee)
		for _, i := range side.assets {
			a.held[i] *= left
		}
		kept := 1 - share*(1-left)
		floats.Scale(1/kept, a.held)
		c = cost{kept: c.kept * kept, traded: c.traded + c.kept*share*(1+left)}
	}
	return c
}

// earn holds the weights through the period, lets them drift, and returns their growth.
func (a *account) earn() (growth float64) {
	c, loose := a.board.earnings(a.buffer), len(a.held)-1
	cash := a.held[loose] * a.board.cashGrowth(a.board.period)
	if growth = kernel.Dot(c, a.held) + cash; growth < totalLoss {
		return 0
	}
	inverse := 1 / growth
	for i, relative := range c {
		a.held[i] *= relative * inverse
	}
	a.held[loose] = cash * inverse
	return growth
}
