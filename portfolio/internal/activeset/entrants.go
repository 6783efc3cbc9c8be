package activeset

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
)

const (
	// narrowFace is the size up to which a face admits only variables that gain half the most, or more.
	narrowFace = 16
	// fewestAdmitted is how many variables even the smallest face may admit at once.
	fewestAdmitted = 4
)

// pass holds what a pass over all variables finds.
type pass struct {
	x, slopes []float64
	// gains is the rise for moving a whole simplex to a variable, at its slope over the face's
	// margin. It is zero on the face.
	gains      []float64
	margins    []float64
	candidates []int
}

// entrants is the outcome of a pass over all variables.
type entrants struct {
	gap, upper float64
	// variables are those to admit, ascending.
	variables []int
	// shares, if set, is the mix in which they must enter, because their slopes cannot be trusted.
	shares []float64
}

// findEntrants drops the zeros from the face, certifies its point, and chooses the variables to admit.
func (s *Solver) findEntrants(tol float64) entrants {
	f := &s.face
	f.dropZeros()
	least, gap := max(tol, f.gap())/4/float64(len(f.set)), s.certify()
	found := entrants{gap: gap, upper: f.Value + gap}
	if gap <= tol {
		return found
	}
	var steepest float64
	found.variables, steepest = s.steepest(least)
	if len(found.variables) > 0 && steepest < 4*f.objective.Kink() {
		s.tryEntrants(&found, least)
	}
	return found
}

// certify takes the slopes of all variables, and returns the gap. The face's margins must be up to date.
func (s *Solver) certify() float64 {
	f, p, n := &s.face, &s.pass, s.Set.Dim()
	p.x, p.slopes, p.gains = resize(p.x, n), resize(p.slopes, n), resize(p.gains, n)
	p.margins = resize(p.margins, len(f.margins))
	f.expand(p.x)
	if len(f.X) < n {
		s.Objective.AllSlopes(p.slopes, s.matters)
	}
	for j, i := range f.variables {
		p.slopes[i] = f.Slopes[j]
	}
	for g, part := range s.Set.Parts() {
		for i := part.From; i < part.To; i++ {
			p.gains[i] = (p.slopes[i] - f.margins[g+part.Groups.Of(i)]) * part.Total
		}
	}
	for _, i := range f.variables {
		p.gains[i] = 0
	}
	return s.Set.Gap(p.margins, p.slopes, p.x)
}

// matters reports whether a variable off the face would be worth holding at that slope.
func (s *Solver) matters(variable int, slope float64) bool {
	for g, part := range s.Set.Parts() {
		if variable < part.To {
			return slope > s.face.margins[g+part.Groups.Of(variable)] && s.pass.x[variable] == 0
		}
	}
	return false
}

// steepest lists the variables off the face that gain the most, and more than least, and returns
// the greatest gain too. The face can double, but no more.
func (s *Solver) steepest(least float64) (variables []int, greatest float64) {
	p, k := &s.pass, len(s.face.X)
	greatest = floats.Max(p.gains)
	if k <= narrowFace {
		least = max(least, greatest/2)
	}
	variables = p.candidates[:0]
	for i, gain := range p.gains {
		if gain > least {
			variables = append(variables, i)
		}
	}
	p.candidates = variables
	if most := max(fewestAdmitted, k); len(variables) > most {
		slices.SortFunc(variables, func(a, b int) int { return cmp.Or(cmp.Compare(p.gains[b], p.gains[a]), a-b) })
		variables = variables[:most]
		slices.Sort(variables)
	}
	return variables, greatest
}

// admit puts the entrants on the face. If they have shares, it also moves towards that mix, as far
// as raises the value.
func (s *Solver) admit(e entrants) {
	f := &s.face
	if len(e.variables) == 0 {
		return
	}
	if e.shares == nil {
		f.add(e.variables, s.pass.slopes)
		f.understate(f.Slopes, f.X)
		return
	}
	floor, move := f.Value-s.noise(), s.newMove()
	for amount := min(0.05, e.gap); ; amount /= 8 {
		move.apply(e.variables, e.shares, amount)
		if f.Value >= floor || amount < trialAmount {
			return
		}
	}
}

// move shifts weight to entrants, from the variables of a point that are worth the least.
type move struct {
	*Solver
	start  []float64
	donors []float64 // the start's weights that are no steeper than their margin
	end    []float64
	// slopes, in a simplex with groups, are those of the start's variables. The others have +Inf.
	slopes []float64
}

func (s *Solver) newMove() move {
	f, n := &s.face, s.Set.Dim()
	m := move{Solver: s, start: make([]float64, n), donors: make([]float64, n), end: make([]float64, n)}
	f.expand(m.start)
	if s.Set[0].Groups.Any() {
		m.slopes = slices.Repeat([]float64{math.Inf(1)}, n)
		for j, i := range f.variables {
			m.slopes[i] = f.Slopes[j]
		}
		return m
	}
	f.gap()
	for g, part := range f.set.Parts() {
		for j := part.From; j < part.To; j++ {
			if f.Slopes[j] <= f.margins[g] {
				m.donors[f.variables[j]] = f.X[j]
			}
		}
	}
	return m
}

// apply moves the face to the start, with up to that amount of each simplex shared among the entrants.
func (m move) apply(variables []int, shares []float64, amount float64) {
	copy(m.end, m.start)
	for _, part := range m.Set.Parts() {
		if part.Groups.Any() { // each entrant has donors of its own
			for e, i := range variables {
				part.Exchange(m.end, m.slopes, i, amount*part.Total*shares[e])
			}
			continue
		}
		offered := floats.Sum(part.Of(m.donors))
		moved, taken := min(amount*part.Total, offered/2), 0.0
		for e, i := range variables {
			if i >= part.From && i < part.To {
				m.end[i] = min(moved*shares[e], part.Caps[i-part.From]/2)
				taken += m.end[i]
			}
		}
		if taken > 0 {
			floats.AddScaled(part.Of(m.end), -taken/offered, part.Of(m.donors))
		}
	}
	m.face.moveTo(m.end)
}

// trialAmount is the weight at which entrants are tried: enough to leave a kink, too little to matter.
const trialAmount = 1e-11

// tryEntrants checks the entrants at a kink. There the function has many supergradients, and the
// wrong one makes variables look steep. So they are tried from just inside the set, where the
// supergradient is unique. If some mix of them rises, that is the one to admit. If none does, the
// certificate taken there is the tighter one.
func (s *Solver) tryEntrants(found *entrants, least float64) {
	f := &s.face
	t := trial{move: s.newMove(), variables: slices.Clone(found.variables), least: least}
	defer f.moveTo(t.start)
	for {
		k := len(t.variables)
		t.X, t.Slopes = slices.Repeat([]float64{1 / float64(k)}, k), make([]float64, k)
		t.Value = t.Evaluate(t.Slopes, t.X)
		secant.Run(&t, &t.Point, 60)
		if floats.Max(t.Slopes) > least {
			found.variables, found.shares = t.variables, t.X
			return
		}
		f.gap()
		found.upper = min(found.upper, f.Value+s.certify())
		more, _ := s.steepest(least)
		more = slices.DeleteFunc(more, func(i int) bool { return slices.Contains(t.variables, i) })
		if len(more) == 0 {
			found.variables = nil
			return
		}
		t.variables = append(t.variables, more...)
	}
}

// trial is the rate at which a mix of entrants raises the value, as a [secant.Function].
type trial struct {
	move
	secant.Point // the mix, and the gain of each entrant in it
	variables    []int
	least        float64 // the gain that counts
}

func (t *trial) Evaluate(gains, shares []float64) float64 {
	f := &t.face
	t.apply(t.variables, shares, trialAmount)
	for g, part := range f.set.Parts() {
		// The margin is that of the variables held, without the entrants.
		slopes, held := slices.Clone(part.Of(f.Slopes)), f.variables[part.From:part.To]
		lowest := floats.Min(slopes) - 1
		for j, i := range held {
			if t.start[i] == 0 {
				slopes[j] = lowest
			}
		}
		part.FindMargins(f.margins[g:], slopes)
		for e, i := range t.variables {
			if j, onFace := slices.BinarySearch(held, i); onFace {
				gains[e] = (f.Slopes[part.From+j] - f.margins[g+part.Groups.Of(j)]) * part.Total
			}
		}
	}
	return floats.Dot(gains, shares)
}

// Proceed stops when the mix rises, or when no entrant is steep any more.
func (t *trial) Proceed() bool { return floats.Max(t.Slopes) > t.least && t.Value <= t.least/2 }
