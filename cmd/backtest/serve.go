package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"strconv"

	server "github.com/bsm-backtest/backtest/cmd/backtest/internal/serve"
	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const serveHelp = `Usage: backtest serve [FILE...]

Opens backtest in your browser, on the files named or on the sample. Drop more
files on the page, build portfolios, and the report follows each change. Only
this machine can reach it, by the address that it prints. Ctrl-C stops it.

The flags of a run, and --config, say what the page opens on.

Examples:
  backtest serve
  backtest serve SPY.csv AGG.csv
  backtest serve --config backtest.toml --port 8080 --no-open
`

// serveOptions are the values of the flags of serve.
type serveOptions struct {
	port   int
	noOpen bool
}

func (o *serveOptions) parsePort(typed string) error {
	port, err := strconv.ParseUint(typed, 10, 16)
	if err != nil {
		return errors.New("want a port from 1 to 65535, or 0 for a free one")
	}
	o.port = int(port)
	return nil
}

// runServe serves until an interrupt, which is its ordinary end.
func runServe(ctx context.Context, f *flags, streams cli.Streams) error {
	s, err := server.Start(ctx, server.Options{
		Spec: server.WithoutOutputs(f.spec), GuessRoles: f.filesAreTyped, Port: f.serve.port,
		Version: cli.Version(), Errors: streams.Err,
	})
	if errors.Is(err, context.Canceled) {
		return nil
	}
	if err != nil {
		return markUsage(err)
	}
	cli.BeforeExit(func() { _ = s.DeleteDropped() }) // there is no time left to tell of an error
	fmt.Fprintln(streams.Out, s.URL())
	fmt.Fprintln(streams.Err, "backtest is at that address, until you stop it with Ctrl-C.")
	if !f.serve.noOpen {
		go func() {
			if err := openBrowser(s.SingleUseURL()); err != nil && ctx.Err() == nil {
				streams.Warn("no browser could be opened; open the address in yours")
			}
		}()
	}
	return s.Wait(ctx)
}

// openBrowser may not return until the browser is closed.
func openBrowser(address string) error {
	opener := exec.Command("xdg-open", address)
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", address)
	case "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	}
	return opener.Run()
}
