package strategy

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

const defaultMembers = "bsm+olmar"

// mixDefinition is a function because it leads back to the registry.
func mixDefinition() definition {
	return definition{name: "mix", title: "a mix of strategies", summary: "Follow whichever of several strategies has made most", build: parseMix}
}

// mix is the mean of its K members' targets, weighted by what those would have made if
// bought every period without fees. On those terms its wealth is the mean of theirs, so it
// trails the best of them by at most ln K, and keeps any member's guarantee at that price.
type mix struct {
	members []portfolio.Strategy
	pool    pool
	// targets are those of the pool, each cut to the assets that its member sees.
	targets [][]float64
	// atOnce is set if the members are slow enough to be worth all cores.
	atOnce bool
}

// parseMix reads "of=bsm+olmar:window=3,epsilon=5".
func parseMix(p *params) portfolio.Strategy {
	raw := p.all(Param{Name: "of", Default: defaultMembers, Meaning: "the members, joined by +; each may have parameters"})
	key, list, _ := strings.Cut(raw, "=")
	if raw == "" {
		list = defaultMembers
	} else if strings.TrimSpace(key) != "of" {
		p.failf("there is no parameter %s; write mix:of=%s", text.Quote(key), defaultMembers)
		return nil
	}
	var specs []string
	for piece := range strings.SplitSeq(list, "+") {
		if len(specs) > 0 && piece != "" && unicode.IsDigit(rune(piece[0])) {
			specs[len(specs)-1] += "+" + piece // as in 1e+3
		} else {
			specs = append(specs, piece)
		}
	}
	m := &mix{}
	for _, spec := range specs {
		member, err := Parser{Own: p.parser.Own, Assets: p.parser.Assets}.Parse(spec)
		if err != nil {
			p.failf("%w", err)
		} else if member.Hindsight != 0 {
			p.failf("%s sees the future, so it cannot be a member", spec)
		} else if _, scripted := member.Strategy.(portfolio.Scripted); scripted {
			p.failf("%s has dates of its own, so it cannot be a member", spec)
		} else if member.Leverage != 0 {
			p.failf("a member cannot have its own leverage; put leverage= last, for the whole mix")
		} else if member.Modifiers != nil || member.Name != spec {
			p.failf("a member cannot have modifiers of its own; put them last, after a comma, for the whole mix")
		} else if _, isBlend := member.Strategy.(*blend); isBlend || kind.TraitsOf(member.Strategy).Ages {
			p.failf("%s cannot be a member; give it a name, and hold a fixed share of it with blend", spec)
		} else if fixed, ok := member.Strategy.(*crp); ok && floats.Min(fixed.weights) < 0 {
			p.failf("%s borrows or sells short, so it cannot be a member", spec)
		}
		m.members = append(m.members, member.Strategy)
	}
	return m
}

func (m *mix) Start(x []float64, setup portfolio.Setup) error {
	m.pool, m.targets = newPool(len(m.members), len(x)), nil
	for k, member := range m.members {
		own, target := setup.For(member), m.pool.targets[k]
		if own.Cash != setup.Cash {
			clear(target)
			target = target[:copy(target, equalWeights(len(x)-1))]
		}
		m.targets = append(m.targets, target)
		if err := member.Start(target, own); err != nil {
			return err
		}
		if floats.Sum(m.pool.targets[k]) < 1-float.RoundingInSums {
			return unsuitedf("a member holds cash, which in a mix needs %s", cashSetting)
		}
	}
	m.pool.mean(x)
	return nil
}

// Update is never called by a backtest, since a mix is [portfolio.Informed].
func (m *mix) Update(x, c []float64) { _ = m.Observe(x, plainPeriod(c)) }

func (m *mix) Observe(x []float64, period portfolio.Period) (err error) {
	m.pool.earn(period.Relatives)
	observe := func(k int) error { return portfolio.Observe(m.members[k], m.targets[k], period) }
	if m.atOnce {
		err = parallel.For(len(m.members), observe)
	} else {
		for k := range m.members {
			err = cmp.Or(err, observe(k))
		}
	}
	m.pool.mean(x)
	return err
}

// Style is Chooses if any member's is, else Picks if any member's is, and else Names.
func (m *mix) Style() portfolio.Style {
	for _, style := range []portfolio.Style{portfolio.Chooses, portfolio.Picks} {
		if slices.ContainsFunc(m.members, func(s portfolio.Strategy) bool { return portfolio.StyleOf(s) == style }) {
			return style
		}
	}
	return portfolio.Names
}

// Traits has the needs of any member.
func (m *mix) Traits() (all kind.Traits) {
	for _, member := range m.members {
		own := kind.TraitsOf(member)
		all.HoldsCash, all.ReadsFee = all.HoldsCash || own.HoldsCash, all.ReadsFee || own.ReadsFee
		all.CanUseCash = all.CanUseCash || own.CanUseCash
	}
	return all
}

// Window is the longest of the members', with the warnings of all.
func (m *mix) Window() (longest portfolio.Window) {
	for _, member := range m.members {
		if windowed, ok := member.(portfolio.Windowed); ok {
			w := windowed.Window()
			longest.Length, longest.Filling = max(longest.Length, w.Length), max(longest.Filling, w.Filling)
			message.Add(&longest, &longest.Warnings, message.ListOf(&w, w.Warnings)...)
		}
	}
	return longest
}

// TheoremBound is a member's bound plus ln K.
func (m *mix) TheoremBound(periods, assets int) float64 {
	bound := math.NaN()
	for _, member := range m.members {
		if g, ok := member.(portfolio.Guaranteed); ok {
			if b := g.TheoremBound(periods, assets); b < bound || math.IsNaN(bound) {
				bound = b
			}
		}
	}
	return bound + math.Log(float64(len(m.members)))
}
