package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
)

// runJob runs the flags' Spec, saves its files and prints its result. The result is printed
// even if the files could not be saved.
func runJob(ctx context.Context, f *flags, args []string, streams cli.Streams) error {
	progress := cli.NewProgress(streams.Err)
	defer progress.Clear()
	warn := func(warning string) {
		progress.Clear()
		streams.Warn(warning)
	}
	runner := job.Runner{
		Stdin: streams.In, AllowPrograms: true, ProgramErrors: streams.Err, Progress: progress.Show, Warn: warn,
		CommandLine: append([]string{"backtest"}, args...), Version: cli.Version(),
	}
	if f.config != "" {
		runner.Inputs = []string{f.config}
	}
	result, err := runner.Run(ctx, f.spec)
	if err != nil {
		return markUsage(err)
	}
	path, saveErr := result.Save(ctx)
	if errors.Is(saveErr, context.Canceled) {
		return saveErr
	}

	progress.Clear()
	streams.Warn(result.Report.Warnings()...)
	if err := result.Print(streams.Out); err != nil {
		return errors.Join(saveErr, fmt.Errorf("cannot print the result: %w", err))
	}
	if path == "" || f.spec.JSON {
		return saveErr
	}
	lines := text.Wrap("Wrote "+text.Clean(path)+f.command().afterPath, 80)
	_, err = fmt.Fprintf(streams.Out, "\n%s\n", strings.Join(lines, "\n"))
	return err
}

// markUsage marks an error as a fault in the command line, if a setting caused it.
func markUsage(err error) error {
	_, badValue := errors.AsType[*job.SpecError](err)
	_, unsuited := errors.AsType[*portfolio.SettingError](err)
	if badValue || unsuited {
		return cli.Usage(err)
	}
	return err
}
