package portfolio

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/kind"
)

// Role is why a run is in a report.
type Role int

// The roles.
const (
	// OwnRole is that of a run that the user asked for.
	OwnRole Role = iota
	// DefaultRole is that of a run that the user did not name, such as one of a default list.
	DefaultRole
	// BenchmarkRole is that of a run that is there only for the others to be compared with. A run
	// of another role may be the benchmark too: see [Run].IsBenchmark.
	BenchmarkRole
	// HindsightRole is that of a run that saw the future, whoever asked for it.
	HindsightRole
)

// strategyKind lets a type embed its kind without exporting it.
type strategyKind = kind.Kind

// strategyTraits does the same for a run's traits.
type strategyTraits = kind.Declared

var hindsightKinds = map[Hindsight]kind.Kind{BCRP: kind.BCRP, BestStock: kind.BestStock, BestFixed: kind.BestFixed}

// role is that of the entry's run.
func (e Entry) role() Role {
	if e.Hindsight != 0 {
		return HindsightRole
	}
	return e.Role
}

// kind is that of the entry's run.
func (e Entry) kind() kind.Kind {
	switch {
	case !e.isPlain():
		return kind.Other
	case e.Hindsight != 0:
		return hindsightKinds[e.Hindsight]
	}
	return kind.Of(e.Strategy)
}

// traits are those of the entry's run.
func (e Entry) traits() kind.Traits {
	traits := kind.TraitsOf(e.Strategy)
	_, isScripted := e.Strategy.(Scripted)
	isTold := traits.Typed != nil || slices.Contains([]kind.Kind{kind.EqualWeights, kind.BuyAndHold}, kind.Of(e.Strategy))
	followsRule := StyleOf(e.Strategy) == Picks
	traits.Learns = e.Hindsight == 0 && !isScripted && !isTold && !followsRule
	_, isBlend := e.Strategy.(blended)
	m := e.modifiers()
	traits.IsFixed = traits.Typed != nil && !traits.Ages && !isBlend && m.Volatility == 0 && m.Safe == ""
	if m.Assets != nil {
		traits.Among = append(slices.Clip(m.Assets), m.Safe)
	}
	return traits
}
