package series

import (
	"math"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/internal/text"
)

// standsOut is how many median moves a split must be for its jump, or the lack of one,
// to be evidence.
const standsOut = 6

// adjust applies the columns that stand beside an unadjusted close. Each asset's last
// price stays as it was quoted, and the earlier ones are scaled to it.
func (s *Series) adjust() {
	factors := s.HasNotes(layout.SplitDivisor) || s.HasNotes(layout.ReturnFactor)
	if !factors && !s.HasNotes(layout.Split) && !s.HasNotes(layout.Dividend) {
		s.settleDividends(nil)
		return
	}
	var adjusted, unexplained []string
	for asset, name := range s.Names {
		q := s.quotesOf(asset)
		if factors {
			q.scale(q.byFactors)
			continue
		}
		if q.inverted = !q.showsSplit(); q.showsSplit() {
			q.scale(q.byEvents)
			adjusted = append(adjusted, name)
		}
		if q.jumpsOtherwise() {
			unexplained = append(unexplained, name)
		}
	}
	if len(unexplained) > 0 {
		s.Warnf("the close jumps at a split, but not by its factor, so that split was not undone: %s; "+
			"write it as new shares to old, as in 3:2", text.Few(unexplained))
	}
	done, who := "splits were undone", ""
	if s.HasNotes(layout.Dividend) {
		done += " and dividends added"
	}
	if len(s.Names) > 1 {
		who = " for " + text.Few(adjusted)
	}
	if factors {
		s.Evidence += "; the adjustment factors beside it were applied"
	} else if len(adjusted) > 0 {
		s.Warnf("the close jumps at a split, so it is unadjusted: %s%s", done, who)
	}
	switch {
	case s.HasNotes(layout.ReturnFactor):
		s.settleDividends(s.Names)
	case s.HasNotes(layout.Dividend):
		s.settleDividends(adjusted)
	default:
		s.settleDividends(nil)
	}
}

// quotes are an asset's positive prices, as written.
type quotes struct {
	*Series
	asset  int
	rows   []int
	prices []float64
	// known is the last factor of each kind that was given.
	known [2]float64
	// inverted is set if a split is written as old shares to new, so that 2:3 or 0.67 is three for two.
	inverted bool
}

func (s *Series) quotesOf(asset int) *quotes {
	q := &quotes{Series: s, asset: asset}
	for r := range s.Rows() {
		if price := s.Row(r)[asset]; price > 0 {
			q.rows, q.prices = append(q.rows, r), append(q.prices, price)
		}
	}
	return q
}

func (q *quotes) note(kind layout.Note, k int) float64 { return q.Note(kind, q.rows[k], q.asset) }

// split is the new shares for each old one at a quote, or zero.
func (q *quotes) split(k int) float64 {
	written := q.note(layout.Split, k)
	if q.inverted && written > 0 {
		return 1 / written
	}
	return written
}

// scale multiplies the move to each quote by its gain, which is asked for in order.
func (q *quotes) scale(gain func(k int) float64) {
	gains := make([]float64, len(q.rows))
	for k := range gains {
		gains[k] = gain(k)
	}
	factor := 1.0
	for k := len(gains) - 1; k > 0; k-- {
		factor /= gains[k]
		q.Row(q.rows[k-1])[q.asset] *= factor
	}
}

// byFactors is the change in trfd/ajexdi. A factor that is missing has not changed.
func (q *quotes) byFactors(k int) float64 {
	changes := [2]float64{1, 1}
	for i, kind := range [2]layout.Note{layout.ReturnFactor, layout.SplitDivisor} {
		if now := q.note(kind, k); now > 0 {
			if q.known[i] > 0 {
				changes[i] = now / q.known[i]
			}
			q.known[i] = now
		}
	}
	return changes[0] / changes[1]
}

// byEvents is the day's split, unless the price allows for it already, and its dividend.
func (q *quotes) byEvents(k int) float64 {
	gain := q.byDividend(k)
	if split := q.split(k); split > 0 && k > 0 && (q.jumps(k, split) || !q.large(split)) {
		gain *= split
	}
	return gain
}

// showsSplit reports whether the price jumps at some split that is too large to miss.
func (q *quotes) showsSplit() bool {
	for k := 1; k < len(q.rows); k++ {
		if split := q.split(k); split > 0 && q.large(split) && q.jumps(k, split) {
			return true
		}
	}
	return false
}

// jumps reports whether the move to a quote is nearer to the split's than to none. For the rarer
// way of writing one, it must be three times as near.
func (q *quotes) jumps(k int, split float64) bool {
	move := math.Log(q.prices[k] / q.prices[k-1])
	miss := math.Abs(move + math.Log(split))
	if q.inverted {
		miss *= 3
	}
	return miss < math.Abs(move)
}

// jumpsOtherwise reports whether the price moves as at a split on the day of one, but by another factor.
func (q *quotes) jumpsOtherwise() bool {
	const leastJump = 0.15
	for k := 1; k < len(q.rows); k++ {
		split, move := q.split(k), q.prices[k]/q.prices[k-1]
		if split > 0 && math.Abs(math.Log(move)) > leastJump && q.large(move) && !q.jumps(k, split) {
			return true
		}
	}
	return false
}

// large reports whether a split stands out from the asset's ordinary moves.
func (q *quotes) large(split float64) bool {
	size := math.Abs(math.Log(split))
	if size > math.Log(1.4) {
		return true
	}
	moves := []float64{0}
	for k := 1; k < len(q.prices); k++ {
		if q.note(layout.Split, k) == 0 {
			moves = append(moves, math.Abs(math.Log(q.prices[k]/q.prices[k-1])))
		}
	}
	return size > standsOut*median(moves)
}
