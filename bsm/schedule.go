package bsm

import "math"

// History sums up the gradients that a [Scheme] has been given. Their sizes r_i are
// taken in the set's local dual norm.
type History struct {
	Steps      int     // k, the number of gradients
	Nu         float64 // the barrier's parameter
	MaxNorm    float64 // max r_i
	SumSquares float64 // Σ r_i²
}

// Schedule chooses the barrier's coefficient β, for steps of length λ = 1.
type Schedule interface {
	// Beta is the coefficient to use after the gradients in h.
	Beta(h History) float64
}

// Paper is schedule (3.7), for which Theorems 2 to 4 hold:
//
//	β_k = M (1 + √(k/ν)).
//
// It allows for the worst gradient at every step, so it is slow when gradients are small.
type Paper struct {
	// M bounds the gradients' local dual norm. Zero means 1, which is right for the
	// logarithm of any positive concave function (Lemma 5).
	M float64
}

// Beta implements [Schedule].
func (p Paper) Beta(h History) float64 {
	beta := 1 + math.Sqrt(float64(h.Steps)/h.Nu)
	if p.M > 0 {
		beta *= p.M
	}
	return beta
}

// Adaptive is (3.7) with the gradients measured instead of bounded:
//
//	β_k = max r_i + √(Σ r_i² / ν).
//
// The theorems' a priori bounds do not cover it, but every computed gap stays valid.
type Adaptive struct{}

// Beta implements [Schedule].
func (Adaptive) Beta(h History) float64 {
	return h.MaxNorm + math.Sqrt(h.SumSquares/h.Nu)
}
