// Package indices lists positions, to put things in order without moving them.
package indices

import "slices"

// Below is 0 to n − 1.
func Below(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Sorted is 0 to n − 1 in an order. Of equals the earlier comes first.
func Sorted(n int, compare func(i, j int) int) []int {
	all := Below(n)
	slices.SortStableFunc(all, compare)
	return all
}
