//go:build !noasm

package kernel

import (
	"math"
	"slices"
)

// levelSearch is the state of a search for the levels of some periods, four to a vector. Each
// round takes one step in every pending vector, and strikes off those that are done. So no
// branch depends on the data.
type levelSearch struct {
	levels, proceeds, clipped *float64
	first, last               *Holding // the holdings from first to last, both included
	from                      int
	tolerance                 float64
	count                     int                 // of the pending vectors
	pending                   [LevelRun / 4]int64 // the first period of each
	low, high                 [LevelRun]float64   //nolint:unused // the assembly keeps each bracket here
}

func (s *levelSearch) begin(levels, proceeds []float64, holdings []Holding, from int) {
	s.levels, s.proceeds, s.from, s.count = &levels[0], &proceeds[0], from, len(levels)/4
	s.first, s.last = &holdings[0], &holdings[len(holdings)-1]
	for v := range s.count {
		s.pending[v] = int64(4 * v)
	}
}

//go:noescape
func bracketLevelsAVX2(s *levelSearch)

//go:noescape
func clippedRoundAVX2(s *levelSearch)

//go:noescape
func tradedRoundAVX2(s *levelSearch)

//go:noescape
func clippedSumsAVX2(c, levels, scales *float64, n int, sell, buy float64, sums, products *[4]float64)

//go:noescape
func tradedSumAVX2(c, levels, scales *float64, n int, sell, buy float64, sums *[4]float64)

//go:noescape
func deviationsAVX2(c, levels, scales *float64, n int, sell, buy float64, dst *float64)

func clippedLevelsFast(levels, proceeds, clipped []float64, holdings []Holding, from int) int {
	if !useAVX2 || len(levels) < 4 {
		return 0
	}
	var s levelSearch
	s.begin(levels, proceeds, holdings, from)
	s.clipped, s.tolerance = &clipped[0], levelTolerance
	bracketLevelsAVX2(&s)
	for round := 0; s.count > 0 && round < levelRounds; round++ {
		clippedRoundAVX2(&s)
	}
	for _, first := range s.pending[:s.count] { // rounding has kept these from settling
		for t := int(first); t < int(first)+4; t++ {
			levels[t], proceeds[t], clipped[t] = clippedLevelGo(holdings, from+t)
		}
	}
	return len(levels) &^ 3
}

func tradedLevelsFast(levels, proceeds []float64, holdings []Holding, from int) int {
	if !useAVX2 || len(levels) < 4 {
		return 0
	}
	var s levelSearch
	s.begin(levels, proceeds, holdings, from)
	copy(levels, infinities[:])
	for s.count > 0 {
		tradedRoundAVX2(&s)
	}
	return len(levels) &^ 3
}

var infinities = [LevelRun]float64(slices.Repeat([]float64{math.Inf(1)}, LevelRun))

func clippedSumsFast(c, levels, scales []float64, p Prices) (sum, product float64, done int) {
	n := len(c) &^ 3
	if !useAVX2 || n == 0 {
		return 0, 1, 0
	}
	var s, m [4]float64
	clippedSumsAVX2(&c[0], &levels[0], &scales[0], n, p.Sell, p.Buy, &s, &m)
	return (s[0] + s[1]) + (s[2] + s[3]), (m[0] * m[1]) * (m[2] * m[3]), n
}

func tradedSumFast(c, levels, scales []float64, p Prices) (sum float64, done int) {
	n := len(c) &^ 7
	if !useAVX2 || n == 0 {
		return 0, 0
	}
	var s [4]float64
	tradedSumAVX2(&c[0], &levels[0], &scales[0], n, p.Sell, p.Buy, &s)
	return (s[0] + s[1]) + (s[2] + s[3]), n
}

func deviationsFast(dst, c, levels, scales []float64, p Prices) int {
	n := len(dst) &^ 3
	if !useAVX2 || n == 0 {
		return 0
	}
	deviationsAVX2(&c[0], &levels[0], &scales[0], n, p.Sell, p.Buy, &dst[0])
	return n
}
