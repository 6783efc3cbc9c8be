package setting

// Orders has the settings of next.
var Orders = Group{
	Title: "Orders", Heading: "[Orders](orders.md), with `next`",
	Commands: []Command{next}, OthersRefuse: true,
	Settings: []Setting{
		{
			Field: "Holdings", Key: "holdings", IsPath: Always,
			Help:   "what you own: a broker's export, or a `FILE` with the columns asset, and value or shares",
			Manual: "[What you own](orders.md#what-you-own), such as a broker's export. The flags below need it.",
			Page:   Control{Section: "orders", Order: 1, Label: "Holdings", Kind: OneFile},
		},
		{
			Field: "AddHoldings", Key: "add-holdings", IsPath: Always,
			Help:   "add the holdings of another account, from a `FILE`; repeatable",
			Manual: "The holdings of another account, which are added to those; repeatable",
			Page:   Control{Label: "Holdings", Kind: FileList},
		},
		{
			Field: "IgnoreOthers", Key: "ignore-others",
			Help:   "leave alone the holdings that the data lack",
			Manual: "Leave alone the holdings that the data lack",
			Page: Control{
				Section: "orders", Order: 6, Label: "Leave other holdings alone",
				Hint: "Those that have no prices here.",
			},
		},
		{
			Field: "Now", Key: "now",
			Help:   "rebalance today, whatever the schedule or the band",
			Manual: "Rebalance today, whatever the schedule or the band",
			Page:   Control{Section: "orders", Order: 4, Label: "Rebalance now", Hint: "Even if none is due."},
		},
		{
			Field: "BuyOnly", Key: "buy-only",
			Help:   "sell nothing, and only invest cash",
			Manual: "Sell nothing, and only invest cash",
			Page:   Control{Section: "orders", Order: 5, Label: "Buy only", Hint: "Invest the cash, and sell nothing."},
		},
		{
			Field: "MinTrade", Key: "min-trade",
			Help:   "drop the orders under this `AMOUNT`",
			Manual: "Drop smaller orders",
			Page:   Control{Section: "orders", Order: 2, Label: "Smallest order", Example: "0"},
		},
		{
			Field: "WholeShares", Key: "whole-shares",
			Help:   "order whole shares, as near the target as the money allows",
			Manual: "Order no fractions of a share",
			Page:   Control{Section: "orders", Order: 3, Label: "Whole shares"},
		},
	},
}
