package setting

// Files has the settings that say where and how files are written.
var Files = Group{
	Title: "Files", Heading: "Output",
	Commands: []Command{run, next, sweep},
	Settings: []Setting{
		{
			Field: "Out", Key: "out", Short: "o", IsPath: Always,
			Help:   "write into the folder `DIR` (default backtest-report)",
			Manual: "The folder", Default: "`backtest-report`",
		},
		{
			Field: "Formats", Key: "format", Commands: []Command{run, sweep},
			Help:    "`FORMATS` of png, svg, pdf, md and tex (default png,svg)",
			Manual:  "Any of `png`, `svg` and `pdf` for the charts. `md` and `tex` add the table of results.",
			Default: "`png,svg`",
		},
		{
			Field: "Force", Key: "force",
			Help:   "also replace files there that no report wrote",
			Manual: "Also replaces files in the folder that no report wrote",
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
