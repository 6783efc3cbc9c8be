package setting

// Money has the settings that describe an investor's plan.
var Money = Group{
	Title: "Money", Heading: "[Plan](plans.md)",
	Commands: readsRows,
	Settings: []Setting{
		{
			Field: "Start", Key: "start",
			Help:   "the first balance, an `AMOUNT` (default 10000)",
			Manual: "The first balance: `10000`, `10,000` or `10k`", Default: "10,000",
			Page: Control{Section: "plan", Order: 1, Label: "Start with", Example: "10,000"},
		},
		{
			Field: "Deposit", Key: "deposit",
			Help: "pay in an `AMOUNT/UNIT`: 500/month; repeatable",
			Manual: "An amount and a unit, `500/month`, or a share of the start, `4%/year`. It repeats, and [may " +
				"say when](plans.md#payments-that-start-and-stop).",
			Default: "none",
			Page:    Control{Section: "plan", Order: 3, Label: "Deposit", Kind: Payments, Example: "500/month"},
		},
		{
			Field: "Withdraw", Key: "withdraw",
			Help:   "take out an `AMOUNT/UNIT`: 2000/month, or 4%/year for that share of the start; repeatable",
			Manual: "The same for money that is taken out", Default: "none",
			Page: Control{
				Section: "plan", Order: 4, Label: "Withdrawal", Kind: Payments, Example: "4%/year",
				Hint: "A percentage is of the start.",
			},
		},
		{
			Field: "WithdrawShare", Key: "withdraw-share",
			Help:   "take out a `SHARE/UNIT` of the balance at the time: 4%/year; repeatable",
			Manual: "The same for a share of the balance at the time: `4%/year`", Default: "none",
			Page: Control{
				Section: "plan", Order: 5, Label: "Share of the balance", Kind: Shares, Example: "4%/year",
				Hint: "Withdraw a percentage of whatever is there.",
			},
		},
		{
			Field: "FirstPayment", Key: "first-payment",
			Help:   "`WHEN` regular payments begin: now, or later (default; with --start 0, deposits begin now)",
			Manual: "`now`, or `later`", Default: "`later`; with `--start 0`, deposits come now",
			Page: Control{
				Section: "plan", Order: 2, Label: "First payment",
				Choices: []Choice{{"", "As usual"}, {"now", "At the start"}, {"later", "When it falls due"}},
			},
		},
		{
			Field: "Floor", Key: "floor",
			Help:   "with --withdraw-share or --guardrails, spend at least this `AMOUNT` a year",
			Manual: "[The least to spend](plans.md#spending-rules) in a year", Default: "none",
			Page: Control{Section: "plan", Order: 6, Label: "Least spent a year", Example: "no floor"},
		},
		{
			Field: "Ceiling", Key: "ceiling",
			Help:   "likewise, spend at most this `AMOUNT` a year",
			Manual: "The most to spend in a year", Default: "none",
			Page: Control{Section: "plan", Order: 7, Label: "Most spent a year", Example: "no ceiling"},
		},
		{
			Field: "Guardrails", Key: "guardrails",
			Help:    "`WIDTH,STEP` such as 20%,10%: if --withdraw over the balance strays by 20%, change it by 10%",
			Manual:  "`20%,10%`: how far spending over the balance may stray, and the step that then changes it",
			Default: "none",
			Page: Control{
				Section: "plan", Order: 8, Label: "Guardrails", Example: "none", Wide: true,
				Hint: "20%,10% changes spending by 10% once its share of the balance is 20% off.",
			},
		},
		{
			Field: "Inflation", Key: "inflation", IsPath: IfFound,
			Help:   "raise the amounts, and show real figures, by a `RATE` or by a file with a price index",
			Manual: "A rate, or a file with a price index", Default: "none",
			Page: Control{
				Section: "plan", Order: 9, Label: "Inflation", Kind: RateOrFile, Example: "0",
				Hint: "A yearly rate, or a file with a price index.",
			},
		},
		{
			Field: "Horizon", Key: "horizon",
			Help:   "replay the plan for that many `YEARS` from each month, and find the safe withdrawal rate",
			Manual: "The years for which to replay the plan from each month",
			Page: Control{
				Section: "plan", Order: 10, Label: "Years to last", Example: "none",
				Hint: "Replays the plan from every start.",
			},
		},
		{
			Field: "Paths", Key: "paths",
			Help:   "also follow it through `N` futures of --horizon years, drawn from each strategy's past",
			Manual: "How many [futures to draw](plans.md#drawn-futures), each of `--horizon` years",
			Page: Control{
				Section: "plan", Order: 11, Label: "Drawn futures", Example: "none", Hint: "How many, such as 10000.",
			},
		},
	},
}

// Comparisons has the settings that bring in named portfolios.
var Comparisons = Group{
	Title:    "Comparisons",
	Commands: readsMarket,
	Settings: []Setting{
		{
			Field: "Config", Key: "config", NotInSpec: true,
			Help: "read flags and named portfolios from a TOML `FILE`",
			Manual: "Flags, [named portfolios](#a-config-file) and " +
				"[settings for one file](input.md#one-file-alone), in TOML",
		},
	},
}
