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
	// A resample is the blocks up to its end.
	blocks []Block
	ends   []int
	// spread makes up for the variance that blocks lose to the series' own mean.
	spread float64
}

// Block is the periods From ≤ t < To of a resample.
type Block struct{ From, To int32 }

// meanLength is that of a block: the cube root of the periods, or more for a long series.
func meanLength(periods int) float64 {
	return max(math.Cbrt(float64(periods)), float64(periods)/mostBlocks)
}

// AppendDraw adds the blocks of one resample of 10 or more periods. One that wraps around is two.
func AppendDraw(blocks []Block, periods int, random *rand.Rand) []Block {
	scale := -1 / math.Log1p(-1/meanLength(periods))
	for left := periods; left > 0; {
		from, size := random.IntN(periods), min(left, 1+int(scale*random.ExpFloat64()))
		left -= size
		if from+size > periods {
			blocks = append(blocks, Block{0, int32(from + size - periods)})
		}
		blocks = append(blocks, Block{int32(from), int32(min(from+size, periods))})
	}
	return blocks
}

// NewPlan draws the resamples of 10 or more periods.
func NewPlan(periods int, seed uint64) *Plan {
	n, length := float64(periods), meanLength(periods)
	p := &Plan{periods: periods, spread: 1 / math.Sqrt(1-(2*length-1)/n)}
	p.blocks = make([]Block, 0, Draws*int(n/length+3))
	random := rand.New(rand.NewPCG(seed, 0x6c75636b))
	for range Draws {
		p.blocks = AppendDraw(p.blocks, periods, random)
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
			sum += cumulative[block.To] - cumulative[block.From]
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
