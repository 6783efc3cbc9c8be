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

// command is a subcommand and the flags that act on it.
type command struct {
	name   job.Command
	help   string
	groups []*pflag.FlagSet
	// afterPath ends the line that says which file was written.
	afterPath string
}

// commands lists the default first.
func (f *flags) commands() []command {
	trading := func(own *pflag.FlagSet) []*pflag.FlagSet {
		return append([]*pflag.FlagSet{f.input, f.strategies, f.terms, f.hindsight, f.files, own, f.general}, f.planGroups()...)
	}
	return []command{
		{job.Backtest, runHelp, trading(f.report), ", with the charts and tables beside it."},
		{job.Best, bestHelp, []*pflag.FlagSet{f.input, f.terms, f.hindsight, f.general, f.rates, f.comparisons}, ""},
		{job.Inspect, inspectHelp, []*pflag.FlagSet{f.input, f.export, f.general, f.comparisons}, ""},
		{job.Next, nextHelp, trading(f.orders), ""},
		{job.Sweep, sweepHelp, trading(f.folds), ", with the chart beside it."},
		{job.ListStrategies, strategiesHelp, []*pflag.FlagSet{f.general}, ""},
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

// checkUnused refuses a flag that needs another command, and warns of one that does nothing.
func (f *flags) checkUnused(c command) (warnings []string, err error) {
	for _, group := range f.groups() {
		group.VisitAll(func(flag *pflag.Flag) {
			switch {
			case !flag.Changed || slices.Contains(c.groups, group) || flag.Name == "no-report":
			case group == f.export:
				err = errors.New("--export goes with backtest inspect")
			case group == f.orders:
				err = fmt.Errorf("--%s goes with backtest next", flag.Name)
			default:
				warnings = append(warnings, fmt.Sprintf("--%s has no effect on the command %s", flag.Name, c.name))
			}
		})
	}
	return warnings, err
}
