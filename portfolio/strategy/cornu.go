package strategy

import "github.com/bsm-backtest/backtest/portfolio"

// cornUDefinition is CORN-U of Li, Hoi and Gopalkrishnan (2011): the [mix] of [corn] with
// each window from 1 up.
var cornUDefinition = definition{
	name: "corn-u", title: "blended correlation matching",
	summary: "Correlated spells, mixed over several windows", source: "Li et al. 2011",
	build: func(p *params) portfolio.Strategy {
		longest := p.integer("window", 5, bounds{1, 100}, "the longest window")
		rho := p.number("rho", 0.1, bounds{-1, 1}, "the least correlation that counts as similar")
		m := &mix{atOnce: true}
		for window := range longest {
			m.members = append(m.members, &corn{window: window + 1, rho: rho})
		}
		return m
	},
}
