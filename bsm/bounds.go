package bsm

import "math"

// Theorem2Bound is the right side of (3.8): after that many steps of the [Paper]
// schedule, [Scheme.Gap] divided by the steps is at most this. m bounds the
// gradients' local dual norm. c is the paper's c(Q): 1 for a cone with a
// logarithmically homogeneous barrier, as with [Simplex] and [Spectahedron], else 3.
func Theorem2Bound(steps int, nu, m, c float64) float64 {
	k := float64(steps)
	return 2 * m * (math.Sqrt(nu/k) + nu/k) * (1 + math.Log(2+c/2*math.Sqrt(nu*k)))
}

// Theorem4Bound is δ_N for N + 1 steps: with the [Paper] schedule, the mean log
// growth of [Online] trails that of the best fixed point by at most this, whatever
// the sequence. It is also the accuracy that Theorem 3 promises for [MaximizePositive].
func Theorem4Bound(steps int, nu, c float64) float64 {
	return Theorem2Bound(steps, nu, 1, c)
}
