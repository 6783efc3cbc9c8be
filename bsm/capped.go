package bsm

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/indices"
)

// CappedSimplex is {0 ≤ x ≤ u, Σx = 1} for the caps u that it lists, with
//
//	F(x) = −Σ ln x_i − Σ ln(u_i − x_i).
//
// The caps must be positive and finite, and sum to more than 1.
type CappedSimplex []float64

// Dim implements [Set].
func (u CappedSimplex) Dim() int { return len(u) }

// Nu implements [Set].
func (u CappedSimplex) Nu() float64 { return 2 * float64(len(u)) }

var errNoInterior = errors.New("bsm: the caps must be positive and finite, and sum to more than 1")

// Project implements [Set]. Each x_i solves 1/x − 1/(u_i − x) = τ − s_i/β, which is a
// quadratic, and τ is the root of Σx_i = 1, by Newton's method inside a bracket.
func (u CappedSimplex) Project(dst, s []float64, beta float64) error {
	total := floats.Sum(u)
	if !(total > 1) || math.IsInf(total, 0) || floats.Min(u) <= 0 {
		return errNoInterior
	}
	// Since x < 1/(τ − s/β) and u − x < 1/(s/β − τ) where those are positive, these enclose the root.
	n := float64(len(u))
	low, high := floats.Min(s)/beta-n/(total-1), floats.Max(s)/beta+n
	tau, last := high-n/2, math.Inf(1)
	for range 400 {
		sum, slope := 0.0, 0.0
		for i, limit := range u {
			x, room := between(limit, tau-s[i]/beta)
			dst[i], sum, slope = x, sum+x, slope+inverseCurvature(x, room)
		}
		miss := sum - 1
		if miss > 0 {
			low = tau
		} else {
			high = tau
		}
		next := tau + miss/slope
		if !(next > low && next < high) || math.Abs(miss) > last/2 {
			next = low + (high-low)/2
		}
		last = math.Abs(miss)
		if last < 1e-15*n || next == tau {
			// Rounding in τ is left with the entries that are free to take it.
			for i, limit := range u {
				dst[i] = min(max(dst[i]-miss*inverseCurvature(dst[i], limit-dst[i])/slope, dst[i]/2), math.Nextafter(limit, 0))
			}
			return nil
		}
		tau = next
	}
	return errors.New("bsm: the projection onto the capped simplex did not converge")
}

// between solves 1/x − 1/(u − x) = d, and returns x and u − x, each to full precision.
func between(u, d float64) (x, room float64) {
	size := math.Abs(d) * u
	near := 2 * u / (size + 2 + math.Hypot(size, 2))
	if d >= 0 {
		return near, u - near
	}
	return u - near, near
}

// inverseCurvature is 1 over the barrier's second derivative in one entry.
func inverseCurvature(x, room float64) float64 {
	product := x * room
	return product * product / (x*x + room*room)
}

// DualNorm is √Σ q_i(g_i − a)², with q_i = 1/(1/x_i² + 1/(u_i − x_i)²) and a = Σq_ig_i / Σq_i.
func (u CappedSimplex) DualNorm(x, g []float64) float64 {
	var weighted, weights, sum float64
	for i, v := range x {
		q := inverseCurvature(v, u[i]-v)
		weighted, weights = weighted+q*g[i], weights+q
	}
	for i, v := range x {
		d := g[i] - weighted/weights
		sum += inverseCurvature(v, u[i]-v) * d * d
	}
	return math.Sqrt(sum)
}

// Support fills the entries with the largest s to their caps, until they sum to 1.
func (u CappedSimplex) Support(s []float64) float64 {
	if top := floats.MaxIdx(s); u[top] >= 1 {
		return s[top]
	}
	order := indices.Below(len(u))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(s[b], s[a]) })
	sum, left := 0.0, 1.0
	for _, i := range order {
		if left <= 0 {
			break
		}
		sum, left = sum+min(u[i], left)*s[i], left-u[i]
	}
	return sum
}
