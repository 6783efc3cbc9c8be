package float

import "slices"

// Middle returns the two middle values, which for an odd number are the same. It reorders
// the values, of which there must be some, and none NaN. It takes linear time.
func Middle(values []float64) (low, high float64) {
	k := len(values) / 2
	for from, to := 0, len(values)-1; from < to; {
		a, b, c := values[from], values[k], values[to]
		pivot, i, j := max(min(a, b), min(max(a, b), c)), from, to
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j], i, j = values[j], values[i], i+1, j-1
			}
		}
		if j < k {
			from = i
		}
		if k < i {
			to = j
		}
	}
	if len(values)%2 == 1 {
		return values[k], values[k]
	}
	return slices.Max(values[:k]), values[k]
}
