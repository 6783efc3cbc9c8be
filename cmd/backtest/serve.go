package main

import (
	"context"
	"errors"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const serveHelp = `Usage: backtest serve [FILE...]

Opens backtest in your browser, on the files named or on the sample.
`

// serveOptions are the values of the flags of serve.
type serveOptions struct{}

func (f *flags) serveFlags() *pflag.FlagSet { return cli.Flags("Server") }

func runServe(context.Context, *flags, cli.Streams) error {
	return errors.New("serve is not built yet")
}
