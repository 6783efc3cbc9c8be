package activeset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// face is the problem restricted to some variables, with a point on it.
type face struct {
	objective Objective
	whole     simplices.Product

	variables []int             // ascending
	set       simplices.Product // of those variables
	secant.Point
	margins []float64 // of the set, as of the last call of gap
}

// moveTo makes the face the positive variables of a point of the whole set, and evaluates it.
func (f *face) moveTo(x []float64) {
	f.variables, f.X = f.variables[:0], f.X[:0]
	for i, v := range x {
		if v > 0 {
			f.variables, f.X = append(f.variables, i), append(f.X, v)
		}
	}
	f.selectVariables()
	f.evaluate()
}

func (f *face) selectVariables() {
	f.set = f.whole.Restrict(f.set, f.variables)
	f.Slopes, f.margins = resize(f.Slopes, len(f.X)), resize(f.margins, f.set.Margins())
	f.objective.Select(f.variables)
}

// expand writes the face's point as one of the whole set.
func (f *face) expand(dst []float64) {
	clear(dst)
	for j, i := range f.variables {
		dst[i] = f.X[j]
	}
}

// dropZeros takes the variables that are zero off the face.
func (f *face) dropZeros() {
	k := 0
	for j, x := range f.X {
		if x > 0 {
			f.variables[k], f.X[k], f.Slopes[k] = f.variables[j], x, f.Slopes[j]
			k++
		}
	}
	if k < len(f.X) {
		f.variables, f.X = f.variables[:k], f.X[:k]
		f.selectVariables()
	}
}

// add puts some ascending variables on the face, at zero. It takes their slopes from those of all variables.
func (f *face) add(variables []int, allSlopes []float64) {
	old, k := len(f.X), len(f.X)+len(variables)
	f.variables, f.X, f.Slopes = resize(f.variables, k), resize(f.X, k), resize(f.Slopes, k)
	for j := k - 1; len(variables) > 0; j-- {
		if last := variables[len(variables)-1]; old == 0 || last > f.variables[old-1] {
			f.variables[j], f.X[j], f.Slopes[j] = last, 0, allSlopes[last]
			variables = variables[:len(variables)-1]
		} else {
			old--
			f.variables[j], f.X[j], f.Slopes[j] = f.variables[old], f.X[old], f.Slopes[old]
		}
	}
	f.selectVariables()
}

// Evaluate is the objective's, with the value −Inf outside its domain, and with slopes that
// understate what a variable at zero can gain. The steps can trust those.
func (f *face) Evaluate(slopes, x []float64) float64 {
	value := f.objective.Evaluate(slopes, x)
	if !float.Finite(value + floats.Sum(slopes)) {
		return math.Inf(-1)
	}
	f.understate(slopes, x)
	return value
}

func (f *face) understate(slopes, x []float64) {
	if !slices.Contains(x, 0) {
		return
	}
	kink := f.objective.Kink()
	for j := range x {
		if x[j] == 0 {
			slopes[j] -= kink
		}
	}
}

func (f *face) evaluate() { f.Value = f.Evaluate(f.Slopes, f.X) }

func (f *face) kinked() bool { return f.objective.Kink() > 0 }

// gap is how much higher the value can be on the face.
func (f *face) gap() float64 { return f.set.Gap(f.margins, f.Slopes, f.X) }

func (f *face) solved(tol float64) bool { return f.gap() <= tol/2 && f.settled(tol) }

// settled reports that no variable is still on its way to a bound: off it, though its slope says
// that the optimum is on it. The margins must be up to date.
func (f *face) settled(tol float64) bool {
	for g, part := range f.set.Parts() {
		slopes := part.Of(f.Slopes)
		for j, x := range part.Of(f.X) {
			gain := slopes[j] - f.margins[g+part.Groups.Of(j)]
			if falling, rising := x > 0 && gain < -10*tol, x < part.Limit(j) && gain > 10*tol; falling || rising {
				return false
			}
		}
	}
	return true
}

// curvatures is the objective's, raised where a variable has next to none.
func (f *face) curvatures() []float64 {
	h := make([]float64, len(f.X))
	f.objective.Curvatures(h)
	least := 1e-6*floats.Dot(h, f.X) + 1e-6*f.gap() + 1e-100
	for j := range h {
		h[j] = max(h[j], least)
	}
	return h
}

// resize keeps the entries that fit.
func resize[T any](v []T, n int) []T { return slices.Grow(v, max(0, n-len(v)))[:n] }
