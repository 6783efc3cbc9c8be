package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/bestfixed"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// stretches is a market as fixed weights meet it: what each asset grows by from one
// rebalance to the next, with the return of cash where it is not listed.
type stretches struct {
	assets int
	// returns has a row for each period, and rows one for each stretch.
	returns, rows []float64
	// starts has the first period of each stretch.
	starts []int
	// scales is the logarithm of what each row was divided by to fit a float, or nil.
	scales []float64
}

func newStretches(m *engine.Market, due engine.Rebalances) *stretches {
	s := &stretches{assets: len(m.Assets), returns: m.Relatives}
	if m.SharesWait() {
		status, buffer := engine.NewStatus(m), make([]float64, s.assets)
		s.returns = make([]float64, 0, len(m.Relatives))
		for t := range m.Periods() {
			status.Open(t)
			s.returns = append(s.returns, status.Growth(buffer)...)
		}
	}
	s.rows = s.returns
	if !due.Skips() {
		return s
	}
	for t := range m.Periods() {
		if due[t] {
			s.starts = append(s.starts, t)
		}
	}
	s.rows, s.scales = make([]float64, len(s.starts)*s.assets), make([]float64, len(s.starts))
	for k := range s.starts {
		s.scales[k] = s.product(s.row(k), s.start(k), s.start(k+1))
	}
	return s
}

func (s *stretches) row(k int) []float64 { return s.rows[k*s.assets : (k+1)*s.assets] }

// start is the first period of stretch k, or past the last stretch the number of periods.
func (s *stretches) start(k int) int {
	switch {
	case s.starts == nil:
		return k
	case k < len(s.starts):
		return s.starts[k]
	}
	return len(s.returns) / s.assets
}

// of is the stretch that holds period t.
func (s *stretches) of(t int) int {
	if s.starts == nil {
		return t
	}
	after, _ := slices.BinarySearch(s.starts, t+1)
	return after - 1
}

func (s *stretches) scale(k int) float64 {
	if s.scales == nil {
		return 0
	}
	return s.scales[k]
}

// product writes each asset's growth over the periods from ≤ t < to. If those do not fit a
// float it divides them by the largest, and returns the logarithm of that.
func (s *stretches) product(dst []float64, from, to int) (scale float64) {
	var logs []float64
	copy(dst, s.returns[from*s.assets:])
	for t := from + 1; t < to; t++ {
		for i, c := range s.returns[t*s.assets:][:s.assets] {
			dst[i] *= c
			if outOfRange := dst[i] > 1e100 || dst[i] < 1e-100 && dst[i] > 0; outOfRange {
				if logs == nil {
					logs = make([]float64, s.assets)
				}
				logs[i], dst[i] = logs[i]+math.Log(dst[i]), 1
			}
		}
	}
	if logs == nil || floats.Max(dst) == 0 {
		return 0
	}
	for i, rest := range dst {
		logs[i] += math.Log(rest)
	}
	scale = floats.Max(logs)
	for i, l := range logs {
		dst[i] = math.Exp(l - scale)
	}
	return scale
}

// upTo returns the stretches of the periods up to t, and the log wealth that their scales hide.
func (s *stretches) upTo(t int) (h bestfixed.History, hidden float64) {
	k := s.of(t)
	h = bestfixed.History{Closed: s.rows[:k*s.assets], Open: make([]float64, s.assets)}
	hidden = s.product(h.Open, s.start(k), t+1)
	if s.scales != nil {
		hidden += floats.Sum(s.scales[:k])
	}
	return h, hidden
}

// stretchCells is how many numbers the stretches take beside the market's own.
func stretchCells(m *engine.Market, due engine.Rebalances) int {
	rows := 0
	if m.SharesWait() {
		rows = m.Periods()
	}
	if due.Skips() {
		rows += due.Count()
	}
	return rows * len(m.Assets)
}
