package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// rounding is the size of a return, or of its deviation, below which it is only rounding.
const rounding = 1e-12

// Estimate is a coefficient and its t-statistic. T is NaN if the fit is exact.
type Estimate struct{ Value, T float64 }

// Regression is a fit by ordinary least squares. A figure that the data do not settle is NaN.
type Regression struct {
	Intercept Estimate
	Slopes    []Estimate
	RSquared  float64
}

// regress fits y to an intercept and some columns of its length.
func regress(y []float64, columns ...[]float64) Regression {
	unknown, k := Estimate{math.NaN(), math.NaN()}, len(columns)
	fit := Regression{Intercept: unknown, RSquared: math.NaN()}
	for range columns {
		fit.Slopes = append(fit.Slopes, unknown)
	}
	n, freedom := float64(len(y)), float64(len(y)-k-1)
	if freedom < 1 {
		return fit
	}
	residuals, meanOfY := centred(y)
	x, means := make([][]float64, k), mat.NewVecDense(k, nil)
	products, withY := mat.NewSymDense(k, nil), mat.NewVecDense(k, nil)
	for i, column := range columns {
		x[i], means.RawVector().Data[i] = centred(column)
		for j := range i + 1 {
			products.SetSym(i, j, floats.Dot(x[i], x[j]))
		}
		withY.SetVec(i, floats.Dot(x[i], residuals))
		if !varies(products.At(i, i), n) {
			return fit
		}
	}
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !factors.Factorize(products) || factors.InverseTo(&inverse) != nil {
		return fit
	}
	var slopes mat.VecDense
	slopes.MulVec(&inverse, withY)
	total := floats.Dot(residuals, residuals)
	for i := range x {
		floats.AddScaled(residuals, -slopes.AtVec(i), x[i])
	}
	unexplained := floats.Dot(residuals, residuals)
	estimate := func(value, scale float64) Estimate {
		if !varies(unexplained, n) {
			return Estimate{value, math.NaN()}
		}
		return Estimate{value, value / math.Sqrt(scale*unexplained/freedom)}
	}
	fit.Intercept = estimate(meanOfY-mat.Dot(&slopes, means), 1/n+mat.Inner(means, &inverse, means))
	for i := range x {
		fit.Slopes[i] = estimate(slopes.AtVec(i), inverse.At(i, i))
	}
	if varies(total, n) {
		fit.RSquared = 1 - unexplained/total
	}
	return fit
}

// centred is a copy of some values, less their mean.
func centred(values []float64) (_ []float64, mean float64) {
	mean = stat.Mean(values, nil)
	less := make([]float64, len(values))
	for t, v := range values {
		less[t] = v - mean
	}
	return less, mean
}

// varies reports whether a sum of so many squared deviations is more than rounding.
func varies(squares, count float64) bool { return squares > count*rounding*rounding }
