package setting

import "slices"

// Strategies has the settings that say what is run.
var Strategies = Group{
	Title: "Strategies", Heading: "Trading",
	Commands: readsRows,
	Settings: []Setting{
		{
			Field: "Strategies", Key: "strategy", Short: "s",
			Help:    "run the strategy `NAME`[:key=value,...], or all; repeatable",
			Manual:  "`NAME[:key=value,...]` or `all`; repeatable",
			Default: "`bsm`, `ucrp`, `bah`, `best-stock`, `bcrp`, and `best-fixed` where it differs",
			Page:    Control{Label: "Portfolios"},
		},
		{
			Field: "Benchmark", Key: "benchmark", IsPath: IfFound,
			Help:    "compare with the strategy, asset or file of this `NAME` (default bah, buy and hold)",
			Manual:  "A strategy, an asset or a file, for the lead, alpha, beta and the break-even fee",
			Default: "`bah`",
			Page:    Control{Section: "terms", Order: 5, Label: "Benchmark", Kind: Benchmark},
		},
		{
			Field: "Seed", Key: "seed",
			Help:    "the seed `N` of random draws (default 0)",
			Manual:  "For the random draws of [the test of luck](../method/luck.md), of `--paths` and of the strategy `up`",
			Default: "0",
			Page:    Control{Section: "solver", Order: 5, Label: "Seed", Example: "0"},
		},
		{
			Field: "ExecTimeout", Key: "exec-timeout", Commands: []Command{run, inspect, next, sweep},
			Help:    "the `TIME` that exec: waits for an answer (default 60s)",
			Manual:  "How long [a program](own-strategy.md#a-program) may take to answer: `30s`, `5m`",
			Default: "60s",
		},
	},
}

// Terms has the settings that bind every portfolio, the best fixed one too.
var Terms = Group{
	Title:    "Terms",
	Commands: readsMarket,
	Settings: []Setting{
		{
			Field: "Fee", Key: "fee",
			Help:    "the `FEE` on each trade: 0.001, 0.1% or 10bp (default 0)",
			Manual:  "On each purchase and sale: `0.001`, `0.1%` or `10bp`. Above 2% without a unit, it warns.",
			Default: "0",
			Page:    Control{Section: "terms", Order: 4, Label: "Fee on each trade", Kind: Percent, Example: "0"},
		},
		{
			Field: "Rebalance", Key: "rebalance",
			Help:   "`WHEN` to trade: daily, weekly, monthly, quarterly, yearly, never, or every N periods (default 1)",
			Manual: "`daily`, `weekly`, `monthly`, `quarterly`, `yearly`, `never`, or every N periods", Default: "1",
			Page: Control{
				Section: "terms", Order: 3, Label: "Rebalance", Example: "21", Other: "Every so many periods",
				Choices: slices.Concat(schedules, []Choice{{"never", "Never"}}),
			},
		},
		{
			Field: "Cash", Key: "cash",
			Help:   "add an asset that earns the risk-free rate and trades free",
			Manual: "Adds an asset that earns the risk-free rate",
			Page: Control{
				Section: "trading", Order: 1, Label: "Cash is an asset",
				Hint: "It earns the risk-free rate, and trades free.",
			},
		},
		{
			Field: "RiskFree", Key: "risk-free", IsPath: IfFound,
			Help:   "an annual `RATE`, 0.03 or 3%, or a file of yields (default 0)",
			Manual: "An annual rate, `0.03` or `3%`, or [a file](side-files.md)", Default: "0",
			Page: Control{
				Section: "trading", Order: 2, Label: "Risk-free rate", Kind: RateOrFile, Example: "0",
				Hint: "A yearly rate, or a file of yields.",
			},
		},
	},
}

// Trading has the settings that bind the strategies alone.
var Trading = Group{
	Title:    "Trading",
	Commands: []Command{run, next, sweep, serve},
	Settings: []Setting{
		{
			Field: "Band", Key: "band",
			Help: "rebalance only if a weight is this `FAR` off: 5% in points, or 5%,25% for that or a quarter " +
				"of its target",
			Manual:  "[Rebalance only if a weight is far off](terms.md#bands-and-delays): `5%` or `5%,25%`",
			Default: "none",
			Page: Control{
				Section: "trading", Order: 4, Label: "Band", Kind: Percent, Example: "none",
				Hint: "Rebalance only when a weight is this far off.",
			},
		},
		{
			Field: "Delay", Key: "delay",
			Help:   "trade on the target of `N` periods earlier",
			Manual: "Trade on the target of N periods earlier", Default: "0",
			Page: Control{
				Section: "trading", Order: 5, Label: "Delay", Example: "0", Hint: "Trade this many periods late.",
			},
		},
	},
}

// Rates has the settings that say how a file of rates is read.
var Rates = Group{
	Title:    "Rates",
	Commands: readsMarket,
	Settings: []Setting{
		{
			Field: "RiskFreeColumn", Key: "risk-free-column",
			Help:   "read the `COLUMN` of --risk-free FILE as each period's return in percent",
			Manual: "That file's column of each period's return",
			Page: Control{
				Section: "trading", Order: 3, Label: "Column of returns", Example: "none", Wide: true,
				Hint: "If that file has each period's return in percent, and not yields.",
			},
		},
	},
}

var schedules = []Choice{
	{"", "Every period"}, {"weekly", "Weekly"}, {"monthly", "Monthly"},
	{"quarterly", "Quarterly"}, {"yearly", "Yearly"},
}
