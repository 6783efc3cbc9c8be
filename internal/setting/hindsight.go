package setting

// Hindsight has the settings that limit the best fixed portfolio, and choose its solver.
var Hindsight = Group{
	Title: "The best fixed portfolio", Heading: "The best fixed portfolio",
	Commands: []Command{run, best, next, sweep, serve},
	Settings: []Setting{
		{
			Field: "MaxWeight", Key: "max-weight",
			Help:   "hold at most this `SHARE` in each asset but cash: 0.2 or 20%",
			Manual: "[A limit](best-fixed.md#limits) on `best-fixed`: `20%` in an asset", Default: "none",
			Page: Control{Section: "limits", Order: 1, Label: "Most in one asset", Kind: Percent, Example: "100"},
		},
		{
			Field: "MaxVolatility", Key: "max-vol",
			Help:   "keep its annual volatility to this `RATE`: 0.15 or 15%",
			Manual: "A limit on its volatility: `15%`", Default: "none",
			Page: Control{Section: "limits", Order: 2, Label: "Most volatility", Kind: Percent, Example: "none"},
		},
		{
			Field: "GroupLimits", Key: "limit",
			Help:    "hold an asset or a sum in a `RANGE`: SPY=20%..60%, IEF+TLT=30%.. or GLD=..10%",
			Manual:  "A range for an asset or a sum: `SPY=20%..60%`, `IEF+TLT=30%..` or `GLD=..10%`; repeatable",
			Default: "none",
			Page: Control{
				Section: "limits", Order: 3, Label: "Range of an asset or a group", Example: "e.g. A+B=20%..60%",
				Hint: "Join a group's assets with +. Either end may be left out, as in A=..10%.",
			},
		},
		{
			Field: "Tol", Key: "tol",
			Help:   "the `GAP` to prove, in log wealth (default 1e-6)",
			Manual: "The gap to prove, in log wealth", Default: "1e-6",
			Page: Control{Section: "solver", Order: 2, Label: "Gap to prove", Example: "1e-6"},
		},
		{
			Field: "MaxIter", Key: "max-iter",
			Help:    "stop after `N` steps (default 100000; 10000 for paper)",
			Manual:  "The limit on steps. Stopping short is a warning and `converged: false`.",
			Default: "100,000; 10,000 for `paper`",
			Page:    Control{Section: "solver", Order: 3, Label: "Most steps", Example: "100000"},
		},
		{
			Field: "Solver", Key: "solver",
			Help:   "`SOLVER` is bsm (default), newton, or paper for (3.7)",
			Manual: "`bsm`, `newton` or `paper`: see [the solvers](../method/scheme.md#the-solvers)", Default: "`bsm`",
			Page: Control{
				Section: "solver", Order: 1, Label: "Solver",
				Choices: []Choice{{"", "Barrier method"}, {"newton", "Newton's method"}, {"paper", "The paper's own"}},
			},
		},
	},
}
