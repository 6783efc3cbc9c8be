package levered

import "math"

// LowestShare is the least that weights which had to be scaled down keep, inside a stretch, of the
// wealth that it opened with.
const LowestShare = 0.01

// lowest is the least wealth, at the end of one of the first periods, as a share of what its stretch
// opened with. It leaves out the fees of listings.
func (m *Market) lowest(weights []float64, periods int) float64 {
	var assets []int
	for i, weight := range weights[:m.cash()] {
		if weight != 0 {
			assets = append(assets, i)
		}
	}
	lowest, held := math.Inf(1), make([]float64, len(assets))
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
			if wealth := cash + waiting + invested; wealth < lowest {
				lowest = wealth
			}
		}
	}
	return lowest
}

// avoidRuin returns the weights, unless they are ruined inside a stretch. It then returns the
// nearest on the way to the safe ones that keep the LowestShare.
func (m *Market) avoidRuin(weights, safe []float64, periods int) []float64 {
	const rounding = 1e-9
	if stretchesArePeriods := len(m.Starts) == m.periods(); stretchesArePeriods || m.lowest(weights, periods) > rounding {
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
