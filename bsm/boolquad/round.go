package boolquad

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// hyperplanes is how many roundings are tried.
const hyperplanes = 200

// hurriedWork is how many of the matrix's entries a rounding in a hurry goes through.
const hurriedWork = 1e7

// round gives each of n vectors the sign of its side of a random hyperplane, flips
// single signs while that helps, and returns the best of its tries with its value.
// Once ctx has ended it hurries.
func round(ctx context.Context, a, vectors []float64, n int, seed uint64) (best []float64, value float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	normal, x, ax := make([]float64, len(vectors)/n), make([]float64, n), make([]float64, n)
	value = math.Inf(-1)
	for tries := 0; tries < hyperplanes && (ctx.Err() == nil || tries*len(a) < hurriedWork); tries++ {
		for k := range normal {
			normal[k] = random.NormFloat64()
		}
		kernel.MatVec(x, vectors, normal)
		for i, side := range x {
			x[i] = math.Copysign(1, side)
		}
		climb(x, ax, a)
		kernel.MatVec(ax, a, x)
		if v := kernel.Dot(ax, x); v > value {
			best, value = slices.Clone(x), v
		}
	}
	return best, value
}

// climb flips signs of x until no single flip gains more than rounding could.
func climb(x, ax, a []float64) {
	n := len(x)
	kernel.MatVec(ax, a, x)
	least := 1e-12 * math.Abs(kernel.Dot(ax, x))
	for flipped := true; flipped; {
		flipped = false
		for i := range x {
			if diagonal := a[i*n+i]; diagonal-x[i]*ax[i] > least+1e-12*diagonal {
				x[i], flipped = -x[i], true
				kernel.Axpy(ax, 2*x[i], a[i*n:][:n])
			}
		}
	}
}
