// Command backtest runs portfolio strategies over historical prices, and measures them
// against the best constant-rebalanced portfolio in hindsight. See backtest --help.
//
// It turns its flags into a [job.Spec], runs that, and prints the result.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/message"
)

func main() { cli.Main("backtest", run) }

func run(ctx context.Context, args []string, streams cli.Streams) error {
	f := newFlags()
	words, err := cli.Parse(args, f.set)
	if err != nil {
		return err
	}
	if len(words) > 0 && words[0] == "help" {
		f.help, words = true, words[1:]
		if err := checkTopic(cmp.Or(words...)); err != nil {
			return cli.Usage(err)
		}
	}
	switch {
	case f.help:
		_, err = io.WriteString(streams.Out, f.helpOn(cmp.Or(words...)))
		return err
	case f.version:
		_, err = fmt.Fprintln(streams.Out, "backtest", cli.Build())
		return err
	}
	if err := f.takeArguments(words); err != nil {
		return cli.Usage(err)
	}
	if err := f.readConfig(); err != nil {
		return cli.Usage(err)
	}
	if err := f.takeRepeats(); err != nil {
		return cli.Usage(err)
	}
	warnings, err := f.checkUnused(f.command())
	streams.Warn(warnings.Strings(message.Flags)...)
	if err != nil {
		return cli.Usage(err)
	}
	if f.spec.Command == download {
		return runGet(ctx, f, streams)
	}
	if f.spec.Files, err = cli.ExpandPatterns(f.spec.Files, runtime.GOOS); err != nil {
		return err
	}
	if f.spec.Command == serve {
		err = runServe(ctx, f, streams)
	} else {
		err = runJob(ctx, f, args, streams)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return withTickerAdvice(err, f.spec.Files)
	}
	return err
}
