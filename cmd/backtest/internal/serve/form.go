package serve

// sections are the page's fields. A request may set a field of [job.Spec] only if it is here, or
// in ownControls. To add one, add its line. If it can name a file, its Kind must say so: that is
// what holds it to the files that were given or dropped.
var sections = []section{
	{ID: "terms", Title: "Terms", Place: unfolded, Controls: []control{
		{Field: "From", Label: "From", Kind: date},
		{Field: "To", Label: "To", Kind: date},
		{Field: "Rebalance", Label: "Rebalance", Example: "21", Choices: schedules, Other: "Every so many periods"},
		{Field: "Fee", Label: "Fee on each trade", Kind: percent, Example: "0"},
		{Field: "Benchmark", Label: "Benchmark", Kind: benchmark},
	}},
	{ID: "plan", Title: "Saving and spending", About: "Follow your own money through the run.", Controls: []control{
		{Field: "Start", Label: "Start with", Example: "10,000"},
		{Field: "FirstPayment", Label: "First payment", Choices: []choice{{"", "As usual"}, {"now", "At the start"}, {"later", "When it falls due"}}},
		{Field: "Deposit", Label: "Deposit", Kind: payments, Example: "500/month"},
		{Field: "Withdraw", Label: "Withdrawal", Kind: payments, Example: "4%/year", Help: "An amount, or a percentage of the start."},
		{Field: "WithdrawShare", Label: "Share of the balance", Kind: payments, Example: "4%/year", Help: "Withdraw a percentage of whatever is there."},
		{Field: "Floor", Label: "Least spent a year", Example: "no floor"},
		{Field: "Ceiling", Label: "Most spent a year", Example: "no ceiling"},
		{Field: "Guardrails", Label: "Guardrails", Example: "none", Wide: true, Help: "20%,10% changes spending by 10% once its share of the balance is 20% off."},
		{Field: "Inflation", Label: "Inflation", Kind: rateOrFile, Example: "0", Help: "A yearly rate, or a file with a price index."},
		{Field: "Horizon", Label: "Years to last", Example: "none", Help: "Replays the plan from every start."},
		{Field: "Paths", Label: "Drawn futures", Example: "none", Help: "How many, such as 10000."},
	}},
	{ID: "trading", Title: "Cash and trading", Controls: []control{
		{Field: "Cash", Label: "Cash is an asset", Help: "It earns the risk-free rate, and trades free."},
		{Field: "RiskFree", Label: "Risk-free rate", Kind: rateOrFile, Example: "0", Help: "A yearly rate, or a file of yields."},
		{Field: "RiskFreeColumn", Label: "Column of returns", Example: "none", Wide: true, Help: "If that file has each period's return in percent, and not yields."},
		{Field: "Band", Label: "Band", Kind: percent, Example: "none", Help: "Rebalance only when a weight is this far off."},
		{Field: "Delay", Label: "Delay", Example: "0", Help: "Trade this many periods late."},
	}},
	{ID: "limits", Title: "Limits", About: "They bind the best fixed portfolio, and not yours.", Controls: []control{
		{Field: "MaxWeight", Label: "Most in one asset", Kind: percent, Example: "100"},
		{Field: "MaxVolatility", Label: "Most volatility", Kind: percent, Example: "none"},
	}},
	{ID: "leverage", Title: "Leverage", About: "To borrow, give cash a weight below zero. To sell short, give an asset one.", Controls: []control{
		{Field: "BorrowSpread", Label: "Cost of borrowing", Kind: percent, Example: "0", Help: "A year, above the risk-free rate."},
		{Field: "ShortFee", Label: "Fee on short sales", Kind: percent, Example: "0", Help: "A year."},
		{Field: "MaxLeverage", Label: "Most leverage", Example: "1", Help: "For the best fixed portfolio, such as 2."},
		{Field: "MaxShort", Label: "Most sold short", Kind: percent, Example: "0", Help: "For the best fixed portfolio."},
	}},
	{ID: "currency", Title: "Currency", About: "Count all money in your own currency.", Controls: []control{
		{Field: "Currency", Label: "Your currency", Example: "not converted", Wide: true, Suggestions: []string{"EUR", "USD", "GBP", "CHF", "JPY", "CAD", "AUD"}},
		{Field: "QuotedIn", Label: "Prices are quoted in", Example: "e.g. USD", Help: "One currency for all, or an asset's own, as in Bonds=EUR."},
		{Field: "Rates", Label: "Exchange rates", Kind: fileList, Help: "The ECB's eurofxref-hist.csv, or a download from FRED or Yahoo."},
	}},
	{ID: "funds", Title: "Funds", About: "Charge a fund, lengthen its history, or simulate one.", Controls: []control{
		{Field: "Expenses", Label: "Yearly charge", Example: "e.g. Index=0.2%", Help: "A real fund's prices already have its charge taken off."},
		{Field: "Backfill", Label: "Backfill", Example: "e.g. Fund=Index", Help: "Before the fund began, it has the index's returns."},
		{Field: "Funds", Label: "Geared fund", Example: "e.g. SIM=3xSPY", Help: "A new asset that holds a multiple of another."},
	}},
	{ID: "solver", Title: "Precision", Controls: []control{
		{Field: "Solver", Label: "Solver", Choices: []choice{{"", "Barrier method"}, {"newton", "Newton's method"}, {"paper", "The paper's own"}}},
		{Field: "Tol", Label: "Gap to prove", Example: "1e-6"},
		{Field: "MaxIter", Label: "Most steps", Example: "100000"},
		{Field: "RegretPoints", Label: "Points of regret", Example: "256"},
		{Field: "Seed", Label: "Seed", Example: "0"},
	}},

	{ID: "reading", Title: "Read the prices as", Place: withFiles, Scope: eachFile, Controls: []control{
		{Field: "Kind", Label: "Kind of values", Choices: kinds},
		{Field: "Column", Label: "Column", Example: "detected", Suggestions: []string{"Adj Close", "Close", "Open"}},
	}},
	{ID: "format", Title: "Layout and format", Place: withFiles, Folded: true, Scope: eachFile, Controls: []control{
		{Field: "DateOrder", Label: "Order of dates", Choices: []choice{{"", "Detected"}, {"dmy", "Day, month, year"}, {"mdy", "Month, day, year"}, {"ymd", "Year, month, day"}}},
		{Field: "DateFormat", Label: "Format of dates", Example: "detected", Suggestions: []string{"dd/mm/yyyy", "mm/dd/yyyy", "yyyymmdd"}},
		{Field: "Decimal", Label: "Decimal mark", Choices: []choice{{"", "Detected"}, {"point", "Point"}, {"comma", "Comma"}}},
		{Field: "Encoding", Label: "Encoding", Example: "detected", Suggestions: []string{"utf-8", "windows-1252", "windows-1251", "shift-jis"}},
		{Field: "HeaderRow", Label: "Line of the header", Example: "detected"},
		{Field: "DateColumn", Label: "Column of dates", Example: "detected"},
		{Field: "IDColumn", Label: "Column of assets", Example: "detected"},
		{Field: "Sheet", Label: "Sheet", Example: "detected"},
		{Field: "Table", Label: "Table", Example: "detected"},
		{Field: "UnitCosts", Label: "Unit costs", Kind: oneFile, Help: "Divides the values, as sale prices, by these costs."},
	}},
	{ID: "calendar", Title: "Assets and calendar", Place: withFiles, Folded: true, Scope: wholeMarket, Controls: []control{
		{Field: "Assets", Label: "Only these assets", Kind: assetList},
		{Field: "Frequency", Label: "Frequency", Choices: append([]choice{{"", "As in the files"}, {"daily", "Daily"}}, schedules[1:]...)},
		{Field: "PeriodsPerYear", Label: "Periods a year", Example: "detected"},
		{Field: "Missing", Label: "While an asset is not listed", Choices: missingPolicies},
		{Field: "Calendar", Label: "Dates to keep", Choices: []choice{{"", "Those in common"}, {"all", "All"}}},
	}},

	{ID: "orders", Title: "Orders", Place: withOrders, Controls: []control{
		{Field: "Holdings", Label: "Holdings", Kind: oneFile},
		{Field: "MinTrade", Label: "Smallest order", Example: "0"},
		{Field: "WholeShares", Label: "Whole shares"},
		{Field: "Now", Label: "Rebalance now", Help: "Even if none is due."},
		{Field: "BuyOnly", Label: "Buy only", Help: "Invest the cash, and sell nothing."},
		{Field: "IgnoreOthers", Label: "Leave other holdings alone", Help: "Those that have no prices here."},
	}},
}

var (
	schedules = []choice{{"", "Every period"}, {"weekly", "Weekly"}, {"monthly", "Monthly"}, {"quarterly", "Quarterly"}, {"yearly", "Yearly"}}
	kinds     = []choice{
		{"", "Detected"}, {"prices", "Prices: 100, 101"}, {"relatives", "Relatives: 1.01"}, {"returns", "Returns: 0.01"},
		{"percent", "Percent: 1"}, {"log", "Log returns: 0.00995"},
	}
	missingPolicies = []choice{{"", "Wait in cash"}, {"spread", "Spread its share"}, {"common", "Common dates only"}, {"error", "Refuse"}}
)

// ownControls are the fields that the page sets by other means, with their labels.
var ownControls = map[string]string{"Command": "Command", "Files": "Files", "Strategies": "Portfolios", "Portfolios": "Portfolios"}
