package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// risk is what a window shows of the candidates that moved in it. One that did not is as good
// as cash, or has no quotes, and is left out.
type risk struct {
	assets []int
	// means are of the returns above cash.
	means, deviations []float64
	// scores has each asset's returns, centred and of length 1.
	scores  []float64
	periods int
	shrink  bool

	matrix, squares []float64
}

// newRisk declares the parameter for shrinkage.
func newRisk(p *params) risk {
	return risk{shrink: p.integer("shrink", 1, share, "1 for the Ledoit–Wolf covariance, 0 for the sample's") == 1}
}

// measure reports false if no candidate moved.
func (r *risk) measure(v *view) bool {
	r.periods, r.assets, r.means, r.deviations = v.length, r.assets[:0], r.means[:0], r.deviations[:0]
	r.scores = resized(r.scores, len(v.candidates)*v.length)
	cash := 0.0
	for t := range v.length {
		row := v.period(t)
		for k, i := range v.candidates {
			r.scores[k*v.length+t] = clampProduct(row[i])
		}
		cash += row[v.assets]
	}
	for k, i := range v.candidates {
		scores := r.scores[k*v.length:][:v.length]
		mean := (floats.Sum(scores) - cash) / float64(v.length)
		if squares := centre(scores); squares > 0 {
			floats.ScaleTo(r.scores[len(r.assets)*v.length:][:v.length], 1/math.Sqrt(squares), scores)
			r.assets, r.means, r.deviations = append(r.assets, i), append(r.means, mean), append(r.deviations, math.Sqrt(squares/float64(v.length-1)))
		}
	}
	r.scores = r.scores[:len(r.assets)*v.length]
	return len(r.assets) > 0
}

// correlations returns their matrix, which is valid until the next call. Shrunk, it is the
// covariance that Ledoit and Wolf (2004) give for the returns over their deviations:
// shrinking the returns themselves would make bills look like stocks.
func (r *risk) correlations() []float64 {
	n := len(r.assets)
	r.matrix = resized(r.matrix, n*n)
	kernel.Gram(r.matrix, r.scores, n)
	keep := 1.0
	if r.shrink {
		keep -= r.shrinkage()
	}
	for i := range n {
		for j := range i {
			r.matrix[i*n+j] *= keep
			r.matrix[j*n+i] = r.matrix[i*n+j]
		}
		r.matrix[i*n+i] = 1
	}
	return r.matrix
}

// shrinkage is the noise in the lower triangle of matrix, over its distance from the identity.
func (r *risk) shrinkage() float64 {
	n, distance := len(r.assets), 0.0
	r.squares = resized(r.squares, r.periods)
	for i := range n {
		distance += 2 * kernel.Dot(r.matrix[i*n:][:i], r.matrix[i*n:])
		for t, z := range r.scores[i*r.periods:][:r.periods] {
			r.squares[t] += z * z
		}
	}
	if noise := kernel.Dot(r.squares, r.squares) - (distance+float64(n))/float64(r.periods); noise < distance {
		return max(0, noise/distance)
	}
	return 1
}

// give writes weights in proportion to the candidates' shares.
func (r *risk) give(x, shares []float64) {
	sum := floats.Sum(shares)
	for k, i := range r.assets {
		x[i] = shares[k] / sum
	}
}

func (*risk) check(v *view) error { return checkMemory(3*v.assets*v.assets, "use fewer assets") }

// resized is n zeros, in v's room if they fit.
func resized(v []float64, n int) []float64 {
	v = slices.Grow(v[:0], n)[:n]
	clear(v)
	return v
}
