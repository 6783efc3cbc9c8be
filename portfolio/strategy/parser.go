package strategy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Parser makes strategies from what is typed for them. The zero value knows the built-in ones.
type Parser struct {
	// Own are strategies of the caller's.
	Own []Definition
	// Assets, if set, gives the market's. An asset's name is then a strategy that buys and holds it, and
	// in typed weights it wins over a modifier's name. It is called only where that matters.
	Assets func() []string
	// Rows are what a blend may name, besides strategies and assets.
	Rows []Row
	// Input has the options for reading a file of weights.
	Input data.Options
	// Program, if set, makes the strategy of an "exec:", as [Program] does. Without it, none is accepted.
	Program func(command []string) (portfolio.Entry, error)

	// blending names the rows whose members are being made, the outermost first.
	blending []string
}

// Row is a strategy that has a name.
type Row struct {
	Name, Spec string
	// Terms are as in [portfolio.Entry].
	Terms *portfolio.Terms
	// IsRun is set if it is run on its own too, so that a blend need not repeat its warnings.
	IsRun bool
}

// Parse makes a built-in strategy from its name, its parameters and any [Modifiers], as in
// "olmar:window=5,epsilon=10,leverage=1.5". Unless the modifier name is among them, the entry's name is
// spec as given, and its title has any parameters in brackets.
func Parse(spec string) (portfolio.Entry, error) { return Parser{}.Parse(spec) }

// Parse is the function [Parse], with all that the parser knows.
func (p Parser) Parse(spec string) (portfolio.Entry, error) {
	entry, modifiers, err := p.unmodified(spec)
	if err != nil {
		return portfolio.Entry{}, err
	}
	entry.Name = spec
	return p.modified(entry, modifiers)
}

func (p Parser) unmodified(spec string) (portfolio.Entry, []rowspec.Pair, error) {
	d, found := p.find(rowspec.Head(spec).Strategy)
	if !found {
		return p.asset(spec)
	}
	s, err := rowspec.Split(spec, p.ownPairs(d, rowspec.Head(spec)))
	if err != nil {
		return portfolio.Entry{}, nil, message.InRow(0, d.name, err)
	}
	if s.Is("exec") && !d.isOwn && p.Program != nil {
		command, err := s.Command()
		if err != nil {
			return portfolio.Entry{}, nil, err
		}
		entry, err := p.Program(command)
		return entry, s.Modifiers, err
	}
	entry, arguments := portfolio.Entry{Hindsight: d.hindsight}, params{raw: s.Arguments, parser: p}
	if d.build != nil {
		entry.Strategy = d.build(&arguments)
	}
	if err := arguments.finish(); err != nil {
		return portfolio.Entry{}, nil, message.InRow(0, d.name, err)
	}
	entry.Title = d.titleOf(entry.Strategy, s.Arguments)
	return entry, s.Modifiers, nil
}

// definitions has the caller's own first.
func (p Parser) definitions() (all []definition) {
	for _, d := range p.Own {
		all = append(all, d.registered())
	}
	for _, d := range registry() {
		if !slices.ContainsFunc(p.Own, func(own Definition) bool { return strings.EqualFold(own.Name, d.name) }) {
			all = append(all, d)
		}
	}
	return all
}

func (p Parser) find(name string) (_ definition, found bool) {
	all := p.definitions()
	at := slices.IndexFunc(all, func(d definition) bool { return strings.EqualFold(d.name, name) })
	if at < 0 {
		return definition{}, false
	}
	return all[at], true
}

// ownPairs tells which of the pairs that look like modifiers are a strategy's own. It is nil for typed
// weights in assets that are not known.
func (p Parser) ownPairs(d definition, s rowspec.Spec) func(rowspec.Pair) bool {
	switch {
	case d.isOwn:
		declared := d.info().Params
		return func(pair rowspec.Pair) bool {
			return slices.ContainsFunc(declared, func(own Param) bool { return own.Name == pair.Key })
		}
	case !s.HasWeights() || p.Assets == nil:
		return nil
	}
	return func(pair rowspec.Pair) bool {
		isRow := s.Is("blend") && p.rowNamed(pair.Key) >= 0
		return rowspec.IsShare(pair.Value) && (isRow || p.isAsset(pair.Key))
	}
}

func (p Parser) isAsset(name string) bool {
	return p.Assets != nil && text.Index(p.Assets(), name) >= 0
}

// rowNamed is the index of a row, or −1.
func (p Parser) rowNamed(name string) int {
	names := make([]string, len(p.Rows))
	for k, row := range p.Rows {
		names[k] = row.Name
	}
	return text.Index(names, name)
}

// asset reads an asset's name, which may have colons in it. Modifiers follow after one more.
func (p Parser) asset(spec string) (portfolio.Entry, []rowspec.Pair, error) {
	for end := len(spec); end > 0; end = strings.LastIndex(spec[:end], ":") {
		name := strings.TrimSpace(spec[:end])
		if !p.isAsset(name) {
			continue
		}
		s, err := rowspec.Split("asset"+spec[end:], nil)
		if err == nil {
			err = (&params{raw: s.Arguments}).finish()
		}
		if err != nil {
			return portfolio.Entry{}, nil, message.InRow(0, name, err)
		}
		entry := Asset(p.Assets()[text.Index(p.Assets(), name)])
		entry.Title = entry.Name
		return entry, s.Modifiers, nil
	}
	return portfolio.Entry{}, nil, p.unknown(rowspec.Head(spec).Strategy)
}

// unknown is the error for a name that is neither a strategy nor an asset.
func (p Parser) unknown(name string) error {
	var strategies, assets []string
	for _, d := range p.definitions() {
		strategies = append(strategies, d.name)
	}
	advice := "the strategies are " + strings.Join(strategies, ", ")
	if p.Assets != nil {
		assets = p.Assets()
	}
	if len(assets) > 0 {
		advice += ". An asset would do too: " + text.Few(assets)
	}
	if before, after, _ := strings.Cut(name, ","); strings.Contains(after, "=") {
		advice = "a colon comes before the first parameter, as in " + text.Quote(before+":"+after)
	} else if nearest, ok := text.Nearest(name, slices.Concat(strategies, assets)); ok {
		advice = "did you mean " + text.Quote(nearest) + "? T" + advice[1:]
	}
	return fmt.Errorf("there is no strategy %s; %s", text.Quote(name), advice)
}
