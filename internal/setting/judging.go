package setting

// Judging has the settings that add a section to the main report.
var Judging = Group{
	Title: "Factors and episodes", Heading: "[Factors and episodes](risk.md)",
	Commands: []Command{run, serve},
	Settings: []Setting{
		{
			Field: "Factors", Key: "factors", IsPath: Always, Commands: []Command{run, inspect, serve},
			Help:   "regress each row on the factors in a `FILE`, such as Kenneth French's; repeatable",
			Manual: "A file of factors' returns, on which each row is regressed; repeatable", Default: "none",
			Page: Control{
				Section: "judging", Order: 1, Label: "Factors", Kind: FileList,
				Hint: "Their returns, as in Kenneth French's files.",
			},
		},
		{
			Field: "Episodes", Key: "episode",
			Help:    "show how each row did in an `EPISODE`: Crisis=2007-10-09..2009-03-09; repeatable",
			Manual:  "A name and two dates: `Crisis=2007-10-09..2009-03-09`; repeatable",
			Default: "the benchmark's five deepest falls",
			Page: Control{
				Section: "judging", Order: 2, Label: "Episode", Example: "e.g. Crisis=2007-10-09..2009-03-09",
				Hint: "By default, the benchmark's five deepest falls.", Wide: true,
			},
		},
	},
}
