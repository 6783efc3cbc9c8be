package setting

// WalkForward has the settings of sweep.
var WalkForward = Group{
	Title: "Walk-forward", Heading: "With `sweep`",
	Commands: []Command{sweep},
	Settings: []Setting{
		{
			Field: "Folds", Key: "folds",
			Help:   "test in `N` folds (default 5)",
			Manual: "The parts of the walk-forward test", Default: "5",
		},
	},
}

// Study has the settings of study.
var Study = Group{
	Title: "Study", Heading: "With `study`",
	Commands: []Command{study}, OthersRefuse: true,
	Settings: []Setting{
		{
			Field: "Metrics", Key: "metric",
			Help:    "a table of the `FIGURE`, such as sharpe or max_drawdown; repeatable (default wealth)",
			Manual:  "The figure that [the tables](studies.md#the-tables) show, such as `sharpe`; repeatable",
			Default: "`wealth`",
		},
	},
}

// Server has the settings of serve.
var Server = Group{
	Title: "Server", Heading: "With `serve`",
	Commands: []Command{serve}, OthersRefuse: true,
	Settings: []Setting{
		{
			Field: "Port", Key: "port", NotInSpec: true,
			Help:   "listen on the port `N` (default: a free one)",
			Manual: "The port to listen on", Default: "a free port",
		},
		{
			Field: "NoOpen", Key: "no-open", NotInSpec: true,
			Help:   "print the address, and open no browser",
			Manual: "Opens no browser",
		},
	},
}

// General has the settings that go with any command.
var General = Group{
	Title: "General", Heading: "General",
	Commands: everyCommand,
	Settings: []Setting{
		{
			Field: "JSON", Key: "json", Commands: []Command{run, best, inspect, next, sweep, strategies},
			Help:   "print JSON in place of the table",
			Manual: "Prints JSON in place of the table",
		},
		{
			Field: "Help", Key: "help", Short: "h", NotInSpec: true,
			Help:   "print this help",
			Manual: "Prints the help",
		},
		{
			Field: "Version", Key: "version", NotInSpec: true,
			Help:   "print the version",
			Manual: "Prints the version, the commit and the system",
		},
	},
}
