package strategy

import "slices"

// This file has the forecasts of the next relatives that several strategies share.

// movingAverage forecasts that each price returns to its mean over a window.
type movingAverage struct {
	inverses recent
	p        []float64
}

func newMovingAverage(window, n int) movingAverage {
	return movingAverage{inverses: recent{most: window}, p: make([]float64, n)}
}

// forecast takes a period's relatives and returns the forecast, for the caller to overwrite.
func (m *movingAverage) forecast(c []float64) []float64 {
	inverse := m.inverses.next(len(c))
	for i := range c {
		inverse[i], m.p[i] = 1/clampRelative(c[i]), 1
	}
	rows := m.inverses.rows
	if len(rows) == m.inverses.most {
		rows = rows[1:] // w prices are w − 1 relatives apart
	}
	sums := m.p // a local slice of a known length spares the inner loop its loads and checks
	for _, row := range rows {
		for i, v := range row[:len(sums)] {
			sums[i] = 1 + sums[i]*v
		}
	}
	for i, sum := range m.p {
		m.p[i] = clampProduct(sum / float64(len(rows)+1))
	}
	return m.p
}

// priceWindow forecasts from the last w prices. While t ≤ w, each forecast is the last relative.
type priceWindow struct {
	periods int
	average movingAverage
	// mean and peak are the mean and the highest of those prices, over the last one.
	mean, peak []float64
}

func newPriceWindow(window, n int) priceWindow {
	return priceWindow{average: newMovingAverage(window, n), peak: make([]float64, n)}
}

// add takes a period's relatives and sets both forecasts, which the caller may overwrite.
func (w *priceWindow) add(c []float64) {
	w.periods++
	w.mean = w.average.forecast(c)
	if w.periods <= w.average.inverses.most {
		for i := range c {
			w.mean[i], w.peak[i] = clampRelative(c[i]), clampRelative(c[i])
		}
		return
	}
	for i := range w.peak {
		w.peak[i] = 1
	}
	for _, inverse := range w.average.inverses.rows[1:] { // w prices are w − 1 relatives apart
		for i, v := range inverse {
			w.peak[i] = max(1, clampProduct(w.peak[i]*v))
		}
	}
}

// exponentialAverage forecasts that each price returns to its exponential moving average:
// p ← α + (1 − α)·p/c, from p = 1.
type exponentialAverage struct {
	alpha float64
	p     []float64
}

func newExponentialAverage(alpha float64, n int) exponentialAverage {
	return exponentialAverage{alpha, slices.Repeat([]float64{1}, n)}
}

// forecast takes a period's relatives and returns the forecast, which the caller must not change.
func (e *exponentialAverage) forecast(c []float64) []float64 {
	for i := range c {
		e.p[i] = clampProduct(e.alpha + (1-e.alpha)*e.p[i]/clampRelative(c[i]))
	}
	return e.p
}
