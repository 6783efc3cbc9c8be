package bestcrp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

const (
	// runLength is how many periods are summed before their count is taken off
	// again, which keeps the sums small and so their rounding.
	runLength = 1024
	// blockValues is the least work worth handing to another core.
	blockValues = 1 << 18
	maxBlocks   = 16
)

// blocks is how many parts a pass over that many values has. It depends on the data
// alone, so that the rounding does not depend on the number of cores.
func blocks(values int) int { return max(1, min(maxBlocks, values/blockValues)) }

// bounds returns the periods of block b of count.
func bounds(b, count, periods int) (from, to int) {
	edge := func(b int) int {
		if b == count {
			return periods
		}
		return (periods / count * b) &^ 15
	}
	return edge(b), edge(b + 1)
}

// fullPass evaluates a portfolio over all assets.
type fullPass struct {
	slopes []float64 // g − T
	parts  []float64 // each block's slopes
	logs   [maxBlocks]float64
}

func (p *fullPass) run(rows, x []float64) (logWealth, gap float64) {
	n := len(x)
	periods, count := len(rows)/n, blocks(len(rows))
	stride := n + 16 // cores do not share a cache line
	p.parts = resize(p.parts, count*stride)
	clear(p.parts)
	parallel.Each(count, func(b int) {
		var wealth [runLength]float64
		slopes, sum := p.parts[b*stride:][:n], 0.0
		for from, to := bounds(b, count, periods); from < to; from += runLength {
			w := wealth[:min(runLength, to-from)]
			kernel.Rows(slopes, w, rows[from*n:], x)
			floats.AddConst(-float64(len(w)), slopes)
			sum += kernel.LogSum(w)
		}
		p.logs[b] = sum
	})
	p.slopes = p.parts[:n]
	for b := 1; b < count; b++ {
		kernel.Axpy(p.slopes, 1, p.parts[b*stride:][:n])
	}
	logWealth = floats.Sum(p.logs[:count])
	if !float.Finite(logWealth + floats.Sum(p.slopes)) {
		return logWealth, math.Inf(1)
	}
	return logWealth, gapOf(p.slopes, periods)
}
