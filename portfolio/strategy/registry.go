// Package strategy holds the strategies of online portfolio selection and the allocations
// of practitioners, and finds them by name. Each is in a file of its own, whose doc comment gives its rule and source.
//
// In those rules c is a finished period's price relatives, x the strategy's own target
// for it, g = c/⟨c, x⟩, and Π the Euclidean projection onto the simplex. All start at
// equal weights, apart from crp.
//
// To add a strategy of your own, implement [portfolio.Strategy], or see [Weights] and [Program].
package strategy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Info describes a strategy.
type Info struct {
	Name string
	// Title is the plain name for sentences and legends, as in "buy and hold". It is in lower case,
	// apart from proper names. It does not tell settings apart, and bcrp and best-fixed share theirs.
	Title   string
	Summary string
	Source  string
	Params  []Param
	// Hindsight is set for a benchmark that sees the future.
	Hindsight bool
	// NeedsCash is never set: a backtest gives cash to each strategy that needs it.
	NeedsCash bool
	messages
}

// Param is one parameter of a strategy.
type Param struct {
	Name string
	// Default is empty for a parameter that must be given.
	Default string
	Meaning string
}

// definition is a strategy in the registry. Its build function declares the
// parameters by reading them.
type definition struct {
	name, title     string
	summary, source string
	build           func(p *params) portfolio.Strategy
	hindsight       portfolio.Hindsight
}

func registry() []definition {
	return []definition{
		bsmDefinition, bsmAdaptiveDefinition, lbftrlDefinition,
		ucrpDefinition, crpDefinition, bahDefinition,
		ftlDefinition, upDefinition, egDefinition, softBayesDefinition, onsDefinition, spDefinition,
		pamrDefinition, wmamrDefinition, olmarDefinition, olmar2Definition, rmrDefinition, cwmrDefinition,
		anticorDefinition, cornDefinition, cornUDefinition, bnnDefinition, bnnUDefinition, tcoDefinition,
		pptDefinition, aictrDefinition, rprtDefinition, sspoDefinition,
		invVolDefinition, minVarDefinition, maxSharpeDefinition, riskParityDefinition, hrpDefinition, momentumDefinition, trendDefinition,
		mixDefinition(), weightsDefinition, execDefinition,
		{name: "best-stock", title: "the best single asset", summary: "The asset that ends highest", source: "Cover 1991", hindsight: portfolio.BestStock},
		{name: "bcrp", title: "the best fixed portfolio", summary: "The best constant-rebalanced portfolio", source: "Cover 1991", hindsight: portfolio.BCRP},
		{name: portfolio.BestFixedName, title: "the best fixed portfolio", summary: "The best fixed weights on the run's own schedule, fee and limits", hindsight: portfolio.BestFixed},
	}
}

// List describes every strategy, the benchmarks in hindsight last.
func List() []Info {
	var list []Info
	for _, d := range registry() {
		var p params
		if d.build != nil {
			d.build(&p)
		}
		info := Info{
			Name: d.name, Title: d.title, Summary: d.summary, Source: d.source,
			Params: p.declared, Hindsight: d.hindsight != 0,
		}
		list = append(list, info)
	}
	return list
}

// All names the strategies that run without being given a parameter. It leaves out
// best-fixed, which on the paper's terms is bcrp, and on some others is not defined.
func All() []string {
	var names []string
	for _, info := range List() {
		needsParameter := slices.ContainsFunc(info.Params, func(p Param) bool { return p.Default == "" })
		if !needsParameter && info.Name != portfolio.BestFixedName {
			names = append(names, info.Name)
		}
	}
	return names
}

// Parse makes a strategy from its name and parameters, as in "olmar:window=5,epsilon=10".
// The entry's name is spec as given, and its title has any parameters in brackets.
//
// Any strategy takes the parameter leverage, as in "ucrp:leverage=1.5".
func Parse(spec string) (portfolio.Entry, error) {
	whole, wholeErr := parseUnlevered(spec)
	if _, isCRP := whole.Strategy.(*crp); isCRP {
		return whole, nil // if it names a leverage, that is an asset
	}
	rest, leverage, err := value.CutLeverage(leverageLast(spec))
	if err != nil {
		return portfolio.Entry{}, err
	}
	if leverage == 0 {
		return whole, wholeErr
	}
	entry, err := parseUnlevered(rest)
	if err != nil {
		return portfolio.Entry{}, err
	}
	entry = Levered(entry, leverage)
	entry.Name = spec
	return entry, nil
}

func parseUnlevered(spec string) (portfolio.Entry, error) {
	name, arguments, _ := strings.Cut(spec, ":")
	name = strings.TrimSpace(name)
	var names []string
	for _, d := range registry() {
		names = append(names, d.name)
		if !strings.EqualFold(d.name, name) {
			continue
		}
		entry, p := portfolio.Entry{Name: spec, Hindsight: d.hindsight}, params{raw: arguments}
		if d.build != nil {
			entry.Strategy = d.build(&p)
		}
		if err := p.finish(); err != nil {
			return portfolio.Entry{}, message.InRow(0, d.name, err)
		}
		entry.Title = d.titleOf(entry.Strategy, arguments)
		return entry, nil
	}
	advice := "the strategies are " + strings.Join(names, ", ")
	if nearest, ok := text.Nearest(name, names); ok {
		advice = "did you mean " + text.Quote(nearest) + "? T" + advice[1:]
	}
	return portfolio.Entry{}, fmt.Errorf("there is no strategy %s; %s", text.Quote(name), advice)
}

// titled is a strategy whose title says more than its definition's.
type titled interface{ title() string }

func (d definition) titleOf(strategy portfolio.Strategy, arguments string) string {
	if own, ok := strategy.(titled); ok {
		return own.title()
	}
	if strings.TrimSpace(arguments) == "" {
		return d.title
	}
	return d.title + " (" + strings.TrimSpace(arguments) + ")"
}
