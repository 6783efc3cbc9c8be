package levered

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
)

// risk is the penalty that holds the annual variance v, over the whole market, to a limit. With
// e = v/limit − 1, it is
//
//	max over λ ≥ 0 of λe − (λ − center)²/(2·stiffness).
//
// That is convex, and not positive within the limit. So the growth less the penalty still bounds
// that of all allowed weights. Once the center is the λ of the optimum, the penalty is zero there.
type risk struct {
	tables
	annual float64 // turns a sum of squares into an annual variance
	// limit is on the variance. Zero is none.
	limit             float64
	center, stiffness float64

	// At the last point: each period's return less the mean, and the penalty's λ.
	deviations []float64
	lambda     float64

	means, slopes []float64 // for each place on the face
	products      logwealth.Products
}

func (r *risk) begin(m *Market, sides int) {
	if r.sides != nil {
		return
	}
	closed, last := m.Returns[:len(m.Returns)-m.width()], m.Returns[len(m.Returns)-m.width():]
	r.extend(sides, [2][]float64{closed, closed}, [2][]float64{last, last})
	r.annual, r.deviations = m.PerYear/float64(max(1, m.periods()-1)), make([]float64, m.periods())
}

// measure finds the deviations of the face's point x, and returns its variance.
func (r *risk) measure(x []float64) float64 {
	d := r.deviations
	r.combine(d, x)
	floats.AddConst(-d[0], d) // so that the mean keeps its digits
	floats.AddConst(-floats.Sum(d)/float64(len(d)), d)
	return r.annual * kernel.Dot(d, d)
}

// evaluate returns the penalty at the face's point x, and takes its slopes off the given ones.
func (r *risk) evaluate(slopes, x []float64) float64 {
	excess := r.measure(x)/r.limit - 1
	r.lambda = max(0, r.center+r.stiffness*excess)
	if r.lambda == 0 {
		return -r.center * r.center / (2 * r.stiffness)
	}
	r.addSlopes(slopes, -r.lambda*r.perSquare(), r.deviations)
	return excess * (r.center + r.lambda) / 2
}

// perSquare is the slope of e in a period's return, for each unit of its deviation.
func (r *risk) perSquare() float64 { return 2 * r.annual / r.limit }

// addAll takes the penalty's slope off that of every variable.
func (r *risk) addAll(slopes []float64) {
	if r.lambda > 0 {
		r.addAllSlopes(slopes, -r.lambda*r.perSquare(), r.deviations)
	}
}

// addHessian adds the penalty's Hessian at some places to the lower triangle of dst.
func (r *risk) addHessian(dst []float64, places []int) {
	if r.lambda == 0 {
		return
	}
	r.means, r.slopes = resize(r.means, len(r.byPlace)), resize(r.slopes, len(r.byPlace))
	ofCash := floats.Sum(r.cash)
	for _, p := range r.positions {
		r.means[p.place] = (floats.Sum(p.column) - ofCash) / float64(len(r.cash))
	}
	r.products.Gram(dst, r, len(r.cash), places)
	clear(r.slopes)
	r.addSlopes(r.slopes, r.perSquare(), r.deviations)
	for row, j := range places {
		for column, l := range places[:row+1] {
			dst[row*len(places)+column] += r.stiffness * r.slopes[j] * r.slopes[l]
		}
	}
}

// Scales implements [logwealth.Factor]. All periods have the same, so it writes none.
func (*risk) Scales([]float64, int) {}

// Deviations implements [logwealth.Factor].
func (r *risk) Deviations(dst, _ []float64, place, from int) {
	p, to := r.byPlace[place], from+len(dst)
	if p == nil {
		clear(dst)
		return
	}
	floats.SubTo(dst, p.column[from:to], r.cash[from:to])
	floats.AddConst(-r.means[place], dst)
	floats.Scale(p.sign*math.Sqrt(r.lambda*r.perSquare()), dst)
}

// shareWithin is how far one may go from a point within the limit towards the last point, which is
// beyond it. It is given the deviations of the first.
func (r *risk) shareWithin(safe []float64) float64 {
	way := floats.SubTo(make([]float64, len(safe)), r.deviations, safe)
	a, b, room := kernel.Dot(way, way), kernel.Dot(way, safe), r.limit/r.annual-kernel.Dot(safe, safe)
	if !(a > 0 && room > 0) {
		return 0
	}
	return min(1, (math.Sqrt(b*b+a*room)-b)/a)
}
