// Package strategy holds the strategies of online portfolio selection and the allocations
// of practitioners, and finds them by name. Each is in a file of its own, whose doc comment gives its rule and source.
//
// In those rules c is a finished period's price relatives, x the strategy's own target
// for it, g = c/⟨c, x⟩, and Π the Euclidean projection onto the simplex. All start at
// equal weights, apart from crp.
//
// To add a strategy of your own, implement [portfolio.Strategy], or see [Weights] and [Program]. A
// [Definition] gives it a name and parameters.
package strategy

import (
	"slices"
	"strings"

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
	// isOwn is set for a [Definition].
	isOwn bool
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
		mixDefinition(), blendDefinition(), glideDefinition, weightsDefinition, accountDefinition, execDefinition,
		{name: "best-stock", title: "the best single asset", summary: "The asset that ends highest", source: "Cover 1991", hindsight: portfolio.BestStock},
		{name: "bcrp", title: "the best fixed portfolio", summary: "The best constant-rebalanced portfolio", source: "Cover 1991", hindsight: portfolio.BCRP},
		{name: portfolio.BestFixedName, title: "the best fixed portfolio", summary: "The best fixed weights on the run's own schedule, fee and limits", hindsight: portfolio.BestFixed},
	}
}

// List describes every strategy, the benchmarks in hindsight last.
func List() []Info { return Parser{}.List() }

// List is the function [List], with the parser's own strategies first.
func (p Parser) List() (list []Info) {
	for _, d := range p.definitions() {
		list = append(list, d.info())
	}
	return list
}

func (d definition) info() Info {
	var p params
	if d.build != nil {
		d.build(&p)
	}
	return Info{
		Name: d.name, Title: d.title, Summary: d.summary, Source: d.source,
		Params: p.declared, Hindsight: d.hindsight != 0,
	}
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
