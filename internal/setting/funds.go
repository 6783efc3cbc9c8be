package setting

// Funds has the settings that change the market before any strategy sees it.
var Funds = Group{
	Title: "Funds and currencies", Heading: "[Funds and currencies](funds.md)",
	Commands: readsMarket,
	Settings: []Setting{
		{
			Field: "Funds", Key: "fund",
			Help:   "add a geared `FUND` that resets to a multiple of an asset: SIM=3xSPY",
			Manual: "Adds a geared fund: `SIM=3xSPY`; repeatable",
			Page: Control{
				Section: "funds", Order: 3, Label: "Geared fund", Example: "e.g. SIM=3xSPY",
				Hint: "A new asset that holds a multiple of another.",
			},
		},
		{
			Field: "Expenses", Key: "expense",
			Help:   "take a yearly `CHARGE` from one asset, SIM=0.91%, or from all but cash, 0.2%",
			Manual: "A yearly charge on one asset, `SIM=0.91%`, or without a name on all but cash; repeatable",
			Page: Control{
				Section: "funds", Order: 1, Label: "Yearly charge", Example: "e.g. Index=0.2%",
				Hint: "A real fund's prices already have its charge taken off.",
			},
		},
		{
			Field: "Currency", Key: "currency",
			Help:   "count all money in the currency of this `CODE`: EUR",
			Manual: "The currency in which all money is counted: `EUR`",
			Page: Control{
				Section: "currency", Order: 1, Label: "Your currency", Example: "not converted", Wide: true,
				Suggestions: []string{"EUR", "USD", "GBP", "CHF", "JPY", "CAD", "AUD"},
			},
		},
		{
			Field: "QuotedIn", Key: "quoted-in",
			Help:   "the `CODE` of the prices' currency: USD, or Home=GBP,Away=USD",
			Manual: "The currency of the prices: `USD`, or `Home=GBP,Away=USD`; repeatable",
			Page: Control{
				Section: "currency", Order: 2, Label: "Prices are quoted in", Example: "e.g. USD",
				Hint: "One currency for all, or an asset's own, as in Bonds=EUR.",
			},
		},
		{
			Field: "Rates", Key: "rates", IsPath: Always,
			Help:   "a `FILE` of exchange rates from the ECB, FRED or Yahoo",
			Manual: "Exchange rates from the ECB, FRED or Yahoo; repeatable",
			Page: Control{
				Section: "currency", Order: 3, Label: "Exchange rates", Kind: FileList,
				Hint: "The ECB's eurofxref-hist.csv, or a download from FRED or Yahoo.",
			},
		},
		{
			Field: "Backfill", Key: "backfill",
			Help:   "give a young fund the earlier returns of an index; a `PAIR` is Fund=Index",
			Manual: "Gives a young fund the earlier returns of another asset: `Fund=Index`; repeatable",
			Page: Control{
				Section: "funds", Order: 2, Label: "Backfill", Example: "e.g. Fund=Index",
				Hint: "Before the fund began, it has the index's returns.",
			},
		},
	},
}
