// Command backtest runs portfolio strategies over historical prices, and measures them
// against the best constant-rebalanced portfolio in hindsight. See backtest --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

func main() { cli.Main("backtest", run) }

// session is one invocation.
type session struct {
	*flags
	cli.Streams
	args, files []string
	portfolios  []named
	// typed are the specs of the command line, which alone may start a program.
	typed []string
	// childErr is the standard error of the programs that are run as strategies.
	childErr io.Writer
	progress *cli.Progress
}

func run(ctx context.Context, args []string, streams cli.Streams) error {
	s := &session{flags: newFlags(), Streams: streams, args: args, progress: cli.NewProgress(streams.Err), childErr: forChildren(streams.Err)}
	defer s.progress.Clear()
	s.output.Waiting = func() { s.progress.Show("Waiting for another run in that folder", 0, 0) }
	var err error
	if s.files, err = cli.Parse(args, s.groups()...); err != nil {
		return err
	}
	if len(s.files) > 0 && s.files[0] == "help" {
		s.help, s.files = true, s.files[1:]
	}
	if s.help && len(s.files) > 0 && s.files[0] == "plan" {
		_, err = io.WriteString(s.Out, planHelp+cli.Help(s.planGroups()...))
		return err
	}
	command, err := s.command()
	switch {
	case err != nil:
		return err
	case s.help:
		shown := slices.DeleteFunc(command.groups, func(group *pflag.FlagSet) bool { return slices.Contains(s.planGroups(), group) })
		_, err = io.WriteString(s.Out, command.help+cli.Help(shown...))
		return err
	case s.version:
		_, err = fmt.Fprintln(s.Out, "backtest", cli.Version())
		return err
	}
	s.typed = append(slices.Clone(s.strategies), s.benchmark)
	if err := s.readConfig(); err != nil {
		return err
	}
	s.splitStrategies()
	if err := s.check(command); err != nil {
		return cli.Usage(err)
	}
	err = command.run(ctx)
	if _, ok := errors.AsType[*portfolio.SettingError](err); ok {
		return cli.Usage(err)
	}
	return err
}

// command takes the subcommand, if there is one, off the files.
func (s *session) command() (command, error) {
	commands := s.commands()
	if len(s.files) == 0 {
		return commands[0], nil
	}
	var names []string
	for _, c := range commands {
		names = append(names, c.name)
	}
	if i := slices.Index(names, s.files[0]); i >= 0 {
		s.files = s.files[1:]
		return commands[i], nil
	}
	if _, err := os.Lstat(s.files[0]); err != nil {
		if nearest, ok := text.Nearest(s.files[0], names); ok && !slices.Contains([]byte(s.files[0]), '.') {
			return command{}, cli.Usage(fmt.Errorf("%s is neither a file nor a command; did you mean %s?", text.Quote(s.files[0]), nearest))
		}
	}
	return commands[0], nil
}

// print writes the warnings and the result.
func (s *session) print(report reports.Report) error {
	s.progress.Clear()
	s.Warn(report.Warnings()...)
	write := report.WriteText
	if s.json {
		write = report.WriteJSON
	}
	if err := write(s.Out); err != nil {
		return fmt.Errorf("cannot print the result: %w", err)
	}
	return nil
}

// finish prints the result once its files are saved, or have failed to be.
func (s *session) finish(report reports.Report, saveErr error, saved string) error {
	if errors.Is(saveErr, context.Canceled) {
		return saveErr
	}
	if err := s.print(report); err != nil || saveErr != nil {
		return errors.Join(saveErr, err)
	}
	if s.json {
		return nil
	}
	_, err := fmt.Fprintf(s.Out, "\n%s\n", strings.Join(text.Wrap("Wrote "+text.Clean(saved), 80), "\n"))
	return err
}
