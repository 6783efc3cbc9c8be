package data_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/bsm-backtest/backtest/data"
)

const quarters = "Date,Oak,Elm\n2023-12-31,100,50\n2024-03-31,110,50\n2024-06-30,99,55\n"

func ExampleLoad() {
	path := writeExample(quarters)
	defer func() { _ = os.Remove(path) }()
	market := must(data.Load(context.Background(), []string{path}, data.Options{Assets: []string{"Elm"}}))
	fmt.Printf("%s, %s: %.2f\n", market.Assets, market.Frequency(), market.Relatives)
	// Output: [Elm], quarterly: [1.00 1.10]
}

func ExampleNew() {
	market := must(data.New([]string{"Oak", "Elm"}, []float64{1.1, 1, 0.9, 1.1}))
	fmt.Println(market.Periods(), market.Row(1))
	// Output: 2 [0.9 1.1]
}

func ExampleSample() {
	market := must(data.Sample(context.Background(), data.Options{Frequency: data.Yearly}))
	fmt.Println(len(market.Assets), "assets until", market.Label(market.Periods()-1))
	// Output: 8 assets until 2024-12-31
}

func ExampleLoadTable() {
	path := writeExample(quarters)
	defer func() { _ = os.Remove(path) }()
	table := must(data.LoadTable(context.Background(), path, data.Options{}))
	fmt.Println(table.Columns, table.Rows[0], table.Values[:2])
	// Output: [Oak Elm] 2023-12-31 [100 50]
}

func ExampleMarket_WithCash() {
	market := must(data.New([]string{"Oak"}, []float64{1.1}))
	market.PeriodsPerYear = 1
	withCash := market.WithCash(0.03)
	fmt.Printf("%s %.2f\n", withCash.Assets, withCash.Row(0))
	// Output: [Oak cash] [1.10 1.03]
}

func ExampleMarket_LoadBenchmark() {
	path := writeExample(quarters)
	defer func() { _ = os.Remove(path) }()
	ctx := context.Background()
	market := must(data.Load(ctx, []string{path}, data.Options{Assets: []string{"Elm"}}))
	fmt.Printf("%.2f\n", must(market.LoadBenchmark(ctx, path, "Oak", data.Options{})).Growth)
	// Output: [1.10 0.90]
}

func ExampleMarket_LoadTargets() {
	path := writeExample("Date,Oak,Elm\n2024-03-31,60%,40%\n")
	defer func() { _ = os.Remove(path) }()
	ctx := context.Background()
	market := must(data.Read(ctx, strings.NewReader(quarters), "prices", data.Options{}))
	row := must(market.LoadTargets(ctx, path, data.Options{})).Rows[0]
	fmt.Println(row.Weights, "for the quarter to", market.Label(row.Period))
	// Output: [0.6 0.4] for the quarter to 2024-06-30
}

// writeExample returns the path of a temporary file.
func writeExample(content string) string {
	file := must(os.CreateTemp("", "*.csv"))
	must(file.WriteString(content))
	if err := file.Close(); err != nil {
		log.Fatal(err)
	}
	return file.Name()
}

// must ends an example on an error.
func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
