package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
)

// serve is the one command that is no job of its own.
const serve job.Command = "serve"

// command is a subcommand.
type command struct {
	name job.Command
	help string
	// groups are the flags that act on it, and shown those that its help lists.
	groups, shown []*pflag.FlagSet
	// afterPath ends the line that says which file was written.
	afterPath string
}

// commands lists the default first.
func (f *flags) commands() []command {
	type sets = []*pflag.FlagSet
	market := sets{f.input, f.terms, f.rates, f.leverage, f.funds, f.comparisons, f.general}
	trading := slices.Concat(market, sets{f.strategies, f.trading, f.hindsight, f.money})
	return []command{
		{name: job.Backtest, groups: slices.Concat(trading, sets{f.files, f.report}), afterPath: ", with the charts and tables beside it."},
		{name: job.Best, help: bestHelp, groups: slices.Concat(market, sets{f.hindsight}), shown: sets{f.terms, f.hindsight}},
		{name: job.Inspect, help: inspectHelp, groups: slices.Concat(market, sets{f.export, f.strategies, f.money}), shown: sets{f.export}},
		{name: job.Next, help: nextHelp, groups: slices.Concat(trading, sets{f.files, f.orders}), shown: sets{f.orders}},
		{name: job.Sweep, help: sweepHelp, groups: slices.Concat(trading, sets{f.files, f.folds}), shown: sets{f.folds}, afterPath: ", with the chart beside it."},
		{name: job.ListStrategies, help: strategiesHelp, groups: sets{f.general}},
		{name: serve, help: serveHelp, groups: slices.Concat(trading, sets{f.server}), shown: sets{f.server}},
	}
}

// command is the one that the Spec asks for.
func (f *flags) command() command {
	commands := f.commands()
	return commands[max(0, slices.IndexFunc(commands, func(c command) bool { return c.name == f.spec.Command }))]
}

// takeArguments puts the subcommand, if there is one, and the files into the Spec.
func (f *flags) takeArguments(args []string) error {
	f.spec.Files = args
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, c := range f.commands() {
		names = append(names, string(c.name))
	}
	if slices.Contains(names, args[0]) {
		f.spec.Command, f.spec.Files = job.Command(args[0]), args[1:]
		return nil
	}
	if _, err := os.Lstat(args[0]); err == nil || strings.Contains(args[0], ".") {
		return nil
	}
	if nearest, ok := text.Nearest(args[0], names); ok {
		return fmt.Errorf("%s is neither a file nor a command; did you mean %s?", text.Quote(args[0]), nearest)
	}
	return nil
}

// readConfig fills in what the command line left alone.
func (f *flags) readConfig() error {
	if f.config == "" {
		return nil
	}
	given := f.given()
	if len(f.spec.Files) > 0 {
		given = append(given, "files")
	}
	if f.spec.Command != "" {
		given = append(given, "command")
	}
	return f.spec.ReadTOML(f.config, given...)
}

// uses reports whether a flag of some group acts on the command. Orders have no chart, so no format.
func (c command) uses(group *pflag.FlagSet, name string) bool {
	if c.name == job.Next && name == "format" {
		return false
	}
	return slices.Contains(c.groups, group) || name == "no-report"
}

// checkUnused refuses a flag that needs another command, and warns of one that does nothing.
func (f *flags) checkUnused(c command) (warnings []string, err error) {
	for _, group := range f.groups() {
		group.VisitAll(func(flag *pflag.Flag) {
			switch {
			case !flag.Changed || c.uses(group, flag.Name):
			case group == f.export:
				err = errors.New("--export goes with backtest inspect")
			case group == f.server:
				err = fmt.Errorf("--%s goes with backtest serve", flag.Name)
			case group == f.orders:
				err = fmt.Errorf("--%s goes with backtest next", flag.Name)
			default:
				warnings = append(warnings, fmt.Sprintf("--%s has no effect on the command %s", flag.Name, c.name))
			}
		})
	}
	return warnings, err
}
