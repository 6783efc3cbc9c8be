package levered

import "gonum.org/v1/gonum/floats"

// LowestShare is the least that weights keep, inside a stretch, of the wealth that it opened with,
// where the best weights for the stretches' ends would be ruined.
const LowestShare = 0.01

// lowest is the least of the shares.
func (m *Market) lowest(weights []float64, periods int) float64 {
	return floats.Min(m.shares(weights, periods))
}

// shares is the wealth at the end of each of the first periods, as a share of what its stretch opened
// with. It leaves out the fees of listings.
func (m *Market) shares(weights []float64, periods int) []float64 {
	var assets []int
	for i, weight := range weights[:m.cash()] {
		if weight != 0 {
			assets = append(assets, i)
		}
	}
	shares, held := make([]float64, periods), make([]float64, len(assets))
	for k := range m.stretchOf(periods-1) + 1 {
		cash, stretch := weights[m.cash()], m.stretch(k).below(periods)
		for j, i := range assets {
			held[j] = weights[i]
		}
		for t := stretch.from; t < stretch.to; t++ {
			row, invested, waiting := m.Returns[t*m.width():][:m.width()], 0.0, 0.0
			for j, i := range assets {
				held[j] *= row[i]
				if !m.Listings[i].Listed(t) {
					waiting += held[j]
					continue
				}
				held[j] *= m.Borrowing.ShortGrowth(t, held[j])
				invested += held[j]
			}
			cash *= row[m.cash()]
			cash += m.Borrowing.Interest(t, cash+waiting)
			shares[t] = cash + waiting + invested
		}
	}
	return shares
}

// ruins reports whether weights lose everything inside a stretch.
func (m *Market) ruins(weights []float64, periods int) bool {
	const rounding = 1e-9
	stretchesArePeriods := len(m.Starts) == m.periods()
	return !stretchesArePeriods && m.lowest(weights, periods) <= rounding
}

// scaledDown is the nearest weights on the way to the safe ones that keep the LowestShare.
func (m *Market) scaledDown(weights, safe []float64, periods int) []float64 {
	if m.lowest(weights, periods) >= LowestShare {
		return weights
	}
	// The lowest wealth is concave along the way, so it crosses the share once.
	low, high := 0.0, 1.0
	for step := 0; step < 60 && high-low > 1e-5*high; step++ {
		if middle := (low + high) / 2; m.lowest(between(safe, weights, middle), periods) > LowestShare {
			low = middle
		} else {
			high = middle
		}
	}
	return between(safe, weights, low)
}

// between is the point that lies a share of the way from a to b.
func between(a, b []float64, share float64) []float64 {
	point := make([]float64, len(a))
	for i := range point {
		point[i] = (1-share)*a[i] + share*b[i]
	}
	return point
}
