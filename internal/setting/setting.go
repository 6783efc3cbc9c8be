// Package setting is the one table of settings. The flags, the help, the keys of TOML, the page's
// form and the manual's reference are all made from it.
//
// To add a setting, give job.Spec a field, and give one of the [Groups] a row. The package imports
// nothing of the project, so any other may use it.
package setting

import (
	"reflect"
	"slices"
)

// Setting is a row of the table.
type Setting struct {
	// Field is its name in job.Spec, and in messages.
	Field string
	// Key is its name in TOML and JSON, and its flag without the dashes. Short is a flag of one letter.
	Key, Short string
	// Help describes the flag. A word in backquotes stands for the value, which a switch has not.
	Help string
	// Manual and Default are its entry in the manual's reference, in Markdown.
	Manual, Default string
	// Commands are those that it acts on, if they are not its group's.
	Commands []Command
	// Repeats names the field of which this is the list. It has no flag, but that one's repeated.
	Repeats string
	// NotInSpec marks a flag that the command keeps for itself. It is no key of TOML.
	NotInSpec bool
	// OfReader marks a setting that says how a file is read, and so makes sense for one file alone.
	OfReader bool
	// IsPath says when the value names a file or a folder. In TOML it is then relative to that file.
	IsPath When
	// Page is its control. Without one, the server refuses a request that has the setting.
	Page Control
}

// When says whether a value is a path.
type When int

// IfFound is for a value that is a path only if there is such a file, and is otherwise a rate or a name.
const (
	Never When = iota
	Always
	IfFound
)

// Group is the settings under one title of the help.
type Group struct {
	Title string
	// Heading opens a table in the manual. A group without one continues the table before it.
	Heading string
	// Commands are those that its settings act on. The others warn of them, or with OthersRefuse stop.
	Commands     []Command
	OthersRefuse bool
	Settings     []Setting
}

// Groups have every flag, in the order of the help and the manual.
var Groups = []Group{
	Input, Strategies, Terms, Trading, Rates, Money, Comparisons, Hindsight, Leverage, Funds,
	Judging, Files, Report, Export, Orders, WalkForward, Study, Server, General,
}

// withoutFlags are the other fields of job.Spec.
var withoutFlags = []Setting{
	{Field: "Files", Key: "files", IsPath: Always, Page: Control{Label: "Files"}},
	{Field: "Command", Key: "command", Page: Control{Label: "Command"}},
	{Field: "Portfolios", Key: "portfolio", Page: Control{Label: "Portfolios"}},
	{Field: "Fees", Key: "fees", Repeats: "Fee"},
	{Field: "Rebalances", Key: "rebalances", Repeats: "Rebalance"},
	{Field: "Delays", Key: "delays", Repeats: "Delay"},
	{Field: "FileSettings", Key: "file", Page: Control{Label: "Files"}},
}

// OfPortfolio are the fields of job.Portfolio.
var OfPortfolio = []Setting{
	{Field: "Name", Key: "name", Page: Control{Label: "Name"}},
	{Field: "Strategy", Key: "strategy", Page: Control{Label: "Strategy"}},
	Named("Fee"), Named("Rebalance"), Named("Band"), Named("Delay"),
	{Field: "OnlyByName", Key: "only-by-name", Page: Control{Label: "Only by name"}},
}

// OfFile are the fields of job.File.
var OfFile = append([]Setting{
	{Field: "Path", Key: "path", IsPath: Always, Page: Control{Label: "File"}},
	{Field: "Name", Key: "name", Page: Control{Label: "Name"}},
}, slices.DeleteFunc(slices.Clone(all), func(s Setting) bool { return !s.OfReader })...)

// OfSpec are the fields of job.Spec.
var OfSpec = slices.DeleteFunc(slices.Clone(all), func(s Setting) bool { return s.NotInSpec })

var all = allRows()

// allRows gives each row its commands. A study takes whatever a run does, but for what the main report holds.
func allRows() (rows []Setting) {
	for _, g := range Groups {
		for _, s := range g.Settings {
			if s.Commands == nil {
				s.Commands = g.Commands
			}
			if isOfEachRun := slices.Contains(s.Commands, run) && g.Title != Report.Title; isOfEachRun {
				s.Commands = append(slices.Clip(s.Commands), study)
			}
			rows = append(rows, s)
		}
	}
	return append(rows, withoutFlags...)
}

// Named returns the row of a field. It is zero if there is none.
func Named(field string) Setting {
	if at := slices.IndexFunc(all, func(s Setting) bool { return s.Field == field }); at >= 0 {
		return all[at]
	}
	return Setting{}
}

// ActsOn reports whether a command makes use of a field.
func ActsOn(field string, command Command) bool {
	return slices.Contains(Named(field).Commands, command)
}

// FieldIn returns the setting's field of a job.Spec, a job.Portfolio or a job.File.
func FieldIn[T any](fields *T, s Setting) reflect.Value {
	return reflect.ValueOf(fields).Elem().FieldByName(s.Field)
}

// Command is the name of a subcommand.
type Command string

const (
	run        Command = "run"
	best       Command = "best"
	inspect    Command = "inspect"
	next       Command = "next"
	sweep      Command = "sweep"
	study      Command = "study"
	strategies Command = "strategies"
	serve      Command = "serve"
	get        Command = "get"
)

var (
	// everyCommand leaves out get, which runs nothing.
	everyCommand = []Command{run, best, inspect, next, sweep, strategies, serve}
	readsMarket  = []Command{run, best, inspect, next, sweep, serve}
	// readsRows are the commands that run strategies, or at least read their files.
	readsRows = []Command{run, inspect, next, sweep, serve}
)
