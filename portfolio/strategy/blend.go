package strategy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// blendDefinition is a function because it leads back to the registry.
func blendDefinition() definition {
	return definition{
		name: "blend", title: "a blend",
		summary: "Fixed shares of other rows, as in blend:bah=50%,trend=50%", build: parseBlend,
	}
}

// blend holds fixed shares of other rows. Its target is that mix of the targets that they last set, each
// on its own schedule. That of a row which is bought once drifts. It trades on its own terms, and pays
// none of their fees or charges.
type blend struct {
	members []portfolio.Entry
	shares  []float64
	// areRows marks the members that are run on their own too.
	areRows []bool
}

func parseBlend(p *params) portfolio.Strategy {
	const form = "write blend:bah=50%,trend=50%"
	arguments := p.all(Param{Name: "ROW", Meaning: "the share of a row, a strategy or an asset; they sum to 1"})
	typed, err := splitShares(arguments, func(name string) bool {
		return p.parser.rowNamed(name) >= 0 || p.parser.isAsset(name)
	})
	var names []string
	b := &blend{}
	if err == nil {
		names, b.shares, err = weightsOf(typed)
	}
	switch sum := floats.Sum(b.shares); {
	case err != nil:
		p.failf("%w; %s", err, form)
	case !(math.Abs(sum-1) <= float.RoundingInSums):
		p.failf("the shares sum to %.6g, not 1; %s", sum, form)
	case floats.Min(b.shares) < 0:
		p.failf("a share cannot be negative; to borrow, add %s", message.Param("leverage"))
	}
	for _, name := range names {
		member, err := p.parser.member(name)
		if err != nil {
			p.failf("%w", err)
			break
		}
		at := p.parser.rowNamed(name)
		b.members, b.areRows = append(b.members, member), append(b.areRows, at >= 0 && p.parser.Rows[at].IsRun)
	}
	return b
}

// member makes a row anew, or else a strategy with its defaults, an asset, or cash.
func (p Parser) member(name string) (entry portfolio.Entry, err error) {
	_, isStrategy := p.find(name)
	switch at := p.rowNamed(name); {
	case at >= 0:
		entry, err = p.row(p.Rows[at])
	case isStrategy:
		entry, err = p.Parse(name)
	case isCash(name) || p.isAsset(name):
		entry = Asset(name)
	default:
		return entry, p.unknownMember(name)
	}
	if err == nil && entry.Hindsight != 0 {
		err = fmt.Errorf("%s sees the future, so it cannot be a member; type its weights with crp", name)
	}
	return entry, err
}

func (p Parser) row(row Row) (portfolio.Entry, error) {
	if first := slices.Index(p.blending, row.Name); first >= 0 {
		circle := append(slices.Clone(p.blending[first:]), row.Name)
		return portfolio.Entry{}, circleError{fmt.Errorf("the blends go in a circle: %s; take one out of the other",
			strings.Join(circle, " holds "))}
	}
	p.blending = append(slices.Clip(p.blending), row.Name)
	entry, err := p.Parse(row.Spec)
	if circle, ok := errors.AsType[circleError](err); ok {
		return entry, circle
	}
	entry.Name, entry.Terms = row.Name, row.Terms
	return entry, err
}

// circleError is told once, and not by each blend on the way.
type circleError struct{ error }

func (p Parser) unknownMember(name string) error {
	var choices []string
	for _, row := range p.Rows {
		if row.Name != row.Spec {
			choices = append(choices, row.Name)
		}
	}
	return fmt.Errorf("there is no row, strategy or asset %s; give a row that name with name=, or else %s",
		text.Quote(name), text.Suggest(name, append(choices, All()...)))
}

// Members lets a backtest run them.
func (b *blend) Members() ([]portfolio.Entry, []float64) { return b.members, b.shares }

// Start is only reached from inside another strategy: a backtest asks for the Members.
func (*blend) Start([]float64, portfolio.Setup) error {
	return errors.New("a blend's members have their own schedules, so it cannot be part of another strategy")
}

func (*blend) Update(_, _ []float64) {}

func (*blend) Style() portfolio.Style { return portfolio.Names }

// Traits are those of any member. Its weights count as typed if those of all are.
func (b *blend) Traits() (all kind.Traits) {
	areTyped := true
	for _, member := range b.members {
		own := kind.TraitsOf(member.Strategy)
		all.Ages, all.IsProgram = all.Ages || own.Ages, all.IsProgram || own.IsProgram
		all.ReadsFee = all.ReadsFee || own.ReadsFee
		all.Typed, areTyped = append(all.Typed, own.Typed...), areTyped && own.Typed != nil
	}
	if !areTyped {
		all.Typed = nil
	}
	return all
}

// Window has no length, since only a part of the blend waits for one. It warns of the members' windows,
// but for those that a row of its own tells of.
func (b *blend) Window() (all portfolio.Window) {
	for k, member := range b.members {
		windowed, ok := member.Strategy.(portfolio.Windowed)
		if !ok || b.areRows[k] {
			continue
		}
		w := windowed.Window()
		message.Add(&all, &all.Warnings, message.ListOf(&w, w.Warnings)...)
		if w.Filling > 0 {
			message.Add(&all, &all.Warnings, message.New("its member %s has equal weights for the first %s, "+
				"until its window is full", member.Name, text.Count(w.Filling, "period")))
		}
	}
	return all
}

func (b *blend) title() string {
	names := make([]string, len(b.members))
	for k, member := range b.members {
		names[k] = member.Name
	}
	if shares := describeShares(names, b.shares); shares != "" {
		return "a blend of " + shares
	}
	return "a blend of " + text.Count(len(names), "row")
}
