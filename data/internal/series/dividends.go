package series

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// UnusedDividends is what an asset returned without the dividends that stand beside its close, and with them.
type UnusedDividends struct {
	Asset         string
	Without, With float64
	// Yearly is set if those are returns a year, and not in all.
	Yearly bool
}

// settleDividends adds the dividends beside a close if the user asked for that, and otherwise notes what they
// come to. Done are the assets whose prices allow for them already.
func (s *Series) settleDividends(done []string) {
	asked, present := s.Layout.AddsDividends, s.HasNotes(layout.Dividend)
	willAdd := asked && present
	s.PlainClose = s.Layout.IsClose && len(done) < len(s.Names) && !willAdd
	switch {
	case len(done) == len(s.Names):
		return
	case asked && !present:
		s.Warnf("no dividends were added for %s, because none stand beside a plain close", message.Setting("Column"))
		return
	case !present:
		return
	case s.HasNotes(layout.SplitDivisor): // the dividends are not in the shares that the prices now are
		s.PlainClose = s.Layout.IsClose
		s.Warnf("the dividends beside the close were not added, because its factors allow only for splits; " +
			"read a total return instead")
		return
	case asked:
		s.Evidence += "; the dividends beside it were added"
	default:
		s.Evidence += "; where no split shows it to be unadjusted, the dividends beside it were not added"
	}
	for asset, name := range s.Names {
		if slices.Contains(done, name) {
			continue
		}
		if q := s.quotesOf(asset); asked {
			q.scale(q.byDividend)
		} else if unused, matters := q.unusedDividends(); matters {
			s.UnusedDividends = append(s.UnusedDividends, unused)
		}
	}
}

// byDividend is what the day's dividend adds to the move to a quote.
func (q *quotes) byDividend(k int) float64 { return 1 + q.note(layout.Dividend, k)/q.prices[k] }

// unusedDividends measures those of the rows that are wanted, and reports whether there are any.
func (q *quotes) unusedDividends() (_ UnusedDividends, matters bool) {
	first, _ := slices.BinarySearch(q.rows, q.Window.From)
	end, _ := slices.BinarySearch(q.rows, q.Window.To)
	first, added := max(0, first-1), 0.0
	for k := first + 1; k < end; k++ {
		added += math.Log(q.byDividend(k))
	}
	if !(added > 0) {
		return UnusedDividends{}, false
	}
	growth, years := math.Log(q.prices[end-1]/q.prices[first]), 0.0
	if q.Times != nil {
		years = float64(q.Times[q.rows[end-1]]-q.Times[q.rows[first]]) / (365.25 * float64(timeline.OneDay))
	}
	span := max(1, years)
	return UnusedDividends{q.Names[q.asset], math.Expm1(growth / span), math.Expm1((growth + added) / span), years >= 1}, true
}
