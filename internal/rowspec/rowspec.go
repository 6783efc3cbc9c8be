// Package rowspec takes apart what is typed for a row: a strategy, its own arguments, and the modifiers
// that any strategy takes. It knows the syntax, and not what the values mean.
package rowspec

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Modifier describes one that any strategy takes.
type Modifier struct {
	Name, Meaning string
	// IsText is set if a sweep takes its value as it is, with any ".." and "/".
	IsText bool
}

// Modifiers lists them all.
var Modifiers = []Modifier{
	{Name: "name", Meaning: "the row's name", IsText: true},
	{Name: "assets", Meaning: "the only assets that it sees and holds, joined by +", IsText: true},
	{Name: "safe", Meaning: "the asset that it holds in place of cash", IsText: true},
	{Name: "vol", Meaning: "the yearly volatility that it aims at, such as 10%"},
	{Name: "vol-window", Meaning: "the periods over which that is measured, or years or months: 1y, 3m"},
	{Name: "leverage", Meaning: "what its weights are multiplied by; with a volatility to aim at, the most"},
	{Name: "charge", Meaning: "a yearly charge on the whole row, such as 1%"},
	{Name: "fee", Meaning: "its own fee on each trade"},
	{Name: "rebalance", Meaning: "its own schedule"},
	{Name: "band", Meaning: "its own band"},
	{Name: "delay", Meaning: "its own delay, in periods"},
}

// Find returns the modifier of a name in lower case.
func Find(name string) (_ Modifier, found bool) {
	at := slices.IndexFunc(Modifiers, func(m Modifier) bool { return m.Name == name })
	if at < 0 {
		return Modifier{}, false
	}
	return Modifiers[at], true
}

// IsModifier reports whether a name in lower case is that of one.
func IsModifier(name string) bool {
	_, found := Find(name)
	return found
}

// Pair is a key and its value.
type Pair struct{ Key, Value string }

func (p Pair) String() string { return p.Key + "=" + p.Value }

// pairOf reads "key=value". The key is empty if there is no equals sign.
func pairOf(piece string) Pair {
	key, value, found := strings.Cut(piece, "=")
	if !found {
		return Pair{}
	}
	return Pair{strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)}
}

// Spec is a row, taken apart.
type Spec struct {
	// Strategy is what comes before the colon, and Arguments is the strategy's own part of the rest.
	Strategy, Arguments string
	// Parameters are those of a program, whose command names each in braces.
	Parameters []Pair
	Modifiers  []Pair
}

// Is reports whether the strategy has a name.
func (s Spec) Is(name string) bool { return strings.EqualFold(s.Strategy, name) }

// Modifier returns the value of one.
func (s Spec) Modifier(name string) (value string, given bool) {
	at := slices.IndexFunc(s.Modifiers, func(p Pair) bool { return p.Key == name })
	if at < 0 {
		return "", false
	}
	return s.Modifiers[at].Value, true
}

// typedMember finds fixed weights among the members of a mix.
var typedMember = regexp.MustCompile(`(?i)\bcrp\s*:`)

// HasWeights reports whether the arguments give weights to names, which may be those of modifiers.
func (s Spec) HasWeights() bool {
	hasTypedMember := s.Is("mix") && typedMember.MatchString(s.Arguments)
	return s.Is("crp") || s.Is("glide") || s.Is("blend") || hasTypedMember
}

// Head cuts a row at its colon, and leaves any modifiers among the arguments.
func Head(written string) Spec {
	name, arguments, _ := strings.Cut(written, ":")
	return Spec{Strategy: strings.TrimSpace(name), Arguments: arguments}
}

// Split takes a row apart. IsOwn says whether a pair that looks like a modifier is the strategy's own,
// as the weight of an asset called vol is. If it is nil, those are that complete some weights.
func Split(written string, isOwn func(Pair) bool) (Spec, error) {
	s := Head(written)
	var err error
	if s.Is("exec") {
		s.splitProgram()
	} else {
		err = s.splitArguments(isOwn)
	}
	s.cutLastLeverage()
	all := slices.Concat(s.Parameters, s.Modifiers)
	for k, p := range all {
		if slices.ContainsFunc(all[:k], func(earlier Pair) bool { return earlier.Key == p.Key }) {
			return s, fmt.Errorf("%s is given twice; keep one", p.Key)
		}
	}
	return s, err
}

func (s *Spec) splitArguments(isOwn func(Pair) bool) error {
	pieces, weights := Pieces(s.Arguments), 0
	if isOwn == nil && s.HasWeights() {
		weights = completeWeights(pieces)
	}
	var own []string
	last := ""
	for k := 0; k < len(pieces); k++ {
		p := pairOf(pieces[k])
		isBare := p.Key == "" && strings.TrimSpace(pieces[k]) != ""
		switch {
		case isBare && last == "name":
			return fmt.Errorf("a name cannot have a comma here, as it has before %s; leave it out",
				text.Quote(pieces[k]))
		case isBare && last == "assets":
			return fmt.Errorf("join the assets with +, as in assets=SPY+VEA, and not with the comma before %s",
				text.Quote(pieces[k]))
		case k < weights || !IsModifier(p.Key) || isOwn != nil && isOwn(p):
			own, last = append(own, pieces[k]), ""
			continue
		case p.Key == "band" && k+1 < len(pieces) && IsShare(pieces[k+1]):
			k++
			p.Value += "," + strings.TrimSpace(pieces[k])
		}
		s.Modifiers, last = append(s.Modifiers, p), p.Key
	}
	s.Arguments = strings.Join(own, ",")
	return nil
}

// Pieces cuts arguments at their commas.
func Pieces(arguments string) []string {
	if arguments == "" {
		return nil
	}
	return strings.Split(arguments, ",")
}

// IsShare reports whether something is a number, or in a sweep a range or a list of them.
func IsShare(written string) bool {
	first, _, _ := strings.Cut(written, "..")
	first, _, _ = strings.Cut(first, "/")
	_, err := text.ParseNumber(strings.TrimSpace(first))
	return err == nil
}

// completeWeights counts the most pieces, from the first, whose weights sum to 1 and do not end in a zero.
func completeWeights(pieces []string) (count int) {
	sum := 0.0
	for k, piece := range pieces {
		first, _, _ := strings.Cut(piece[strings.LastIndex(piece, "=")+1:], "..")
		weight, err := text.ParseNumber(strings.TrimSpace(first))
		if err != nil || weight == 0 {
			continue
		}
		if sum += weight; math.Abs(sum-1) <= float.RoundingInSums {
			count = k + 1
		}
	}
	return count
}

// cutLastLeverage takes a leverage off the very end of a mix or a command, whatever stands before it.
func (s *Spec) cutLastLeverage() {
	at := strings.LastIndexAny(s.Arguments, ":,")
	if at < 0 {
		return
	}
	followsMember := s.Is("mix") && s.Arguments[at] == ':' && !typedMember.MatchString(s.Arguments[max(0, at-4):])
	if !followsMember && !s.Is("exec") {
		return
	}
	if p := pairOf(s.Arguments[at+1:]); p.Key == "leverage" && !strings.ContainsAny(p.Value, `="' `) {
		s.Arguments, s.Modifiers = s.Arguments[:at], append(s.Modifiers, p)
	}
}
