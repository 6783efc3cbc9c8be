package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Optimum is the one optimum that people are shown: the best fixed weights on the run's
// own terms, or where those are the paper's or have no optimum, the paper's.
type Optimum struct {
	portfolio.Optimum
	// Net is set if it is on terms other than the paper's.
	Net bool
	// Sentence says what it made, and what is proved on which terms.
	Sentence string
	// Aside is a sentence on the optimum that is not shown, or empty.
	Aside string
}

// idealOptimum is the one on the paper's terms. They are spelt out, unless they are the run's own.
func idealOptimum(m *data.Market, o portfolio.Optimum, onOwnTerms bool) Optimum {
	terms := ", when rebalanced every period without fees"
	if HasAbsent(m) {
		terms += " among the listed assets"
	} else if onOwnTerms {
		terms = " on these terms"
	}
	proof := describeProof(o, terms)
	if len(m.Halts) > 0 {
		proof = "It trades halted assets at their last prices, which nobody could do. So it and the regrets are only a guide."
	}
	return Optimum{Optimum: o, Sentence: describeOptimum(m, o, "The") + " " + proof}
}

func (h Head) newOptimum() Optimum {
	b, m := h.Backtest, h.Market
	if !b.Net() {
		y := idealOptimum(m, b.Optimum, h.Settings.Terms() == portfolio.Terms{})
		if b.BestFixed == nil {
			y.Aside = h.naming.Text(spreadHint)
		}
		return y
	}
	o := b.BestFixed.Optimum
	proof := describeProof(o, ", when "+h.ownTerms())
	if math.IsNaN(o.Gap) {
		proof = "That is not proved, because an asset is halted on a day of rebalancing. Other fixed weights may end higher."
	}
	return Optimum{Optimum: o, Net: true, Sentence: describeOptimum(m, o, "On these terms, the") + " " + proof + h.describeFall(), Aside: h.describeIdeal()}
}

// HasAbsent reports whether some asset is not listed throughout.
func HasAbsent(m *data.Market) bool {
	return slices.ContainsFunc(m.Listings, func(l data.Listing) bool { return l.From > 0 || l.To < m.Periods() })
}

func waitsInCash(m *data.Market) bool { return HasAbsent(m) && m.Missing != data.Spread }

func describeOptimum(m *data.Market, o portfolio.Optimum, opening string) string {
	found := ""
	if !o.Converged || math.IsNaN(o.Gap) {
		found = " that was found"
	}
	return fmt.Sprintf("%s best fixed portfolio%s turned 1 into %s, with %s.", opening, found, Wealth(o.LogWealth),
		text.Count(len(visible(Held(m, o.Weights))), "asset"))
}

// ownTerms are those on which the best fixed weights are proved.
func (h Head) ownTerms() string {
	terms := fmt.Sprintf("%s without fees", rebalanced(h.Settings.Rebalance))
	if h.Settings.Fee > 0 {
		terms = fmt.Sprintf("%s at a fee of %s", rebalanced(h.Settings.Rebalance), Fee(h.Settings.Fee))
	}
	with := h.limitsInWords()
	if waitsInCash(h.Market) {
		with = append(with, "an unlisted asset's share in cash")
	}
	if len(with) > 0 {
		terms += ", with " + text.And(with)
	}
	return terms
}

// limitsInWords lists the limits on the best fixed portfolio.
func (h Head) limitsInWords() []string {
	with := h.leverageTerms()
	if limit := h.Settings.Limits.MaxWeight; limit > 0 {
		with = append(with, fmt.Sprintf("at most %.4g%% in an asset", 100*limit))
	}
	with = append(with, GroupLimits(h.Settings.Limits)...)
	if limit := h.Settings.Limits.MaxVolatility; limit > 0 {
		with = append(with, fmt.Sprintf("a volatility of at most %.4g%%", 100*limit))
	}
	return with
}

// describeProof says what an optimum's gap proves.
func describeProof(o portfolio.Optimum, terms string) string {
	var margin string
	switch {
	case !float.Finite(o.Gap):
		return "Other fixed weights may end higher."
	case o.Gap <= 1e-9:
		margin = "one part in a billion higher"
	case o.Gap <= 1e-6:
		margin = "one part in a million higher"
	case o.Gap < math.Ln2:
		margin = roundedUp(100*math.Expm1(o.Gap)) + "% higher"
	default:
		margin = Wealth(o.Gap+0.005) + " times as high"
	}
	return fmt.Sprintf("It is proved that no fixed weights end more than %s%s.", margin, terms)
}

// Gap writes what is proved of an optimum, in log wealth.
func Gap(gap float64) string {
	switch {
	case gap == 0:
		return "0"
	case gap < 0.1:
		return exponential(gap, 1)
	}
	return Fixed(gap, 2)
}

// roundedUp writes two digits that are no less than v, so that a bound stays true.
func roundedUp(v float64) string {
	decimals := max(0, 1-int(math.Floor(math.Log10(v))))
	return Fixed(math.Ceil(v*math.Pow10(decimals))/math.Pow10(decimals), decimals)
}

// describeIdeal says what the run's terms cost, against the paper's.
func (h Head) describeIdeal() string {
	b := h.Backtest
	var causes []string
	for _, c := range []struct {
		applies bool
		name    string
	}{
		{h.Settings.Fee > 0, "the fees"}, {b.Scheduled, rebalancing(h.Settings.Rebalance)},
		{h.limitsWeightOrVolatility(), "the limits"},
		{h.leverageTerms() != nil, "the leverage allowed"},
		{waitsInCash(b.Market), "the waits in cash"}, {len(b.Market.Halts) > 0, "the halts"},
	} {
		if c.applies {
			causes = append(causes, c.name)
		}
	}
	how := "without fees or limits"
	if h.leverageTerms() != nil {
		how = "fully invested and without fees"
	}
	if waitsInCash(h.Market) {
		how += " and among the listed assets"
	}
	if len(b.Market.Halts) > 0 {
		how += ", even in a halt"
	}
	change := math.Expm1(b.BestFixed.LogWealth - b.Optimum.LogWealth)
	effect := Percent(-change, 1) + " less"
	switch {
	case math.Abs(change) < 0.0005:
		effect = "about the same"
	case change >= 1:
		effect = Wealth(math.Log1p(change)) + " times as much"
	case change > 0:
		effect = Percent(change, 1) + " more"
	}
	return fmt.Sprintf("For comparison, the best fixed portfolio rebalanced every period, %s, made %s. With %s, the best made %s.",
		how, Wealth(b.Optimum.LogWealth), text.And(causes), effect)
}

// Regret is a run's regret against this optimum, and the bound on that.
func (o Optimum) Regret(r *portfolio.Run) (regret, bound float64) {
	if o.Net {
		return r.NetRegret, r.NetRegretBound
	}
	return r.Regret, r.RegretBound
}

// Holding is an asset's weight.
type Holding struct {
	Asset  string
	Weight float64
}

// Held lists the assets that are held, long or short, the largest weight first.
func Held(m *data.Market, weights []float64) (list []Holding) {
	for i, weight := range weights {
		if weight != 0 {
			list = append(list, Holding{m.Assets[i], weight})
		}
	}
	slices.SortStableFunc(list, func(a, b Holding) int { return cmp.Compare(b.Weight, a.Weight) })
	return list
}

// visible leaves out the weights that print as 0.00%, unless all do.
func visible(list []Holding) []Holding {
	isTiny := func(h Holding) bool { return math.Abs(h.Weight) < 0.00005 }
	if kept := slices.DeleteFunc(slices.Clone(list), isTiny); len(kept) > 0 {
		return kept
	}
	return list
}

// WeightTable shows that many of the largest weights, and the sum of the others.
func WeightTable(m *data.Market, weights []float64, most int) Table {
	t, rest := NewTable("asset", "weight"), 0.0
	list := visible(Held(m, weights))
	if len(list) == most+1 {
		most++
	}
	slices.SortStableFunc(list, func(a, b Holding) int { return cmp.Compare(math.Abs(b.Weight), math.Abs(a.Weight)) })
	for i, h := range list {
		if i < most {
			t.Add(Word(h.Asset), Share(h.Weight, 2))
		} else {
			rest += h.Weight
		}
	}
	if len(list) > most {
		t.Add(Word(text.Count(len(list)-most, "other")), Share(rest, 2))
	}
	return t
}

func (h Head) limitsWeightOrVolatility() bool {
	return h.Settings.Limits.MaxWeight+h.Settings.Limits.MaxVolatility > 0 || h.Settings.Limits.Groups != nil
}
