// Package float has the checks on a float that several packages make.
package float

import "math"

// RoundingInSums is how far from 1 weights may sum, so that thirds written as 0.333 pass.
const RoundingInSums = 0.00101

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// NotAmount reports whether v is anything but a finite number of zero or more.
func NotAmount(v float64) bool { return v < 0 || !Finite(v) }
