// Command tables prints as Markdown those of the manual's tables that backtest study cannot make.
//
//	go run ./scripts/tables scale|drift|problems DATA
//
// DATA is the folder of real data that docs/development.md describes.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
)

func main() {
	table, err := run(context.Background(), os.Args[1:])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(table)
}

func run(ctx context.Context, args []string) (string, error) {
	switch {
	case len(args) == 2 && args[0] == "scale":
		return scale(ctx, args[1])
	case len(args) == 2 && args[0] == "drift":
		return drift(ctx, args[1])
	case len(args) == 2 && args[0] == "problems":
		return problems(ctx, args[1])
	}
	return "", errors.New("want scale, drift or problems, then the folder of data")
}
