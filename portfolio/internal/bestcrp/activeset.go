package bestcrp

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// firstAssets is the size of the first face.
	firstAssets = 8
	// entrantShare is the weight that assets admitted together are given.
	entrantShare = 0.05
)

// firstFace starts with the assets that are steepest at equal weights. The cut is
// safe, because each certificate brings back those that are missed.
func (s *Solver) firstFace() {
	for _, i := range steepest(s.pass.slopes, firstAssets, func(int) bool { return true }) {
		s.face.add(i, 1)
	}
	s.equalWeights()
	// With zeros in the data, these assets may all be zero in some period.
	if slices.Contains(s.face.wealth, 0) {
		for t, w := range s.face.wealth {
			row := s.rows[t*s.Assets : (t+1)*s.Assets]
			if w == 0 && !slices.ContainsFunc(s.face.assets, func(i int) bool { return row[i] > 0 }) {
				s.face.add(floats.MaxIdx(row), 1)
			}
		}
		s.equalWeights()
	}
}

func (s *Solver) equalWeights() {
	for j := range s.face.x {
		s.face.x[j] = 1 / float64(len(s.face.x))
	}
	s.face.load(s.rows, s.Assets)
	s.face.evaluate()
}

// prune drops the assets that are small and on their way down, unless that lowers f.
func (s *Solver) prune() {
	f := &s.face
	steep, small := max(0, floats.Max(f.slopes)), 0.3*floats.Max(f.x)
	x, value := slices.Clone(f.x), f.value
	for j := range f.x {
		if f.slopes[j] < -steep && f.x[j] < small {
			f.x[j] = 0
		}
	}
	if slices.Equal(x, f.x) {
		return
	}
	floats.Scale(1/floats.Sum(f.x), f.x)
	if f.evaluate() && f.value >= value-f.noise() {
		f.keep(func(j int) bool { return f.x[j] > 0 })
		return
	}
	copy(f.x, x)
	f.evaluate()
}

// entrants lists the steepest assets off the face, among those whose slope is at
// least half the largest. The face can double, but no more.
func (s *Solver) entrants() []int {
	slopes := s.pass.slopes
	onFace := make([]bool, s.Assets)
	for _, i := range s.face.assets {
		onFace[i] = true
	}
	least := max(floats.Max(slopes), s.Tol) / 2
	if len(s.face.assets) > 2*firstAssets {
		least = s.Tol / 2 // a wide optimum: be generous, or it takes many rounds
	}
	return steepest(slopes, max(firstAssets/2, len(s.face.assets)), func(i int) bool {
		return slopes[i] > least && !onFace[i]
	})
}

// admit adds assets to the face, sharing that much weight among them.
func (s *Solver) admit(assets []int, share float64) {
	if len(assets) == 0 {
		return
	}
	floats.Scale(1-share, s.face.x)
	for _, i := range assets {
		s.face.add(i, share/float64(len(assets)))
	}
	s.face.load(s.rows, s.Assets)
	s.face.evaluate()
}

// steepest returns up to count eligible indices, by falling slope.
func steepest(slopes []float64, count int, eligible func(i int) bool) []int {
	top := make([]int, 0, count+1)
	for i, slope := range slopes {
		if len(top) == count && slope <= slopes[top[count-1]] || !eligible(i) {
			continue
		}
		at := len(top)
		for at > 0 && slopes[top[at-1]] < slope {
			at--
		}
		top = slices.Insert(top, at, i)
		top = top[:min(len(top), count)]
	}
	return top
}
