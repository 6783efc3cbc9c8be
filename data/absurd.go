package data

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file is the last check of a market. It knows no vocabulary: whatever was read, it
// warns of results that no real assets give.

const (
	// enoughPeriods is the fewest in which a pattern is no accident.
	enoughPeriods = 10
	recentPeriods = 256
)

func (j *joiner) warnOfAbsurdities(growths []growth) {
	m := j.market
	var rising, soaring []string
	for i, g := range growths {
		l, name := m.Listings[i], text.Short(m.Assets[i], 40)
		periods := l.To - l.From
		yearly := g.log / float64(periods) * m.PeriodsPerYear
		if g.least >= 1 && g.log > 0 && (periods >= 2*enoughPeriods || periods >= enoughPeriods && g.log > 1) {
			rising = append(rising, name)
		}
		// Bitcoin's best decade made some ten thousand times, and its best year sixty.
		beyondAnyMarket := g.log > math.Log(1e12) || m.Dates != nil && periods >= enoughPeriods && (g.log > math.Log(1e6) && yearly > 0.4 || g.log > math.Log(300) && yearly > 12)
		if beyondAnyMarket {
			soaring = append(soaring, fmt.Sprintf("%s (%.2g times)", name, math.Exp(min(g.log, 700))))
		}
	}
	if len(soaring) > 0 {
		j.warnf("growth past any real market's: %s; check --kind, and leave out what is no asset with --assets", text.Few(soaring))
	}
	if len(rising) > 0 {
		j.warnf("never falls: %s. That suits cash or bills; leave out a count, a rate or a date with --assets", text.Few(rising))
	}
	if copies := m.nearCopies(); len(copies) > 0 {
		j.warnf("near copies, period by period: %s; if they are one asset's, choose with --column or --assets", text.Few(copies))
	}
}

// growth is an asset's over its life, with its extreme relatives.
type growth struct{ log, least, most float64 }

func (m *Market) growths() []growth {
	all := slices.Repeat([]growth{{least: 1, most: 1}}, len(m.Assets))
	parts := min(runtime.GOMAXPROCS(0), 1+len(all)/64)
	parallel.Each(parts, func(k int) {
		first := k * len(all) / parts
		m.grow(all[first:(k+1)*len(all)/parts], first)
	})
	return all
}

// grow fills in the growths of some assets, from the first.
func (m *Market) grow(dst []growth, first int) {
	products := slices.Repeat([]float64{1}, len(dst))
	from, to := m.allListed()
	for t := range m.Periods() {
		everyAsset := t >= from && t < to
		for i, c := range m.Row(t)[first:][:len(dst)] {
			if !everyAsset && !m.Listings[first+i].Listed(t) {
				continue
			}
			g, p := &dst[i], products[i]*c
			if c < g.least || c > g.most {
				g.least, g.most = min(g.least, c), max(g.most, c)
			}
			if products[i] = p; p > 1e50 || p < 1e-50 {
				g.log, products[i] = g.log+math.Log(p), 1
			}
		}
	}
	for i, p := range products {
		dst[i].log += math.Log(p)
	}
}

// recent is an asset's last log returns.
type recent struct {
	asset, end int
	moves      []float64
	deviation  float64
}

// nearCopies names the pairs of assets that move alike, or whose prices never part.
func (m *Market) nearCopies() (pairs []string) {
	// Copies are as volatile as each other, so in that order they lie close together.
	const neighbours = 12
	var all []recent
	for i, l := range m.Listings {
		r := recent{asset: i, end: l.To}
		for t := max(l.From, l.To-min(recentPeriods, 1<<14/len(m.Assets)+2*enoughPeriods)); t < l.To; t++ {
			r.moves = append(r.moves, math.Log(m.Row(t)[i]))
		}
		if r.deviation = stat.StdDev(r.moves, nil); len(r.moves) >= enoughPeriods && r.deviation > 1e-9 {
			all = append(all, r)
		}
	}
	slices.SortStableFunc(all, func(a, b recent) int { return cmp.Compare(a.deviation, b.deviation) })
	for k, a := range all {
		for _, b := range all[k+1 : min(len(all), k+1+neighbours)] {
			if a.end == b.end && m.copies(a, b) {
				pairs = append(pairs, text.Short(m.Assets[min(a.asset, b.asset)], 30)+" and "+text.Short(m.Assets[max(a.asset, b.asset)], 30))
				break
			}
		}
	}
	return pairs
}

func (m *Market) copies(a, b recent) bool {
	n := min(len(a.moves), len(b.moves))
	x, y := a.moves[len(a.moves)-n:], b.moves[len(b.moves)-n:]
	if floats.Distance(x, y, 2) < 0.05*a.deviation*math.Sqrt(float64(n)) {
		return true
	}
	samePrice := math.Abs(math.Log(m.Listings[a.asset].Price/m.Listings[b.asset].Price)) < 4*b.deviation
	if !samePrice || n < 2*enoughPeriods {
		return false
	}
	apart := floats.SubTo(make([]float64, n), x, y)
	floats.CumSum(apart, apart)
	return stat.StdDev(apart, nil) < 1.2*b.deviation && !(stat.Correlation(apart[1:], apart[:n-1], nil) > 0.5)
}
