package engine

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// MaxRepricedFee is the highest fee at which a [Ledger] can price its trades again.
const MaxRepricedFee = 0.25

// pageLength is how many trades a [page] holds.
const pageLength = 256

// Ledger is the trades of a simulation, in pages so that growing copies nothing.
type Ledger struct {
	beforeFees float64 // the final log wealth
	pages      []page
	openKinks  []kink // those of the last page, until it is full
	// positions is set for a portfolio that is bought once and held.
	positions *positions
}

// page is some trades, with their kinks one after another.
type page struct {
	lines []line
	kinks []kink
}

// line is the [Volume] of a trade in a share of wealth; the rest is not touched.
type line struct {
	slope, offset, share float64
	kinks                int
}

// add enters a trade in a share of wealth, and returns its volume. One that is mere rounding is no trade.
func (l *Ledger) add(x, d []float64, share, fee float64) Volume {
	v := newVolume(x, d, max(fee, MaxRepricedFee), l.openKinks)
	if v.slope-v.offset < Rounding {
		return Volume{}
	}
	if len(l.pages) == 0 || len(l.pages[len(l.pages)-1].lines) == pageLength {
		l.pages = append(l.pages, page{lines: make([]line, 0, pageLength)})
	}
	p := &l.pages[len(l.pages)-1]
	l.openKinks, v.kinks = v.kinks, v.kinks[len(l.openKinks):]
	p.lines, p.kinks = append(p.lines, line{v.slope, v.offset, share, len(v.kinks)}), l.openKinks
	if len(p.lines) == pageLength {
		p.kinks, l.openKinks = slices.Clone(l.openKinks), l.openKinks[:0]
	}
	return v
}

// LogWealthAt is the log wealth that the same trades reach under another fee. It keeps the run's own weights.
// A new run's differ slightly after a halt, or a listing between rebalances, where only a part pays the fee.
func (l *Ledger) LogWealthAt(fee float64) float64 {
	if l.positions != nil {
		return l.positions.logWealthAt(fee)
	}
	logWealth := l.beforeFees
	var kept [pageLength]float64
	for _, p := range l.pages {
		for i, line := range p.lines {
			volume := Volume{line.slope, line.offset, p.kinks[:line.kinks]}
			kept[i], p.kinks = 1-line.share*(1-volume.Kept(fee)), p.kinks[line.kinks:]
		}
		logWealth += kernel.LogSum(kept[:len(p.lines)])
	}
	return logWealth
}

// positions reprices a portfolio that is bought once and held. Its only trades are the first
// purchase, and each asset's own listing and delisting, so the fee scales each final
// position by a known factor.
type positions struct {
	fee, logWealth float64
	// bought is the share of the first target that was listed at once.
	bought float64
	// The last weights, by which trades of their own the assets had.
	untraded, sold, boughtLate, boughtLateAndSold float64
}

func newPositions(m *Market, fee, logWealth float64, first, last []float64) *positions {
	p := &positions{fee: fee, logWealth: logWealth, untraded: last[len(last)-1]}
	for i, listing := range m.Listings[:m.Priced()] {
		late, delisted := listing.From > 0, listing.To < m.Periods()
		if !late {
			p.bought += math.Abs(first[i])
		}
		switch {
		case late && delisted:
			p.boughtLateAndSold += last[i]
		case late:
			p.boughtLate += last[i]
		case delisted:
			p.sold += last[i]
		default:
			p.untraded += last[i]
		}
	}
	return p
}

func (p *positions) logWealthAt(fee float64) float64 {
	change := func(v Volume) float64 { return v.Kept(fee) / v.Kept(p.fee) }
	purchase, sale := change(Purchase(1)), change(Sale(1))
	sum := p.untraded + p.sold*sale + purchase*(p.boughtLate+p.boughtLateAndSold*sale)
	return p.logWealth + math.Log(max(0, sum)*change(Purchase(p.bought)))
}
