package setting

// drawsCharts are the commands whose files include charts.
var drawsCharts = []Command{run, sweep, serve}

// Files has the settings that say where and how files are written.
var Files = Group{
	Title: "Files", Heading: "Output",
	Commands: []Command{run, next, sweep, get},
	Settings: []Setting{
		{
			Field: "Out", Key: "out", Short: "o", IsPath: Always,
			Help:   "write into the folder `DIR` (default backtest-report)",
			Manual: "The folder", Default: "`backtest-report`; with `get`, the source's name",
		},
		{
			Field: "Formats", Key: "format", Commands: drawsCharts,
			Help: "`FORMATS` of png, svg, pdf, csv, md and tex (default png,svg)",
			Manual: "Any of `png`, `svg` and `pdf` for the charts. `csv` adds their numbers, " +
				"and `md` and `tex` the table of results.",
			Default: "`png,svg`",
			Page: Control{
				Section: "charts", Order: 3, Label: "Formats", Kind: Ticks, Hint: "PNG and SVG, unless you choose.",
				Choices: []Choice{
					{"png", "PNG"}, {"svg", "SVG"}, {"pdf", "PDF"}, {"csv", "Their numbers as CSV"},
					{"md", "Markdown table"}, {"tex", "LaTeX table"},
				},
			},
		},
		{
			Field: "Style", Key: "style", Commands: drawsCharts,
			Help:    "the charts' `STYLE`: report, or paper for print (default report)",
			Manual:  "`report`, or `paper`: no titles, the field's names, and lines that can be told in grey",
			Default: "`report`",
			Page: Control{
				Section: "charts", Order: 1, Label: "Style",
				Choices: []Choice{{"", "For a report"}, {"paper", "For a paper"}},
			},
		},
		{
			Field: "Size", Key: "size", Commands: drawsCharts,
			Help:    "the `SIZE` of each chart: 3.5x2.5in or 9x6cm (default 7in wide)",
			Manual:  "The width and height of each chart: `3.5x2.5in`, `9x6cm`, `90x60mm` or `252x180pt`",
			Default: "7 inches wide",
			Page: Control{
				Section: "charts", Order: 2, Label: "Size", Example: "7 inches wide",
				Suggestions: []string{"3.5x2.5in", "7x4in", "9x6cm"},
			},
		},
		{
			Field: "Charts", Key: "charts", Commands: drawsCharts,
			Help:    "write only the charts of these `NAMES`, as in wealth,regret",
			Manual:  "Only these charts are written as files: `regret,growth-rate`",
			Default: "all",
			Page: Control{
				Section: "charts", Order: 4, Label: "Charts", Kind: Ticks, Hint: "All, unless you choose.",
			},
		},
		{
			Field: "Force", Key: "force",
			Help:   "also replace files there that no report wrote",
			Manual: "Also replaces files in the folder that no report, or no `get`, wrote",
		},
		{
			Field: "NoReport", Key: "no-report", Commands: everyCommand,
			Help:   "write no files",
			Manual: "Writes no files",
		},
	},
}

// Report has the settings that say what the main report holds.
var Report = Group{
	Title:    "Report",
	Commands: []Command{run},
	Settings: []Setting{
		{
			Field: "RegretPoints", Key: "regret-points",
			Help:    "solve `N` prefixes for the regret, or all (default 256)",
			Manual:  "At how many dates the chart of regret finds the best fixed portfolio so far: N or `all`",
			Default: "256",
			Page:    Control{Section: "solver", Order: 4, Label: "Points of regret", Example: "256"},
		},
		{
			Field: "HideBest", Key: "hide-best", Commands: []Command{run, serve},
			Help:   "show no row or line for the best fixed portfolio",
			Manual: "Shows no row or line for the best fixed portfolio. Regret is still measured against it.",
			Page:   Control{Label: "Show the best fixed portfolio"},
		},
		{
			Field: "Weights", Key: "weights",
			Help:   "also write weights.csv, with every period's weights",
			Manual: "Also writes `weights.csv`",
		},
	},
}

// Export has the settings of inspect.
var Export = Group{
	Title:    "Export",
	Commands: []Command{inspect}, OthersRefuse: true,
	Settings: []Setting{
		{
			Field: "Export", Key: "export", IsPath: Always,
			Help:   "write clean relatives to `FILE`, or with - to standard output",
			Manual: "With `inspect`: writes relatives that read back to the same result",
		},
	},
}
