package strategy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

var crpDefinition = definition{
	name: "crp", title: "fixed weights",
	summary: "Rebalance to given weights, as in crp:A=0.6,B=0.4",
	build:   parseCRP,
}

// crp is a constant-rebalanced portfolio: x is the given weights throughout, and zero
// for the assets not named. A negative weight is a short sale, or in cash a debt. It may name
// cash in a market that has no asset for it.
type crp struct {
	assets  []string
	weights []float64
	// levered is set if the entry multiplies the weights.
	levered bool
}

// Asset holds one asset alone, under the asset's name.
func Asset(name string) portfolio.Entry {
	return portfolio.Entry{Name: name, Strategy: &crp{assets: []string{name}, weights: []float64{1}}}
}

func parseCRP(p *params) portfolio.Strategy {
	const form = "write crp:A=0.6,B=0.4 or crp:A=60%,B=40%"
	arguments := p.all(Param{Name: "ASSET", Meaning: "the asset's weight, or cash's; those without one share the rest"})
	c := &crp{}
	shares, err := splitShares(arguments, p.parser.knownAssets())
	if err == nil {
		c.assets, c.weights, err = weightsOf(shares)
	}
	if err != nil {
		p.failf("%w; %s", err, form)
	} else if sum := floats.Sum(c.weights); !(math.Abs(sum-1) <= float.RoundingInSums) {
		p.failf("the weights sum to %.6g, not 1; %s", sum, c.advice(sum, form))
	}
	return c
}

func (c *crp) Start(x []float64, setup portfolio.Setup) error {
	clear(x)
	cash := 0.0
	for k, name := range c.assets {
		i := setup.AssetNamed(name)
		if i < 0 && isCash(name) {
			cash += c.weights[k]
			continue
		}
		if i < 0 {
			return unsuitedf("there is no asset %s; %s", text.Quote(name), text.Suggest(name, setup.Assets))
		}
		x[i] += c.weights[k]
	}
	floats.Scale(1/(floats.Sum(x)+cash), x)
	return nil
}

func (*crp) Update(_, _ []float64) {}

// Style is Holds for a single asset, which has nothing to be rebalanced against.
func (c *crp) Style() portfolio.Style {
	held := floats.Count(func(w float64) bool { return w != 0 }, c.weights)
	if held == 1 && !c.levered {
		return portfolio.Holds
	}
	return portfolio.Names
}

func (c *crp) Traits() kind.Traits { return kind.Traits{Typed: c.assets} }

// title is "60% A and 40% B", or for many assets only their number.
func (c *crp) title() string {
	return cmp.Or(describeShares(c.assets, c.weights), "fixed weights in "+text.Count(len(c.assets), "asset"))
}

// Signed implements [portfolio.Signed]. Weights that were typed need no permission.
func (c *crp) Signed() bool {
	return slices.ContainsFunc(c.assets, isCash) || slices.ContainsFunc(c.weights, func(w float64) bool { return w < 0 })
}

func isCash(name string) bool { return strings.EqualFold(name, "cash") }

// advice says what would work in place of weights that have another sum than 1.
func (c *crp) advice(sum float64, form string) string {
	rest := fmt.Sprintf("cash=%.6g%%", 100*(1-sum))
	switch {
	case !(math.Abs(sum) < 20):
		return form
	case slices.ContainsFunc(c.assets, isCash):
		return fmt.Sprintf("change the weight of cash by %+.6g%%", 100*(1-sum))
	case sum > 1:
		return "to borrow the rest, add " + rest + "; or " + form
	}
	return "to keep the rest in cash, add " + rest + "; or " + form
}
