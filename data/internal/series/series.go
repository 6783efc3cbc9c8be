// Package series is the reader's fourth stage: it tells what a table's values are,
// and turns them into price relatives with each asset's first and last day.
package series

import (
	"math"

	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
)

// The range of a positive relative. Past it, sums over a market could overflow.
const (
	Smallest = 1e-100
	Largest  = 1e100
)

// Series is a table whose Values are relatives. Where a value is NaN, the asset had
// no quote, or for prices its first.
type Series struct {
	*table.Table
	Kind     Kind
	Evidence string
	Lives    []Life
}

// Life is when an asset could be held.
type Life struct {
	// First and Last are the rows of the first and last quote; First is −1 if there is none.
	First, Last int
	// Price is the last price, or NaN if the table has no prices.
	Price float64
}

// Window is the rows that matter: those whose period is wanted.
type Window struct{ From, To int }

// Convert turns t into relatives in place, as kind or, if that is empty, as detected.
// Values outside the window are not held to any rule, apart from the price before it.
func Convert(t *table.Table, kind Kind, window Window) (*Series, error) {
	v := verdict{kind: kind, evidence: "set by --kind"}
	if kind == "" {
		v = detectSelected(t)
	} else if t.Select(); t.Percent && kind == Returns {
		v.kind = Percent // the signs say how these returns are scaled
	} else if t.Percent && kind != Percent {
		for i := range t.Values {
			t.Values[i] /= 100
		}
	}
	if v.doubt != "" {
		t.Warnf("read as %s, though %s; --kind settles it", v.kind, v.doubt)
	}
	if t.Code != nil && (v.kind == Prices || v.kind == Relatives) {
		return nil, t.Code
	}

	s := &Series{Table: t, Kind: v.kind, Evidence: v.evidence, Lives: make([]Life, len(t.Names))}
	for i := range s.Lives {
		s.Lives[i] = Life{First: -1, Last: -1, Price: math.NaN()}
	}
	if v.kind == Prices {
		return s, s.fromPrices(window)
	}
	return s, s.fromChanges(window)
}

// fromPrices divides each price by the one before it. A zero is a total loss if it
// is the last of an asset's prices, and else a gap.
func (s *Series) fromPrices(window Window) error {
	n := len(s.Names)
	lastPositive := make([]int, n)
	for i := range n {
		r := s.Rows() - 1
		for r >= 0 && !(s.Values[r*n+i] > 0) {
			r--
		}
		lastPositive[i] = r
	}
	zeros := make([]bool, n)
	for r := range window.To {
		row := s.Row(r)
		for i, price := range row {
			life := &s.Lives[i]
			relative := price / life.Price
			if price > 0 && relative >= Smallest && relative <= Largest {
				row[i], life.Price, life.Last = relative, price, r
				continue
			}
			row[i] = math.NaN()
			switch {
			case price < 0 && r >= window.From:
				return s.Errorf(r, i, "the price %v is negative, and no return can be taken from it; "+
					"leave it out with --from, --to or --assets, or say with --kind if these are not prices", price)
			case price < 0:
				life.First, life.Price = -1, math.NaN()
			case math.IsNaN(price) || life.Price == 0:
			case price == 0 && (life.First < 0 || r < lastPositive[i]):
				zeros[i] = zeros[i] || r >= window.From
			case life.First < 0:
				life.First, life.Last, life.Price = r, r, price
			case price == 0:
				row[i], life.Price, life.Last = 0, 0, r
			default:
				return s.Errorf(r, i, "the price %v is %g times the one before, which cannot be right", price, relative)
			}
		}
	}
	var names []string
	for i, name := range s.Names {
		if zeros[i] {
			names = append(names, name)
		}
		if life := &s.Lives[i]; life.First >= 0 && lastPositive[i] >= window.To {
			life.Last = lastPositive[i] // it lives on past the window
		}
	}
	if len(names) > 0 {
		s.Warnf("a price of zero before a positive one was taken as no quote: %s", text.List(names))
	}
	return nil
}

// fromChanges converts relatives and the kinds of return.
func (s *Series) fromChanges(window Window) error {
	unlisted := len(s.Names)
	for r := range s.Rows() {
		row := s.Row(r)
		if s.Kind == Relatives && unlisted == 0 && Within(row, Smallest, Largest) {
			continue
		}
		for i, v := range row {
			relative := s.relative(v)
			if row[i] = relative; math.IsNaN(relative) {
				continue
			}
			if relative != 0 && !(relative >= Smallest && relative <= Largest) && r >= window.From && r < window.To {
				problem := "is too extreme to be"
				if relative < 0 {
					problem = "would lose more than everything as"
				}
				return s.Errorf(r, i, "%v %s %s; correct it, or say with --kind what the values are", v, problem, s.Kind)
			}
			if s.Lives[i].First < 0 {
				s.Lives[i].First = r
				unlisted--
			}
		}
	}
	n := len(s.Names)
	for i := range s.Lives {
		r := s.Rows() - 1
		for r >= 0 && math.IsNaN(s.Values[r*n+i]) {
			r--
		}
		s.Lives[i].Last = r
	}
	return nil
}

func (s *Series) relative(v float64) float64 {
	switch {
	case s.Kind == Relatives:
		return v
	case isMissingCode(v) || s.Kind != Percent && isCRSPCode(v):
		return math.NaN()
	case s.Kind == Percent:
		return 1 + v/100
	case s.Kind == Log:
		return math.Exp(v)
	}
	return 1 + v
}

// Within reports whether every value lies in [low, high]; NaN does not.
func Within(values []float64, low, high float64) bool {
	for _, v := range values {
		if !(v >= low && v <= high) {
			return false
		}
	}
	return true
}
