package setting

// Leverage has the settings that price and limit debts and short sales.
var Leverage = Group{
	Title: "Borrowing and short sales", Heading: "[Borrowing and short sales](leverage.md)",
	Commands: readsMarket,
	Settings: []Setting{
		{
			Field: "BorrowSpread", Key: "borrow-spread",
			Help:   "the annual `RATE` that a debt costs beyond the risk-free rate (default 0)",
			Manual: "What a debt costs a year, beyond the risk-free rate", Default: "0",
			Page: Control{
				Section: "leverage", Order: 1, Label: "Cost of borrowing", Kind: Percent, Example: "0",
				Hint: "A year, above the risk-free rate.",
			},
		},
		{
			Field: "ShortFee", Key: "short-fee",
			Help:   "the annual `RATE` that a short sale costs (default 0)",
			Manual: "What a short sale costs a year", Default: "0",
			Page: Control{
				Section: "leverage", Order: 2, Label: "Fee on short sales", Kind: Percent, Example: "0",
				Hint: "A year.",
			},
		},
		{
			Field: "MaxLeverage", Key: "max-leverage",
			Help:    "let the best fixed portfolio, a file or a program hold this `MULTIPLE` of the wealth: 2",
			Manual:  "The most that the long weights of `best-fixed`, a file or a program may sum to: `2`",
			Default: "fully invested",
			Page: Control{
				Section: "leverage", Order: 3, Label: "Most leverage", Example: "1",
				Hint: "For the best fixed portfolio, such as 2.",
			},
		},
		{
			Field: "MaxShort", Key: "max-short",
			Help:   "let them sell this `SHARE` of the wealth short: 30%",
			Manual: "The same for the short weights: `30%`", Default: "0",
			Page: Control{
				Section: "leverage", Order: 4, Label: "Most sold short", Kind: Percent, Example: "0",
				Hint: "For the best fixed portfolio.",
			},
		},
	},
}
