// Command tables prints the manual's tables of results as Markdown.
//
//	go run ./scripts/tables strategies|drift|problems DATA
//
// DATA is the folder of real data that docs/development.md describes.
package main

import (
	"context"
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/internal/cli"
)

func main() { cli.Main("tables", run) }

func run(ctx context.Context, args []string, streams cli.Streams) error {
	var table string
	var err error
	switch {
	case len(args) == 2 && args[0] == "strategies":
		table, err = strategies(ctx, args[1])
	case len(args) == 2 && args[0] == "drift":
		table, err = drift(ctx, args[1])
	case len(args) == 2 && args[0] == "problems":
		table, err = problems(ctx, args[1])
	default:
		return errors.New("want strategies, drift or problems, then the folder of data")
	}
	if err == nil {
		_, err = io.WriteString(streams.Out, table)
	}
	return err
}
