package strategy

import (
	"cmp"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Definition is a strategy of your own, which a [Parser] finds by name as it does a built-in one.
type Definition struct {
	// Name is what is typed for it. It wins over a built-in strategy of the same name.
	Name string
	// Title and Summary are as in [Info]. The Title is the Name, if it is empty.
	Title, Summary string
	// New makes the strategy for one run. It declares each parameter by reading it, so it must read
	// them all every time. It is called from several goroutines.
	New func(p *Params) (portfolio.Strategy, error)
}

// Params are what was typed after the name of a [Definition], as in "mine:window=5". Their names are in
// lower case, and win over those of [Modifiers]. A value that is not valid reads as the default, and the
// [Parser] then returns the error.
type Params struct{ params }

// Number reads a parameter from low to high. It may be written in percent.
func (p *Params) Number(name string, fallback, low, high float64, meaning string) float64 {
	return p.number(name, fallback, bounds{low, high}, meaning)
}

// Integer reads a whole number from low to high.
func (p *Params) Integer(name string, fallback, low, high int, meaning string) int {
	return p.integer(name, fallback, bounds{float64(low), float64(high)}, meaning)
}

// Text reads a parameter as it was written.
func (p *Params) Text(name, fallback, meaning string) string {
	written, _ := p.text(name, fallback, meaning)
	return written
}

// registered is the definition as the registry has them.
func (d Definition) registered() definition {
	build := func(p *params) portfolio.Strategy {
		if d.New == nil {
			p.failf("its Definition has no function New")
			return nil
		}
		own := Params{*p}
		strategy, err := d.New(&own)
		if *p = own.params; err != nil {
			p.failf("%w", err)
		}
		return strategy
	}
	return definition{name: d.Name, title: cmp.Or(d.Title, d.Name), summary: d.Summary, build: build, isOwn: true}
}
