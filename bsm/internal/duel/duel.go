// Package duel solves a game between weights on some rows and mixtures of very many columns, to
// a relative accuracy. The payoff is Σ ⟨column, row weights⟩ over one mixture from each group.
//
// The steps of the plain scheme grow with ν, though at the optimum nearly all columns are idle.
// Here both sides take barrier subgradient steps in turn, on a face of a few columns, and each
// step restarts the scheme with its barrier centred on the last point. The rows step against
// where the columns are heading, which damps their circling. Between rounds, the caller's search
// over all columns proves a bound and brings new ones, and idle ones leave.
package duel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

// Game is a problem that keeps its own best solutions.
type Game struct {
	Rows int
	// RowsMaximise is set if the rows want a high payoff, and the columns a low one.
	RowsMaximise bool
	// Price takes row weights as a solution, and returns each group's best replies to them.
	Price func(weights []float64) [][]Column
	// Offer takes a mixture from each group as a solution.
	Offer func([]Mixture)
	// Bracket is the values of the best solutions so far.
	Bracket func() (lower, upper float64)
}

const (
	// firstLength is a step's. Near an optimum, steps in turn are stable up to about 1.
	firstLength = 0.9
	// round is the steps between two searches over all columns, once a solve is under way.
	round = 30
	// firstReview is the steps before which no solve is taken to have stalled.
	firstReview = 250
)

// parts is how many pieces a step's work is cut into, whatever the number of cores.
const parts = 4

// group is the face of one group's columns.
type group struct {
	side
	columns []Column
	payoffs []float64
}

type duel struct {
	Game
	rows   side
	groups []group
	// caution is 1, and less after each stall. It scales the floors and what is idle.
	caution float64
	// length is the rows' step, which is negative if they go down.
	length float64
	// load is the sum of the mixtures, and loads that of each part of the groups.
	load, before, ahead []float64
	loads               [parts][]float64
	entries             int
}

// Solve plays until the bracket is tight. Limits and ctx act as in [bsm.Maximize].
func Solve(ctx context.Context, game Game, settings bsm.Settings) (bsm.Bracket, error) {
	d, tol, maxSteps := newDuel(game), cmp.Or(settings.Tol, 0.01), cmp.Or(settings.MaxSteps, 10_000_000)
	reviewAt, reviewed := firstReview, math.Inf(1) // the gap when the steps last doubled
	for step, measureAt, averaged := 1, 1, 0; ; step++ {
		if err := d.step(); err != nil {
			return bsm.Bracket{}, err
		}
		last := step >= maxSteps || ctx.Err() != nil
		averaged++
		if step < measureAt && !last {
			continue
		}
		measureAt = step + min(step, round+step/50)
		replies := d.measure()
		b := bsm.Bracket{Steps: step}
		b.Lower, b.Upper = game.Bracket()
		b.Upper = max(b.Upper, b.Lower) // rounding can cross them at an exact optimum
		gap := math.Log(b.Upper / b.Lower)
		b.Converged = gap <= tol
		if settings.Progress != nil {
			settings.Progress(b)
		}
		if b.Converged {
			return b, nil
		} else if last {
			return b, ctx.Err()
		}
		if step >= reviewAt {
			if gap > 0.8*reviewed {
				d.recenter()
			}
			reviewAt, reviewed = 2*step, gap
		}
		d.admit(replies, min(1, gap))
		if 2*averaged >= step {
			averaged = 0
			d.forget()
		}
	}
}

func newDuel(game Game) *duel {
	n := game.Rows
	d := &duel{Game: game, caution: 1, length: -firstLength, load: make([]float64, n), before: make([]float64, n), ahead: make([]float64, n)}
	if game.RowsMaximise {
		d.length = firstLength
	}
	for p := range d.loads {
		d.loads[p] = make([]float64, n)
	}
	d.rows = newSide(slices.Repeat([]float64{1}, n), make([]float64, n))
	for _, columns := range game.Price(d.rows.x) {
		k := len(columns)
		d.groups = append(d.groups, group{newSide(slices.Repeat([]float64{1}, k), make([]float64, k)), columns, make([]float64, k)})
	}
	d.addUp()
	return d
}

// addUp finds the load of the mixtures as they stand.
func (d *duel) addUp() {
	clear(d.load)
	d.entries = 0
	for _, g := range d.groups {
		for j, c := range g.columns {
			c.AddTo(d.load, g.x[j])
			d.entries += len(c.Rows)
		}
	}
}

// sharedEntries is the size of a face from which a step is worth all cores.
const sharedEntries = 100_000

func (d *duel) step() error {
	count := 1
	if d.entries >= sharedEntries {
		count = min(parts, len(d.groups))
	}
	err := parallel.For(count, func(p int) error {
		clear(d.loads[p])
		for k := p; k < len(d.groups); k += count {
			g := &d.groups[k]
			for j, c := range g.columns {
				g.payoffs[j] = c.Dot(d.rows.x)
			}
			if err := g.step(g.payoffs, -d.length); err != nil {
				return err
			}
			for j, c := range g.columns {
				c.AddTo(d.loads[p], g.x[j])
			}
		}
		return nil
	})
	d.load, d.before = d.before, d.load
	copy(d.load, d.loads[0])
	for _, part := range d.loads[1:count] {
		floats.Add(d.load, part)
	}
	for i, load := range d.load {
		d.ahead[i] = max(0, 2*load-d.before[i])
	}
	return cmp.Or(err, d.rows.step(d.ahead, d.length))
}

func normalised(v []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), 1/floats.Sum(v), v)
}

// measure offers the points and their averages, and returns the replies to the rows' point.
func (d *duel) measure() [][]Column {
	now, mean := make([]Mixture, len(d.groups)), make([]Mixture, len(d.groups))
	for k, g := range d.groups {
		now[k], mean[k] = Mixture{g.columns, normalised(g.x)}, Mixture{g.columns, normalised(g.sum)}
	}
	d.Offer(now)
	d.Offer(mean)
	d.Price(normalised(d.rows.sum))
	return d.Price(normalised(d.rows.x))
}

// recenter answers a stall, in which the sides usually circle the optimum too widely to be damped.
// It goes to the middle of the circle, and shortens the steps.
func (d *duel) recenter() {
	d.length, d.caution = 0.75*d.length, d.caution/2
	copy(d.rows.x, normalised(d.rows.sum))
	for _, g := range d.groups {
		copy(g.x, normalised(g.sum))
	}
	d.addUp()
}

// forget begins the averages anew.
func (d *duel) forget() {
	clear(d.rows.sum)
	for _, g := range d.groups {
		clear(g.sum)
	}
}
