// Package bsm implements the method of Yu. Nesterov, "Barrier subgradient method"
// (CORE Discussion Paper 2008/60). Numbers such as (3.2) refer to that paper.
//
// The method maximises a concave function f over a bounded convex [Set] with a
// ν-self-concordant barrier F. From s = 0, scheme (3.2) repeats
//
//	x = argmax ⟨s, x⟩ − β F(x)
//	s = s + λ ∇f(x)
//
// [Scheme] is that recurrence, one step at a time. [Maximize] and
// [MaximizePositive] drive it on a fixed function until they have proved an
// absolute or a relative accuracy. [Online] drives it on a function that changes
// every step.
//
// Prefer this method when subgradients are cheap, the set's barrier projection is
// cheap, and two or three digits are enough: the steps grow as ν/δ².
package bsm
