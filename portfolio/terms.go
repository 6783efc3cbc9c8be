package portfolio

import (
	"fmt"
)

// Terms are the settings that an [Entry] may have of its own. Each is as in [Settings].
type Terms struct {
	Fee       float64
	Rebalance Schedule
	Band      Band
	Delay     int
}

// Terms are those of an entry that has none of its own.
func (s Settings) Terms() Terms { return Terms{s.Fee, s.Rebalance, s.Band, s.Delay} }

// With returns the settings on other terms.
func (s Settings) With(t Terms) Settings {
	s.Fee, s.Rebalance, s.Band, s.Delay = t.Fee, t.Rebalance, t.Band, t.Delay
	return s
}

// Band lets a rebalance pass unless some weight is too far from its target. Then all go to
// their targets. A zero is no limit, and the zero Band lets no rebalance pass.
type Band struct {
	// Points is a distance as a share of wealth, and Relative as a share of the target.
	Points, Relative float64
}

// String describes the band: "5 points or 25%".
func (b Band) String() string {
	points, relative := fmt.Sprintf("%.4g points", 100*b.Points), fmt.Sprintf("%.4g%% of the target", 100*b.Relative)
	switch {
	case b.Relative == 0:
		return points
	case b.Points == 0:
		return relative
	}
	return points + " or " + relative
}

func (t Terms) check() error {
	switch {
	case !(t.Fee >= 0 && t.Fee < 1):
		return unsuitedIn("Fee", "the fee %v is not from 0 to below 1", t.Fee)
	case !(t.Band.Points >= 0 && t.Band.Relative >= 0):
		return unsuitedIn("Band", "the band of %v is not zero or more", t.Band)
	case t.Delay < 0:
		return unsuitedIn("Delay", "the delay %d is negative, which would trade on the future", t.Delay)
	}
	return nil
}

// terms returns the terms on which an entry trades, given the backtest's.
func (e Entry) terms(usual Terms) Terms {
	t := usual
	if e.Terms != nil {
		t = *e.Terms
	}
	t = e.modifiers().over(t)
	if !e.followsSignals() {
		t.Delay = 0
	}
	if e.Hindsight == BestFixed {
		t.Band = Band{}
	}
	return t
}

// followsSignals reports whether an entry's trades could come late. Those of one that is in
// hindsight, or is bought once, cannot.
func (e Entry) followsSignals() bool { return e.Hindsight == 0 && e.style() != Holds }
