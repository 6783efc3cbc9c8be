package float

import "slices"

// Middle returns the two middle values, which for an odd number are the same. It reorders
// the values, of which there must be some, and none NaN. It takes linear time.
func Middle(values []float64) (low, high float64) {
	k := len(values) / 2
	partition(values, k)
	if len(values)%2 == 1 {
		return values[k], values[k]
	}
	return slices.Max(values[:k]), values[k]
}

// Quantile returns the value that lies a share of the way through the sorted values, by linear
// interpolation. It takes its values as [Middle] does.
func Quantile(values []float64, share float64) float64 {
	place := share * float64(len(values)-1)
	k := int(place)
	partition(values, k)
	if k == len(values)-1 {
		return values[k]
	}
	return values[k] + (place-float64(k))*(slices.Min(values[k+1:])-values[k])
}

// partition puts the value of rank k at that index, with none higher before it and none lower after it.
func partition(values []float64, k int) {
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
}
