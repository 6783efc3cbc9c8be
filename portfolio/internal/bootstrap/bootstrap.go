// Package bootstrap resamples sums by the stationary bootstrap of Politis and Romano (1994),
// and tests them for superior predictive ability, after Hansen (2005).
package bootstrap

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// Draws is the number of resamples.
	Draws = 999
	// mostBlocks bounds the work for a long series, whose blocks are then longer.
	mostBlocks = 400
	// negligible is a sum that rounding alone can cause.
	negligible = 1e-9
)

// Plan is the resamples of a series of some length. Series that share one are paired.
type Plan struct {
	periods int
	// A resample is the blocks up to its end. Each runs from one period up to another, and
	// one that wraps around is two.
	blocks [][2]int32
	ends   []int
	// spread makes up for the variance that blocks lose to the series' own mean.
	spread float64
}

// NewPlan draws blocks whose mean length is the cube root of the periods, which must be 10 or more.
func NewPlan(periods int, seed uint64) *Plan {
	n := float64(periods)
	length := max(math.Cbrt(n), n/mostBlocks)
	p := &Plan{periods: periods, spread: 1 / math.Sqrt(1-(2*length-1)/n), blocks: make([][2]int32, 0, Draws*int(n/length+3))}
	random, scale := rand.New(rand.NewPCG(seed, 0x6c75636b)), -1/math.Log1p(-1/length)
	for range Draws {
		for left := periods; left > 0; {
			from, size := random.IntN(periods), min(left, 1+int(scale*random.ExpFloat64()))
			left -= size
			if from+size > periods {
				p.blocks = append(p.blocks, [2]int32{0, int32(from + size - periods)})
			}
			p.blocks = append(p.blocks, [2]int32{int32(from), int32(min(from+size, periods))})
		}
		p.ends = append(p.ends, len(p.blocks))
	}
	return p
}

// Sample is a series' sum, and how far each resample's sum is from that.
type Sample struct {
	Sum    float64
	errors []float64
}

// Resample takes a series as its cumulative sums, of which the first is zero.
func (p *Plan) Resample(cumulative []float64) *Sample {
	s, from := &Sample{Sum: cumulative[p.periods], errors: make([]float64, Draws)}, 0
	for draw, end := range p.ends {
		sum := 0.0
		for _, block := range p.blocks[from:end] {
			sum += cumulative[block[1]] - cumulative[block[0]]
		}
		s.errors[draw], from = p.spread*(sum-s.Sum), end
	}
	return s
}

// Interval is the middle 95% of the resamples' sums.
func (s *Sample) Interval() (low, high float64) {
	sorted := slices.Clone(s.errors)
	slices.Sort(sorted)
	const tail = (Draws + 1) / 40
	return s.Sum + sorted[tail-1], s.Sum + sorted[Draws-tail]
}

// Test asks whether the best of some sums is above zero by more than chance. The order in
// which they are added does not matter.
type Test struct {
	// best is the largest sum over its standard error, and luck the same for each resample.
	best float64
	luck [Draws]float64
}

// Add adds a sample of a series of that many periods, and returns its sum over its standard error.
func (t *Test) Add(s *Sample, periods int) (score float64) {
	squares := 0.0
	for _, e := range s.errors {
		squares += e * e
	}
	deviation := max(math.Sqrt(squares/Draws), negligible)
	// One that is plainly behind keeps its handicap, so that it does not dilute the test.
	score, handicap := s.Sum/deviation, 0.0
	if score < -math.Sqrt(2*math.Log(math.Log(float64(periods)))) {
		handicap = score
	}
	if s.Sum > negligible {
		t.best = max(t.best, score)
	}
	for draw, e := range s.errors {
		t.luck[draw] = max(t.luck[draw], e/deviation+handicap)
	}
	return score
}

// PValue is how often chance alone does as well as the best. It is 1 if none is above zero.
func (t *Test) PValue() float64 {
	asGood := 1.0
	for _, luck := range t.luck {
		if luck >= t.best {
			asGood++
		}
	}
	return asGood / (Draws + 1)
}
