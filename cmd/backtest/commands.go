package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
)

// These commands are no jobs of their own.
const (
	serve    job.Command = "serve"
	download job.Command = "get"
)

// command is a subcommand. The table of settings says which flags act on it.
type command struct {
	name job.Command
	help string
	// shown are the flags that its help lists.
	shown groups
	// afterPath ends the line that says which file was written.
	afterPath string
}

// commands lists the default first.
var commands = []command{
	{name: job.Backtest, afterPath: ", with the charts and tables beside it."},
	{name: job.Best, help: bestHelp, shown: groups{setting.Terms, setting.Hindsight}},
	{name: job.Inspect, help: inspectHelp, shown: groups{setting.Export}},
	{name: job.Next, help: nextHelp, shown: groups{setting.Orders}},
	{name: job.Sweep, help: sweepHelp, shown: groups{setting.WalkForward}, afterPath: ", with the chart beside it."},
	{name: job.Study, help: studyHelp, shown: groups{setting.Study}, afterPath: ", with the tables beside it."},
	{name: job.ListStrategies, help: strategiesHelp},
	{name: serve, help: serveHelp, shown: groups{setting.Server}},
	{name: download, help: getHelp},
}

// command is the one that the Spec asks for.
func (f *flags) command() command {
	return commands[max(0, slices.IndexFunc(commands, func(c command) bool { return c.name == f.spec.Command }))]
}

// takeArguments puts the subcommand, if there is one, and the files into the Spec.
func (f *flags) takeArguments(args []string) error {
	f.spec.Files = args
	if len(args) == 0 || isFileCalledStudy(args) {
		return nil
	}
	var names []string
	for _, c := range commands {
		if c.name != download || mayMeanGet(args) {
			names = append(names, string(c.name))
		}
	}
	if slices.Contains(names, args[0]) {
		f.spec.Command, f.spec.Files = job.Command(args[0]), args[1:]
		return nil
	}
	if _, err := os.Lstat(args[0]); err == nil || strings.Contains(args[0], ".") {
		return nil
	}
	if nearest, ok := text.Nearest(args[0], names); ok && !isTickerRatherThan(nearest, args[0]) {
		return fmt.Errorf("%s is neither a file nor a command; did you mean %s?", text.Quote(args[0]), nearest)
	}
	return nil
}

// readConfig fills in what the command line left alone.
func (f *flags) readConfig() error {
	f.filesAreTyped = len(f.spec.Files) > 0
	if f.config == "" || f.spec.Command == download {
		return nil
	}
	given := f.given()
	if f.filesAreTyped {
		given = append(given, "files")
	}
	if f.spec.Command != "" {
		given = append(given, "command")
	}
	for _, list := range setting.OfSpec {
		if list.Repeats != "" && slices.Contains(given, setting.Named(list.Repeats).Key) {
			given = append(given, list.Key)
		}
	}
	return f.spec.ReadTOML(f.config, given...)
}

// checkUnused refuses a flag that needs another command, and warns of one that does nothing.
func (f *flags) checkUnused(c command) (warnings message.List, err error) {
	for _, group := range setting.Groups {
		for _, s := range group.Settings {
			switch name := message.Setting(s.Field); {
			case !f.set.Changed(s.Key) || setting.ActsOn(s.Field, setting.Command(c.name)):
			case group.OthersRefuse:
				err = message.Errorf("%s goes with backtest %s", name, group.Commands[0])
			default:
				warnings.Addf("%s has no effect on the command %s", name, c.name)
			}
		}
	}
	return warnings, err
}
