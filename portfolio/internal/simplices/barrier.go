package simplices

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Barrier is a product of simplices as a set for the scheme of package bsm, with a barrier that is
// weighted to suit one point, its Center.
//
// Each variable has a logarithm on each side of the center. With r the distance from the center
// to the bound on that side, and h the variable's curvature, a move of m towards the bound costs
//
//	−r²h·(ln(1 − m/r) + m/r).
//
// That is hm²/2 for a short move, and infinite at the bound. So a step of length 1 suits
// variables of all sizes, and one that is on a bound can leave it.
type Barrier struct {
	Product
	// Center is a point of the set, and Curvatures are positive.
	Center, Curvatures []float64
}

// Nu is that of the barrier over its least positive weight.
func (b *Barrier) Nu() float64 {
	sum, least := 0.0, math.Inf(1)
	for _, part := range b.Parts() {
		for j, x := range part.Of(b.Center) {
			for _, r := range [2]float64{x, part.Limit(j) - x} {
				if weight := r * r * b.Curvatures[part.From+j]; weight > 0 {
					sum, least = sum+weight, min(least, weight)
				}
			}
		}
	}
	return sum / least
}

// Support is the greatest ⟨s, y⟩ over the set.
func (b *Barrier) Support(s []float64) float64 {
	return floats.Dot(s, b.Center) + b.Gap(make([]float64, len(b.Product)), s, b.Center)
}

// DualNorm is the size of g along the set at the center, where the barrier's curvature is h.
func (b *Barrier) DualNorm(_, g []float64) float64 {
	sum := 0.0
	for _, part := range b.Parts() {
		g, h := part.Of(g), part.Of(b.Curvatures)
		var mean, weights float64
		for j := range g {
			mean, weights = mean+g[j]/h[j], weights+1/h[j]
		}
		for j := range g {
			sum += (g[j] - mean/weights) * (g[j] - mean/weights) / h[j]
		}
	}
	return math.Sqrt(sum)
}

// Project moves each variable from the center by d·r/(r + |d|), where d = (s − τ)/(βh). Each
// simplex has the τ at which its moves sum to zero. It never fails.
func (b *Barrier) Project(dst, s []float64, beta float64) error {
	for _, part := range b.Parts() {
		part.project(part.Of(dst), part.Of(s), part.Of(b.Center), part.Of(b.Curvatures), beta)
	}
	return nil
}

// project finds τ by Newton's method inside a bracket.
func (p Part) project(dst, s, center, curvatures []float64, beta float64) {
	low, high := floats.Min(s), floats.Max(s)
	if low == high {
		copy(dst, center)
		return
	}
	var mean, weights float64
	for j, x := range center {
		weight := x * (p.Limit(j) - x) / curvatures[j]
		mean, weights = mean+weight*s[j], weights+weight
	}
	tau, last := mean/weights, math.Inf(1)
	for range 200 {
		if !(tau >= low && tau <= high) {
			tau = low + (high-low)/2
		}
		var sum, size, slope float64
		for j, x := range center {
			inverse := 1 / (beta * curvatures[j])
			d, r := (s[j]-tau)*inverse, x
			if d > 0 {
				r = p.Limit(j) - x
			}
			dst[j] = x
			if r > 0 {
				damping := r / (r + math.Abs(d))
				dst[j] += d * damping
				sum, size, slope = sum+d*damping, size+math.Abs(d)*damping, slope+damping*damping*inverse
			}
		}
		if math.Abs(sum) <= 1e-9*size+1e-16*p.Total {
			return
		}
		if sum > 0 {
			low = tau
		} else {
			high = tau
		}
		next := tau + sum/slope
		if math.Abs(sum) > last/2 || !(next > low && next < high) {
			next = low + (high-low)/2
		}
		if next == tau {
			return
		}
		tau, last = next, math.Abs(sum)
	}
}
