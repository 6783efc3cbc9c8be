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
//
// The limits on groups get no barrier. They are the set P̂ that the paper's scheme intersects with
// the barrier's, and the projection meets them exactly. So a sum may be fixed.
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
	return floats.Dot(s, b.Center) + b.Gap(make([]float64, b.Margins()), s, b.Center)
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
// simplex has the τ at which its moves sum to zero. A group that would then pass a limit has a τ of
// its own, at which it ends on that limit. It never fails.
func (b *Barrier) Project(dst, s []float64, beta float64) error {
	for _, part := range b.Parts() {
		p := projection{part.Simplex, part.Of(s), part.Of(b.Center), part.Of(b.Curvatures), beta}
		if part.Groups.Any() {
			p.projectGroups(part.Of(dst))
		} else {
			p.project(part.Of(dst))
		}
	}
	return nil
}

// projection is that onto one simplex.
type projection struct {
	Simplex
	s, center, curvatures []float64
	beta                  float64
}

// response is how some variables move at a τ: the sum of the moves, that of their sizes, and minus
// the slope of the first in τ.
type response struct{ sum, size, slope float64 }

func (r *response) add(other response) {
	r.sum, r.size, r.slope = r.sum+other.sum, r.size+other.size, r.slope+other.slope
}

func (p *projection) move(j int, tau float64) response {
	inverse := 1 / (p.beta * p.curvatures[j])
	d, r := (p.s[j]-tau)*inverse, p.center[j]
	if d > 0 {
		r = p.Limit(j) - r
	}
	if !(r > 0) {
		return response{}
	}
	damping := r / (r + math.Abs(d))
	return response{d * damping, math.Abs(d) * damping, damping * damping * inverse}
}

func (p *projection) project(dst []float64) {
	var mean, weights float64
	for j, x := range p.center {
		weight := x * (p.Limit(j) - x) / p.curvatures[j]
		mean, weights = mean+weight*p.s[j], weights+weight
	}
	p.findTau(mean/weights, 0, func(tau float64) (all response) {
		for j, x := range p.center {
			move := p.move(j, tau)
			dst[j] = x + move.sum
			all.add(move)
		}
		return all
	})
}

// projectGroups finds the τ of each group, from the whole simplex inward.
func (p *projection) projectGroups(dst []float64) {
	gs := p.Groups
	sums, taus, responses := gs.Sums(p.center), make([]float64, len(gs.List)), make([]response, len(gs.List))
	allowed := func(g int, move float64) float64 {
		return min(max(move, min(0, gs.List[g].Low-sums[g])), max(0, gs.List[g].High-sums[g]))
	}
	// respond is how a group's contents move at a τ, with each group inside it held to its limits.
	respond := func(g int, tau float64) response {
		clear(responses)
		for j, own := range gs.Innermost {
			if gs.Has(g, j) {
				responses[own].add(p.move(j, tau))
			}
		}
		for inner := len(responses) - 1; inner > g; inner-- {
			r := responses[inner]
			if held := allowed(inner, r.sum); held != r.sum {
				r = response{sum: held, size: math.Abs(held)}
			}
			responses[gs.List[inner].Parent].add(r)
		}
		return responses[g]
	}
	taus[0] = p.findTau(floats.Dot(p.s, p.center)/p.Total, 0, func(tau float64) response { return respond(0, tau) })
	for g := 1; g < len(taus); g++ {
		taus[g] = taus[gs.List[g].Parent]
		if free := respond(g, taus[g]).sum; allowed(g, free) != free {
			taus[g] = p.findTau(taus[g], allowed(g, free), func(tau float64) response { return respond(g, tau) })
		}
	}
	for j, g := range gs.Innermost {
		dst[j] = p.center[j] + p.move(j, taus[g]).sum
	}
}

// findTau returns the τ at which some moves sum to a target, by Newton's method inside a bracket.
// That τ is the last that it tried.
func (p *projection) findTau(tau, target float64, respond func(tau float64) response) float64 {
	low, high, last := floats.Min(p.s), floats.Max(p.s), math.Inf(1)
	if !(tau >= low && tau <= high) {
		tau = low + (high-low)/2
	}
	for round := 1; ; round++ {
		r := respond(tau)
		excess := r.sum - target
		if math.Abs(excess) <= 1e-9*r.size+1e-16*p.Total || round == 200 {
			return tau
		}
		if excess > 0 {
			low = tau
		} else {
			high = tau
		}
		next := tau + excess/r.slope
		if math.Abs(excess) > last/2 || !(next > low && next < high) {
			next = low + (high-low)/2
		}
		if next == tau {
			return tau
		}
		tau, last = next, math.Abs(excess)
	}
}
