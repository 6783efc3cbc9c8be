package levered

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio/internal/borrowing"
)

// Market is a market as fixed weights meet it. Call [Market.Prepare] once. Solvers may then share it.
type Market struct {
	// Listings has an entry for each asset but cash.
	Listings []data.Listing
	// Returns has a row of growths for each period, and Rows one for each stretch between rebalances.
	// Cash is last in a row, and an asset that is not listed grows as cash does. A row of Rows may
	// be scaled by any positive number.
	Returns, Rows []float64
	// Starts has the first period of each stretch.
	Starts []int
	// Borrowing is what a debt and a short sale cost.
	Borrowing borrowing.Costs
	// PerYear is the periods a year.
	PerYear float64

	shortRows []float64 // Rows with the short fee
	segments  []segment // nil if a debt costs nothing extra
	listed    []span    // for each asset, the segments in which it is listed
	charged   []span    // for each asset, the stretches whose closing rebalance pays a fee on it
}

// History is the first periods of a market.
type History struct {
	Periods int
	// Open is the row of the last stretch, as far as those periods go.
	Open []float64
	// ListingFees is the log wealth that a unit of weight loses at each asset's listing and
	// delisting. The bound leaves it out.
	ListingFees []float64
}

// span is from ≤ k < to.
type span struct{ from, to int }

// below is the part of the span that is less than a limit.
func (s span) below(limit int) span { return span{min(s.from, limit), min(s.to, limit)} }

func (s span) contains(k int) bool { return s.from <= k && k < s.to }

// overlap is empty, with from = to, if the spans do not meet.
func (s span) overlap(other span) span {
	from := max(s.from, other.from)
	return span{from, max(from, min(s.to, other.to))}
}

// segment is some periods of one stretch in which the same assets are listed. The balance of cash
// keeps its sign through a segment.
type segment struct {
	start, stretch int
	// cost is what a unit of debt gains on a unit of cash.
	cost float64
}

// Prepare works out what all solvers need.
func (m *Market) Prepare() {
	for _, l := range m.Listings {
		// A rebalance charges an asset that is listed on both sides of it.
		from := m.stretchOf(l.From)
		m.charged = append(m.charged, span{from, max(from, m.stretchOf(l.To-1))})
	}
	m.shortRows = m.Rows
	if !m.Borrowing.Short.IsFree() {
		m.shortRows = slices.Clone(m.Rows)
		for k := range m.Starts {
			m.addShortFee(m.shortRows[k*m.width():], m.stretch(k))
		}
	}
	if !m.Borrowing.Debt.IsFree() {
		m.findSegments()
	}
}

// width is the length of a row.
func (m *Market) width() int { return len(m.Listings) + 1 }

// cash is the place of cash in a row.
func (m *Market) cash() int { return len(m.Listings) }

func (m *Market) periods() int { return len(m.Returns) / m.width() }

// stretch is the periods of stretch k.
func (m *Market) stretch(k int) span {
	if k+1 < len(m.Starts) {
		return span{m.Starts[k], m.Starts[k+1]}
	}
	return span{m.Starts[k], m.periods()}
}

// stretchOf is the stretch that holds period t.
func (m *Market) stretchOf(t int) int {
	after, _ := slices.BinarySearch(m.Starts, t+1)
	return after - 1
}

// addShortFee turns the growths of the assets over some periods into those of short sales.
func (m *Market) addShortFee(row []float64, periods span) {
	throughout := 1 + m.Borrowing.Short.Over(periods.from, periods.to)
	for i, l := range m.Listings {
		if listed := periods.overlap(span{l.From, l.To}); listed == periods {
			row[i] *= throughout
		} else if listed.from < listed.to {
			row[i] *= 1 + m.Borrowing.Short.Over(listed.from, listed.to)
		}
	}
}

func (m *Market) findSegments() {
	starts := append(slices.Clone(m.Starts), m.periods())
	for _, l := range m.Listings {
		starts = append(starts, l.From, l.To)
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	for s, start := range starts[:len(starts)-1] {
		m.segments = append(m.segments, segment{start, m.stretchOf(start), m.Borrowing.Debt.Over(start, starts[s+1])})
	}
	for _, l := range m.Listings {
		from, _ := slices.BinarySearch(starts, l.From)
		to, _ := slices.BinarySearch(starts, l.To)
		m.listed = append(m.listed, span{from, to})
	}
}
