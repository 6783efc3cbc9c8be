package bootstrap

import (
	"math"
	"math/rand/v2"
)

// Series draws new series, of any length, from the periods of an old one.
type Series struct {
	// Periods is the length of the old series.
	Periods int
	// MeanBlock is the mean length of a block. From 1 down, each period is drawn on its own.
	MeanBlock float64
	Seed      uint64
}

// Draw fills dst with the periods of the series of that number. A block starts at any period, has
// a geometric length, and wraps around. No series depends on which others are drawn.
func (s Series) Draw(dst []int, number int) {
	const spread = 0x9e3779b97f4a7c15 // keeps the states of neighbouring numbers far apart
	random := rand.New(rand.NewPCG(s.Seed, spread*uint64(number+1)))
	scale := -1 / math.Log1p(-1/max(1, s.MeanBlock))
	for len(dst) > 0 {
		period, size := random.IntN(s.Periods), min(len(dst), 1+int(scale*random.ExpFloat64()))
		for k := range size {
			dst[k] = period
			period++
			if period == s.Periods {
				period = 0
			}
		}
		dst = dst[size:]
	}
}
