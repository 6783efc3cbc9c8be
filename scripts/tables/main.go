// Command tables prints the manual's tables of results as Markdown.
//
//	go run ./scripts/tables strategies|late|scale|drift|problems DATA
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
	case len(args) == 2 && args[0] == "strategies":
		return strategies(ctx, args[1])
	case len(args) == 2 && args[0] == "late":
		return late(ctx, args[1])
	case len(args) == 2 && args[0] == "scale":
		return scale(ctx, args[1])
	case len(args) == 2 && args[0] == "drift":
		return drift(ctx, args[1])
	case len(args) == 2 && args[0] == "problems":
		return problems(ctx, args[1])
	}
	return "", errors.New("want strategies, late, scale, drift or problems, then the folder of data")
}
