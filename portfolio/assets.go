package portfolio

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// assetNamed finds the asset of a modifier. It cannot be cash, or one that a blend's own assets leave out.
func (s simulator) assetNamed(modifier, name string) (int, error) {
	names := s.market.Assets[:s.market.Priced()]
	i := s.market.AssetNamed(name)
	switch {
	case i < 0 || i >= len(names):
		return 0, unsuited(message.Under(modifier, message.Place{Parameter: modifier},
			fmt.Errorf("there is no asset %s; %s", text.Quote(name), text.Suggest(name, names))))
	case s.among != nil && !slices.Contains(s.among, i):
		return 0, unsuited(leftOutError(name))
	}
	return i, nil
}

func leftOutError(asset string) error {
	return message.Errorf("it holds %s, which %s leaves out; add it there", text.Quote(asset), message.Param("assets"))
}

// seenAssets lists the priced assets that an entry's strategy sees. It is nil for all of them.
func (s simulator) seenAssets(entry Entry, terms engine.Terms) (seen []int, _ error) {
	for _, name := range entry.modifiers().Assets {
		i, err := s.assetNamed("assets", name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(seen, i) {
			return nil, unsuitedf("assets: %s is named twice; keep one", text.Quote(name))
		}
		seen = append(seen, i)
	}
	switch {
	case seen != nil && entry.Hindsight != 0:
		return nil, unsuitedf("it is chosen in hindsight from the whole market, so it takes no %s; "+
			"to narrow the market, use %s", message.Param("assets"), setting("Assets"))
	case seen == nil && terms.HasSafe && entry.choosesAssets():
		return s.assetsBut(terms.Safe)
	case seen == nil:
		seen = s.among
	}
	for _, name := range kind.TraitsOf(entry.Strategy).Typed {
		i := s.market.AssetNamed(name)
		isPriced := i >= 0 && i < s.market.Priced()
		if _, isBlend := entry.Strategy.(blended); seen != nil && isPriced && !slices.Contains(seen, i) && !isBlend {
			return nil, unsuited(leftOutError(name))
		}
	}
	return seen, nil
}

// choosesAssets reports whether the entry's strategy has candidates, and is not told what to hold.
func (e Entry) choosesAssets() bool {
	switch e.Strategy.(type) {
	case constant, Scripted, blended:
		return false
	}
	return kind.TraitsOf(e.Strategy).Typed == nil
}

func (s simulator) assetsBut(safe int) (others []int, _ error) {
	for i := range s.market.Priced() {
		if i != safe && (s.among == nil || slices.Contains(s.among, i)) {
			others = append(others, i)
		}
	}
	if others == nil {
		return nil, unsuited(errors.New("its safe asset is the only one, so it has none to choose from; add another"))
	}
	return others, nil
}

// checkScriptAmong refuses a target that holds an asset which is not among some.
func (s simulator) checkScriptAmong(given *data.Targets, among []int) error {
	for k, row := range given.Rows {
		for i, weight := range row.Weights[:s.market.Priced()] {
			if among != nil && weight != 0 && !slices.Contains(among, i) {
				return unsuited(inTarget(row, k, leftOutError(s.market.Assets[i])))
			}
		}
	}
	return nil
}

// narrowed shows a strategy only some of the assets, and any cash.
type narrowed struct {
	strategy Strategy
	terms    engine.Terms
	// places has the market's index of each asset that the strategy sees, with cash.
	places []int
	target []float64
	period Period
}

// narrow is the strategy itself, if the terms leave it every asset.
func narrow(strategy Strategy, terms engine.Terms) Strategy {
	if terms.Among == nil {
		return strategy
	}
	return &narrowed{strategy: strategy, terms: terms}
}

// Traits ask for cash where the strategy can use it, and a safe asset stands for it.
func (n *narrowed) Traits() kind.Traits {
	traits := kind.TraitsOf(n.strategy)
	traits.HoldsCash = traits.HoldsCash || traits.CanUseCash && n.terms.HasSafe
	return traits
}

func (n *narrowed) Signed() bool { return IsSigned(n.strategy) }

func (n *narrowed) Start(x []float64, setup Setup) error {
	n.places = slices.Clone(n.terms.Among)
	if setup.Cash {
		n.places = append(n.places, len(x)-1)
	}
	own := setup
	own.Assets, own.Listed = pick(nil, setup.Assets, n.places), pick(nil, setup.Listed, n.places)
	own.hasSafe = n.terms.HasSafe
	if setup.Earlier != nil {
		own.Earlier = func(periods int) iter.Seq[Period] {
			return func(yield func(Period) bool) {
				setup.Earlier(periods)(func(p Period) bool { return yield(n.seen(p)) })
			}
		}
	}
	n.target = equalWeights(len(n.places))
	err := n.strategy.Start(n.target, own)
	n.widen(x)
	return err
}

// Update is never called, since a narrowed strategy is [Informed].
func (*narrowed) Update(_, _ []float64) {}

func (n *narrowed) Observe(x []float64, period Period) error {
	err := Observe(n.strategy, n.target, n.seen(period))
	n.widen(x)
	return err
}

// seen is a period of the strategy's own assets. It is valid until the next call.
func (n *narrowed) seen(p Period) Period {
	p.Relatives, p.Listed = pick(n.period.Relatives, p.Relatives, n.places), pick(n.period.Listed, p.Listed, n.places)
	fillUnlisted(p.ofFirst(len(n.terms.Among)), n.terms.Waits)
	n.period = p
	return p
}

// widen writes the strategy's target to x, which has every asset.
func (n *narrowed) widen(x []float64) {
	clear(x)
	for k, i := range n.places {
		x[i] = n.target[k]
	}
}

// pick overwrites dst with the values at some places.
func pick[T any](dst, values []T, places []int) []T {
	dst = dst[:0]
	for _, i := range places {
		dst = append(dst, values[i])
	}
	return dst
}

// fillUnlisted gives each asset that is not listed the mean relative of those that are. It gives the
// growth of cash if the asset's share waits, or if none is listed.
func fillUnlisted(p Period, waits bool) {
	sum, count := 0.0, 0
	for i, listed := range p.Listed {
		if listed {
			sum, count = sum+p.Relatives[i], count+1
		}
	}
	filling := p.CashGrowth
	if count > 0 && !waits {
		filling = sum / float64(count)
	}
	for i, listed := range p.Listed {
		if !listed {
			p.Relatives[i] = filling
		}
	}
}
