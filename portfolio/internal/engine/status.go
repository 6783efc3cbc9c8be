package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
)

// Status says which assets are listed, and which are halted, as a period opens.
type Status struct {
	Market *Market
	Period int

	absent   []int // not listed in the period
	arriving []int // listed from this period on
	leaving  []int // listed until this period
	wasCash  []int // not listed in the period before, so that their entries were cash
	halted   []int // listed, but without a quote to trade at

	runningHalts, comingHalts []data.Halt
}

// NewStatus stands before the first period.
func NewStatus(m *Market) *Status { return &Status{Market: m, comingHalts: m.Halts} }

// Open moves on to period t. Each period must be opened in turn. The last may be the one after
// the market's end.
func (s *Status) Open(t int) {
	s.Period = t
	s.updateListings()
	s.updateHalts()
}

// ListingsChanged reports whether the listed assets differ from those of the period before.
func (s *Status) ListingsChanged() bool { return s.Market.listingsChange[s.Period] }

func (s *Status) updateListings() {
	s.arriving, s.leaving = s.arriving[:0], s.leaving[:0]
	if !s.ListingsChanged() {
		s.wasCash = append(s.wasCash[:0], s.absent...)
		return
	}
	s.absent, s.wasCash = s.absent[:0], s.wasCash[:0]
	for i, listing := range s.Market.Listings[:s.Market.Priced()] {
		switch s.Period {
		case listing.From:
			s.arriving = append(s.arriving, i)
		case listing.To:
			s.leaving = append(s.leaving, i)
		}
		if listing.Listed(s.Period) {
			continue
		}
		s.absent = append(s.absent, i)
		if listing.To != s.Period {
			s.wasCash = append(s.wasCash, i)
		}
	}
	s.wasCash = append(s.wasCash, s.arriving...)
}

func (s *Status) updateHalts() {
	if len(s.runningHalts)+len(s.comingHalts) == 0 {
		return
	}
	for len(s.comingHalts) > 0 {
		if from, _ := frozenPeriods(s.comingHalts[0]); from > s.Period {
			break
		}
		s.runningHalts, s.comingHalts = append(s.runningHalts, s.comingHalts[0]), s.comingHalts[1:]
	}
	s.runningHalts = slices.DeleteFunc(s.runningHalts, func(h data.Halt) bool {
		_, to := frozenPeriods(h)
		return to <= s.Period
	})
	s.halted = s.halted[:0]
	for _, h := range s.runningHalts {
		s.halted = append(s.halted, h.Asset)
	}
}

// Growth returns what each asset's entry grows by in the period: its relative, or the growth
// of cash if it is not listed. It writes into buffer if that differs from the market's row.
func (s *Status) Growth(buffer []float64) []float64 {
	row := s.Market.Row(s.Period)
	if len(s.absent) == 0 {
		return row
	}
	buffer = buffer[:copy(buffer, row)]
	for _, i := range s.absent {
		buffer[i] = s.Market.CashGrowth(s.Period)
	}
	return buffer
}

// conditions are those of a trade before the period.
func (s *Status) conditions(fee float64) Conditions {
	return Conditions{Fee: fee, Frozen: s.halted, CashBefore: s.wasCash, CashAfter: s.absent}
}

// visible writes holdings as a user sees them, with a weight for each asset, and returns the
// cash beside those. If the market has an asset for cash, that takes it.
func (s *Status) visible(dst, held []float64) (waiting float64) {
	copy(dst, held)
	waiting = held[len(held)-1]
	for _, i := range s.absent {
		waiting += held[i]
		dst[i] = 0
	}
	if s.Market.Cash {
		dst[len(dst)-1] = waiting
		return 0
	}
	return waiting
}

// cashBalance is the sum of all the entries that are cash. Below zero it is a debt.
func (s *Status) cashBalance(held []float64) float64 {
	balance := held[len(held)-1]
	for _, i := range s.absent {
		balance += held[i]
	}
	return balance
}

// exposure is the sum of the sizes of the entries that are assets.
func (s *Status) exposure(held []float64) float64 {
	sum := floats.Norm(held[:s.Market.Priced()], 1)
	for _, i := range s.absent {
		sum -= math.Abs(held[i])
	}
	return max(0, sum)
}

// exposureBefore is the sum of the sizes of the entries that were assets in the period before.
func (s *Status) exposureBefore(held []float64) (sum float64) {
	for i, listing := range s.Market.Listings[:s.Market.Priced()] {
		if listing.Listed(s.Period - 1) {
			sum += math.Abs(held[i])
		}
	}
	return sum
}
