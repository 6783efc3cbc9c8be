// Package wholeshares rounds orders to whole shares, by branch and bound.
package wholeshares

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Lot is an asset's price, the most value that may be sold of it, and the value of the fractional order.
type Lot struct{ Price, Held, Order float64 }

// WholeHeld is the number of whole shares that may be sold.
func (l Lot) WholeHeld() float64 { return math.Floor(l.Held/l.Price + 1e-9) }

// Cash is what there is before any order, and what should be left after them.
type Cash struct{ Before, Wanted float64 }

// mostNodes limits the search. It is then finished by single shares and swaps.
const mostNodes = 2_000_000

// search keeps the best orders so far. An excess is what some whole orders, fees included, leave
// cash short of its target by.
type search struct {
	lots      []Lot
	order     []int // the dearest first, so that cheap lots take up what is left
	cash, fee float64
	slack     float64 // an excess that is only rounding
	start     float64 // the excess of the fractional orders

	shares, best []float64
	least        float64
	nodes        int
}

// Nearest returns the whole shares to buy of each lot. No more is sold than is held, cash stays at
// zero or more, and the sum of squared distances from the fractional orders and from the wanted
// cash is least. If the context ends, it returns the best so far.
func Nearest(ctx context.Context, lots []Lot, cash Cash, fee float64) (shares []float64) {
	s := &search{
		lots: lots, cash: cash.Wanted, fee: fee, start: cash.Wanted - cash.Before, slack: 1e-13 * cash.Before,
		shares: make([]float64, len(lots)), best: make([]float64, len(lots)),
	}
	for i, lot := range lots {
		s.order, s.slack = append(s.order, i), s.slack+1e-13*(lot.Held+math.Abs(lot.Order))
		s.start += lot.Order + fee*math.Abs(lot.Order)
	}
	slices.SortStableFunc(s.order, func(a, b int) int { return cmp.Compare(lots[b].Price, lots[a].Price) })
	squares, excess := s.total(s.best) // no orders at all can always be paid for
	s.least = squares + excess*excess
	s.descend(0, 0, s.start)
	for mayImprove := s.nodes > mostNodes; mayImprove && ctx.Err() == nil; {
		mayImprove = s.improve()
	}
	return s.best
}

// miss is the squared distance and the excess of buying n shares of lot i.
func (s *search) miss(i int, n float64) (square, excess float64) {
	value, order := n*s.lots[i].Price, s.lots[i].Order
	return (value - order) * (value - order), value - order + s.fee*(math.Abs(value)-math.Abs(order))
}

func (s *search) total(shares []float64) (squares, excess float64) {
	excess = s.start
	for i, n := range shares {
		square, more := s.miss(i, n)
		squares, excess = squares+square, excess+more
	}
	return squares, excess
}

// fewest is the order that sells every whole share of lot i.
func (s *search) fewest(i int) float64 { return -s.lots[i].WholeHeld() }

// bound is the least distance that can be reached with that many lots still open: they and
// the cash must share the excess between them, and cash cannot take more than it has.
func (s *search) bound(squares, excess float64, open int) float64 {
	room := float64(open) * (1 + s.fee) * (1 + s.fee)
	if excess/(1+room) <= s.cash+s.slack {
		return squares + excess*excess/(1+room)
	}
	return squares + s.cash*s.cash + (excess-s.cash)*(excess-s.cash)/room
}

// descend tries the orders for the lot at a depth, outward from the likeliest.
func (s *search) descend(depth int, squares, excess float64) {
	if depth == len(s.order) {
		s.least = squares + excess*excess
		copy(s.best, s.shares)
		return
	}
	i, open := s.order[depth], len(s.order)-depth-1
	at := func(n float64) float64 {
		square, more := s.miss(i, n)
		return s.bound(squares+square, excess+more, open)
	}
	shift := max(excess/float64(open+2), (excess-s.cash)/float64(open+1))
	down := max(s.fewest(i), math.Floor((s.lots[i].Order-shift)/s.lots[i].Price))
	for ; down > s.fewest(i) && at(down-1) <= at(down) && s.nodes <= mostNodes; s.nodes++ {
		down--
	}
	for up := down + 1; s.nodes <= mostNodes; s.nodes++ {
		n := up
		if down >= s.fewest(i) && at(down) <= at(up) {
			n, down = down, down-1
		} else {
			up++
		}
		if at(n) >= s.least && (n < up-1 || at(up) >= at(n)) {
			return
		} else if at(n) < s.least {
			square, more := s.miss(i, n)
			s.shares[i] = n
			s.descend(depth+1, squares+square, excess+more)
		}
	}
}

// improve makes the best purchase of one share, sale of one, or both, if that helps.
func (s *search) improve() bool {
	type step struct {
		lot                    int
		shares, square, excess float64
	}
	steps := func(change float64) []step {
		all := []step{{lot: -1}}
		for i, n := range s.best {
			if n+change >= s.fewest(i) {
				square, excess := s.miss(i, n)
				newSquare, newExcess := s.miss(i, n+change)
				all = append(all, step{i, change, newSquare - square, newExcess - excess})
			}
		}
		return all
	}
	squares, excess := s.total(s.best)
	var chosen []step
	sales, least := steps(-1), (squares+excess*excess)*(1-1e-6)
	for _, buy := range steps(1) {
		for _, sell := range sales {
			over := excess + buy.excess + sell.excess
			if distance := squares + buy.square + sell.square + over*over; distance < least && over <= s.cash+s.slack && buy.lot != sell.lot {
				chosen, least = []step{buy, sell}, distance
			}
		}
	}
	for _, c := range chosen {
		if c.lot >= 0 {
			s.best[c.lot] += c.shares
		}
	}
	return chosen != nil
}
