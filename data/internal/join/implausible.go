package join

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file is the last check of a market. Whatever was read, it
// warns of results that no real assets give.

const (
	// enoughPeriods is the fewest in which a pattern is no accident.
	enoughPeriods = 10
	recentPeriods = 256
)

// volatilityIndex matches the usual names of the VIX, and not those of the funds on its futures.
var volatilityIndex = regexp.MustCompile(`(?i)^[\^$.]?(vix|vixcls|vix index)$`)

func (j *joiner) warnOfImplausible(growths []growth) {
	m := j.market
	var rising, soaring []string
	for i, g := range growths {
		l, name := m.Listings[i], text.Short(m.Assets[i], 40)
		periods := l.To - l.From
		yearly := g.log / float64(periods) * m.PerYear
		// A share can rise for ten years running, but not for ten days as steeply.
		tooLong := periods >= 2*enoughPeriods || periods >= enoughPeriods && g.log > 1 && yearly > 0.4
		if g.least >= 1 && g.log > 0 && tooLong {
			rising = append(rising, name)
		}
		// Bitcoin's best decade made some ten thousand times, and its best year sixty.
		tooFast := g.log > math.Log(1e6) && yearly > 0.4 || g.log > math.Log(300) && yearly > 12
		beyondAnyMarket := g.log > math.Log(1e12) || m.Dated() && periods >= enoughPeriods && tooFast
		if beyondAnyMarket {
			soaring = append(soaring, fmt.Sprintf("%s (%.2g times)", name, math.Exp(min(g.log, 700))))
		}
	}
	if len(soaring) > 0 {
		j.warnf("growth past any real market's: %s; check %s, and leave out what is no asset with %s",
			text.Few(soaring), message.Setting("Kind"), message.Setting("Assets"))
	}
	if len(rising) > 0 {
		j.warnf("never falls: %s. That suits cash or bills; leave out a count, a rate or a date with %s",
			text.Few(rising), message.Setting("Assets"))
	}
	if at := slices.IndexFunc(m.Assets, volatilityIndex.MatchString); at >= 0 && len(m.Assets) > 1 {
		j.warnf("%s is an index of volatility, which nobody can hold, "+
			"and rebalancing into it makes gains that no fund has; leave it out with %s",
			m.Assets[at], message.Setting("Assets"))
	}
	j.warnOfRates()
	if copies := nearCopies(m); len(copies) > 0 {
		j.warnf("near copies, period by period: %s; if they are one asset's, choose with %s or %s",
			text.Few(copies), message.Setting("Column"), message.Setting("Assets"))
	}
}

// warnOfLongPeriods speaks up when rows without dates, which are taken for days, move or
// grow as only months or years do.
func (j *joiner) warnOfLongPeriods(growths []growth) {
	const (
		sampled = 32
		// The most that a usual asset's logarithm varies in a day, and keeps gaining in a year.
		dailyDeviation, yearlyGain = 0.04, 0.7
	)
	m := j.market
	if m.Dated() || j.PeriodsPerYear != 0 {
		return
	}
	judged, tooLarge := 0, 0
	for i := 0; i < len(growths); i += 1 + len(growths)/sampled {
		r, periods := recentOf(m, i, recentPeriods), float64(m.Listings[i].To-m.Listings[i].From)
		if len(r.moves) < enoughPeriods || math.IsNaN(r.deviation) {
			continue
		}
		yearly := growths[i].log / periods * m.PerYear
		beyondLuck := growths[i].log > 2.5*r.deviation*math.Sqrt(periods) && periods >= 3*enoughPeriods
		judged++
		if r.deviation > dailyDeviation || yearly > yearlyGain && beyondLuck {
			tooLarge++
		}
	}
	if tooLarge > 0 && 2*tooLarge >= judged {
		j.warnf("there are no dates, so each row was taken for a day, but the returns are large for days; "+
			"if the rows are months or years, the annual figures need %s or 1",
			message.Setting("PeriodsPerYear").To(12))
	}
}

// growth is an asset's over its life, with its extreme relatives.
type growth struct{ log, least, most float64 }

func growthsOf(m *market.Market) []growth {
	all := slices.Repeat([]growth{{least: 1, most: 1}}, len(m.Assets))
	parts := min(runtime.GOMAXPROCS(0), 1+len(all)/64)
	parallel.Each(parts, func(k int) {
		first := k * len(all) / parts
		grow(m, all[first:(k+1)*len(all)/parts], first)
	})
	return all
}

// grow fills in the growths of some assets, from the first.
func grow(m *market.Market, dst []growth, first int) {
	products := slices.Repeat([]float64{1}, len(dst))
	from, to := m.AllListed()
	for t := range m.Periods {
		everyAsset := t >= from && t < to
		for i, c := range m.Row(t)[first:][:len(dst)] {
			if !everyAsset && !m.Listings[first+i].Listed(t) {
				continue
			}
			g, p := &dst[i], products[i]*c
			if c < g.least || c > g.most {
				g.least, g.most = min(g.least, c), max(g.most, c)
			}
			products[i] = p
			if p > 1e50 || p < 1e-50 {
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

// recentOf takes up to that many of an asset's last periods.
func recentOf(m *market.Market, asset, periods int) recent {
	l := m.Listings[asset]
	r := recent{asset: asset, end: l.To}
	for t := max(l.From, l.To-periods); t < l.To; t++ {
		r.moves = append(r.moves, math.Log(m.Row(t)[asset]))
	}
	r.deviation = stat.StdDev(r.moves, nil)
	return r
}

// nearCopies names the pairs of assets that move alike, or whose prices never part. In a
// wide market a few periods find the candidates, and more must bear them out.
func nearCopies(m *market.Market) (pairs []string) {
	// Copies are as volatile as each other, so in that order they lie close together.
	const neighbours = 12
	var all []recent
	for i := range m.Listings {
		r := recentOf(m, i, min(recentPeriods, 1<<14/len(m.Assets)+2*enoughPeriods))
		if len(r.moves) >= enoughPeriods && r.deviation > 1e-9 {
			all = append(all, r)
		}
	}
	slices.SortStableFunc(all, func(a, b recent) int { return cmp.Compare(a.deviation, b.deviation) })
	for k, a := range all {
		for _, b := range all[k+1 : min(len(all), k+1+neighbours)] {
			if a.end == b.end && areCopies(m, a, b) && stayCopies(m, a.asset, b.asset) {
				first, second := m.Assets[min(a.asset, b.asset)], m.Assets[max(a.asset, b.asset)]
				pairs = append(pairs, text.Short(first, 30)+" and "+text.Short(second, 30))
				break
			}
		}
	}
	return pairs
}

func areCopies(m *market.Market, a, b recent) bool { return moveAlike(a, b) || neverPart(m, a, b) }

// stayCopies looks at more periods. The more pairs a market has, the longer some two
// prices keep together by chance, so each doubling of the assets asks for more of them.
func stayCopies(m *market.Market, first, second int) bool {
	a, b := recentOf(m, first, recentPeriods), recentOf(m, second, recentPeriods)
	noAccident := float64(min(len(a.moves), len(b.moves))) >= enoughPeriods*math.Log2(float64(len(m.Assets)))
	return moveAlike(a, b) || noAccident && neverPart(m, a, b)
}

// shared is the moves of the periods that both have.
func shared(a, b recent) (x, y []float64) {
	n := min(len(a.moves), len(b.moves))
	return a.moves[len(a.moves)-n:], b.moves[len(b.moves)-n:]
}

func moveAlike(a, b recent) bool {
	x, y := shared(a, b)
	return floats.Distance(x, y, 2) < 0.05*a.deviation*math.Sqrt(float64(len(x)))
}

// neverPart reports whether two prices keep within a period's move, as an open and a close do.
func neverPart(m *market.Market, a, b recent) bool {
	x, y := shared(a, b)
	n, deviation := len(x), min(max(a.deviation, b.deviation), 2*min(a.deviation, b.deviation))
	samePrice := math.Abs(math.Log(m.Listings[a.asset].Price/m.Listings[b.asset].Price)) < 4*deviation
	if !samePrice || n < 2*enoughPeriods {
		return false
	}
	apart := floats.SubTo(make([]float64, n), x, y)
	floats.CumSum(apart, apart)
	return stat.StdDev(apart, nil) < 1.2*deviation && !(stat.Correlation(apart[1:], apart[:n-1], nil) > 0.5)
}
