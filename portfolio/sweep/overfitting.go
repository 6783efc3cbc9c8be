package sweep

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

const (
	// maxBlocks gives 12,870 ways to choose half the blocks.
	maxBlocks = 16
	// ruin stands for the log growth of a block in or after which all was lost.
	ruin = -1e6
)

// blockGrowth cuts a path of log wealth into an even number of equal blocks.
func blockGrowth(path []float64) []float64 {
	blocks := make([]float64, min(maxBlocks, len(path)&^1))
	before := 0.0
	for k := range blocks {
		after := path[(k+1)*len(path)/len(blocks)-1]
		blocks[k], before = after-before, after
		if math.IsInf(after, -1) {
			blocks[k] = ruin
		}
	}
	return blocks
}

// overfitting is combinatorially symmetric cross-validation. For each half of the
// blocks it takes the trial that grew most in them, and ranks it on the other half. A
// rank that is exactly the median counts as half a failure.
func overfitting(trials []Trial) float64 {
	count := len(trials[0].blocks)
	if len(trials) < 2 || count < 4 {
		return math.NaN()
	}
	var growth []float64
	for _, trial := range trials {
		growth = append(growth, trial.blocks...)
	}
	inside, outside := make([]float64, len(trials)), make([]float64, len(trials))
	chosen, rest := make([]float64, count), make([]float64, count)
	var splits, failures float64
	for half := range uint(1) << count {
		if bits.OnesCount(half) != count/2 {
			continue
		}
		for k := range chosen {
			chosen[k], rest[k] = float64(half>>k&1), float64(^half>>k&1)
		}
		kernel.MatVec(inside, growth, chosen)
		kernel.MatVec(outside, growth, rest)
		winner, lead := outside[floats.MaxIdx(inside)], 0
		for _, other := range outside {
			if other < winner-1e-12 {
				lead++
			} else if other > winner+1e-12 {
				lead--
			}
		}
		splits++
		if lead < 0 {
			failures++
		} else if lead == 0 {
			failures += 0.5
		}
	}
	return failures / splits
}
