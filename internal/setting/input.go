package setting

// Input has the settings that say how the prices are read.
var Input = Group{
	Title: "Input (detected, unless given)", Heading: "Input",
	Commands: readsMarket,
	Settings: []Setting{
		{
			Field: "Kind", Key: "kind", OfReader: true,
			Help:   "`KIND` is prices, relatives, returns, percent or log",
			Manual: "`prices`, `relatives`, `returns`, `percent` or `log`", Default: "detected",
			Page: Control{Section: "reading", Order: 1, Label: "Kind of values", Choices: kinds},
		},
		{
			Field: "From", Key: "from",
			Help: "leave out periods that end before `DATE`",
			Manual: "The first period, by its end: `2020`, `2020-01` or `2020-01-31`. " +
				"In data without dates, its number from 1.",
			Default: "all",
			Page:    Control{Section: "terms", Order: 1, Label: "From", Kind: Date},
		},
		{
			Field: "To", Key: "to",
			Help:   "leave out periods that end after `DATE`",
			Manual: "The last period, likewise. Both are included.", Default: "all",
			Page: Control{Section: "terms", Order: 2, Label: "To", Kind: Date},
		},
		{
			Field: "Assets", Key: "assets",
			Help:   "read only the assets `A,B`, in that order",
			Manual: "Only these assets, in this order. A name may have a comma.", Default: "all",
			Page: Control{Section: "calendar", Order: 1, Label: "Only these assets", Kind: AssetList},
		},
		{
			Field: "Column", Key: "column", OfReader: true,
			Help:    "the `HEADER` of the field to read, such as Close",
			Manual:  "The header of the field to read. `Close+Dividend` adds the dividends beside a close.",
			Default: "[by preference](input.md#shapes)",
			Page: Control{
				Section: "reading", Order: 2, Label: "Column", Example: "detected",
				Suggestions: []string{"Adj Close", "Close", "Open"},
			},
		},
		{
			Field: "DateColumn", Key: "date-column", OfReader: true,
			Help:   "the dates' `COLUMN`: a header, a number, or none",
			Manual: "The column of the dates: a header, a number or `none`", Default: "detected",
			Page: Control{Section: "format", Order: 6, Label: "Column of dates", Example: "detected"},
		},
		{
			Field: "IDColumn", Key: "id-column", OfReader: true,
			Help:   "the `COLUMN` that says whose each row is, likewise",
			Manual: "The column of a long table's assets, likewise", Default: "detected",
			Page: Control{Section: "format", Order: 7, Label: "Column of assets", Example: "detected"},
		},
		{
			Field: "HeaderRow", Key: "header-row", OfReader: true,
			Help:   "the `LINE` of the header, or none",
			Manual: "The header's line, or `none`", Default: "detected",
			Page: Control{Section: "format", Order: 5, Label: "Line of the header", Example: "detected"},
		},
		{
			Field: "DateFormat", Key: "date-format", OfReader: true,
			Help:   "the `FORMAT` of the dates, such as %d/%m/%Y",
			Manual: "[Such as `%d/%m/%Y`](input.md#overriding-a-guess)", Default: "detected",
			Page: Control{
				Section: "format", Order: 2, Label: "Format of dates", Example: "detected",
				Suggestions: []string{"dd/mm/yyyy", "mm/dd/yyyy", "yyyymmdd"},
			},
		},
		{
			Field: "Encoding", Key: "encoding", OfReader: true,
			Help:   "a text's encoding by `NAME`, such as shift-jis",
			Manual: "Such as `shift-jis` or `windows-1251`", Default: "detected",
			Page: Control{
				Section: "format", Order: 4, Label: "Encoding", Example: "detected",
				Suggestions: []string{"utf-8", "windows-1252", "windows-1251", "shift-jis"},
			},
		},
		{
			Field: "Table", Key: "table", OfReader: true,
			Help:   "which `TABLE` of a file: its number, or title words",
			Manual: "One of several tables, by number or name", Default: "the first",
			Page: Control{Section: "format", Order: 9, Label: "Table", Example: "detected"},
		},
		{
			Field: "Sheet", Key: "sheet", OfReader: true,
			Help:   "which `SHEET` of a workbook: its name or number",
			Manual: "One of several sheets, by number or name", Default: "the first",
			Page: Control{Section: "format", Order: 8, Label: "Sheet", Example: "detected"},
		},
		{
			Field: "DateOrder", Key: "date-order", OfReader: true,
			Help:   "the `ORDER` of day, month and year: dmy, mdy or ymd",
			Manual: "`dmy`, `mdy` or `ymd`", Default: "detected",
			Page: Control{Section: "format", Order: 1, Label: "Order of dates", Choices: dateOrders},
		},
		{
			Field: "Decimal", Key: "decimal", OfReader: true,
			Help:   "the decimal `MARK`: point or comma",
			Manual: "`point` or `comma`", Default: "detected",
			Page: Control{
				Section: "format", Order: 3, Label: "Decimal mark",
				Choices: []Choice{{"", "Detected"}, {"point", "Point"}, {"comma", "Comma"}},
			},
		},
		{
			Field: "MaxCells", Key: "max-cells",
			Help:   "refuse input of more than `N` values (default 500000000)",
			Manual: "The limit on values read", Default: "500,000,000",
		},
		{
			Field: "Missing", Key: "missing",
			Help: "the `POLICY` for an unlisted asset's share: wait in cash (default) or spread; or keep only the " +
				"periods common to all, or to those held by typed weights; or error",
			Manual: "`wait`, `spread`, `common`, `held` or `error`, for [assets that are not " +
				"listed](calendars.md#assets-that-are-not-listed)",
			Default: "`wait`",
			Page: Control{
				Section: "calendar", Order: 4, Label: "While an asset is not listed", Choices: missingPolicies,
			},
		},
		{
			Field: "Calendar", Key: "calendar",
			Help:    "which `DATES` end a period: common (default), or all",
			Manual:  "`common` or `all`: [which dates end a period](calendars.md#which-dates-end-a-period)",
			Default: "`common`",
			Page: Control{
				Section: "calendar", Order: 5, Label: "Dates to keep",
				Choices: []Choice{{"", "Those in common"}, {"all", "All"}},
			},
		},
		{
			Field: "Frequency", Key: "frequency",
			Help:    "`UNIT` is daily, weekly, monthly, quarterly or yearly",
			Manual:  "`daily`, `weekly`, `monthly`, `quarterly` or `yearly`: longer periods than the input's",
			Default: "the input's",
			Page: Control{
				Section: "calendar", Order: 2, Label: "Frequency",
				Choices: append([]Choice{{"", "As in the files"}, {"daily", "Daily"}}, schedules[1:]...),
			},
		},
		{
			Field: "PeriodsPerYear", Key: "periods-per-year",
			Help:   "annualise with `N` periods a year",
			Manual: "What annualises", Default: "from the dates",
			Page: Control{Section: "calendar", Order: 3, Label: "Periods a year", Example: "detected"},
		},
		{
			Field: "UnitCosts", Key: "unit-costs", OfReader: true, IsPath: Always,
			Help:   "divide the input, as sale prices, by the costs in `FILE`",
			Manual: "Costs that divide the input, for [production cycles](../method/other-problems.md#production-cycles)",
			Page: Control{
				Section: "format", Order: 10, Label: "Unit costs", Kind: OneFile,
				Hint: "Divides the values, as sale prices, by these costs.",
			},
		},
	},
}

var (
	kinds = []Choice{
		{"", "Detected"}, {"prices", "Prices: 100, 101"}, {"relatives", "Relatives: 1.01"},
		{"returns", "Returns: 0.01"}, {"percent", "Percent: 1"}, {"log", "Log returns: 0.00995"},
	}
	dateOrders = []Choice{
		{"", "Detected"}, {"dmy", "Day, month, year"}, {"mdy", "Month, day, year"}, {"ymd", "Year, month, day"},
	}
	missingPolicies = []Choice{
		{"", "Wait in cash"}, {"spread", "Spread its share"}, {"common", "Common dates only"},
		{"held", "Dates of my assets only"}, {"error", "Refuse"},
	}
)
