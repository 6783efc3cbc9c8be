package data_test

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data"
)

func ExampleMarket_Earlier() {
	const prices = "Date,Oak\n2024-01-31,100\n2024-02-29,110\n2024-03-31,99\n2024-04-30,104\n"
	april := time.Date(2024, time.April, 1, 0, 0, 0, 0, time.UTC)
	m := must(data.Read(context.Background(), strings.NewReader(prices), "oak.csv", data.Options{From: april}))
	fmt.Printf("%d period, after %.2f\n", m.Periods(), m.Earlier().Relatives)
	// Output: 1 period, after [1.10 0.90]
}

func ExampleMarket_Elapsed() {
	const prices = "Date,Oak\n2024-01-26,100\n2024-01-29,101\n2024-01-30,100\n2024-01-31,102\n2024-02-01,103\n2024-02-02,101\n2024-02-05,104\n"
	m := must(data.Read(context.Background(), strings.NewReader(prices), "oak.csv", data.Options{Frequency: data.Weekly}))
	fmt.Printf("%d periods, %.2f weeks\n", m.Periods(), m.Elapsed(m.Periods()))
	// Output: 2 periods, 1.43 weeks
}
