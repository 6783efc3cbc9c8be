package portfolio_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// Save 100 a year for ten years, and then live on 8% of what is there, within guardrails.
// This fund makes 20% and loses 5% in turn.
func ExamplePlan_wholeLife() {
	ctx := context.Background()
	market, err := data.New([]string{"fund"}, slices.Repeat([]float64{1.2, 0.95}, 10))
	if err != nil {
		log.Fatal(err)
	}
	market.PeriodsPerYear = 1
	plan := &portfolio.Plan{
		More: &portfolio.Flows{
			Deposits:    []portfolio.DatedFlow{{Flow: portfolio.Flow{Amount: 100}, Until: portfolio.Moment{Year: 10}}},
			Withdrawals: []portfolio.DatedFlow{{Flow: portfolio.Flow{Amount: 0.08}, From: portfolio.Moment{Year: 11}, OfBalance: true}},
		},
		FirstPayment: portfolio.PayNow, Guardrails: portfolio.Guardrails{Width: 0.2, Step: 0.1}, Horizon: 40, Paths: 1000,
	}
	backtest, err := portfolio.New(ctx, market, portfolio.Settings{Plan: plan})
	if err != nil {
		log.Fatal(err)
	}
	entry, err := strategy.Parse("bah")
	if err != nil {
		log.Fatal(err)
	}
	run, err := backtest.Run(ctx, entry)
	if err != nil {
		log.Fatal(err)
	}
	money := run.Money
	fmt.Printf("paid in %.0f, spent at least %.0f a year, lasted in %.0f%% of the futures\n", money.Deposited, money.LeastSpending, 100*money.Projection.Lasted)
	// Output: paid in 1000, spent at least 111 a year, lasted in 100% of the futures
}

func ExamplePlan_Flows() {
	plan := portfolio.Plan{Deposit: portfolio.Flow{Amount: 100}, More: &portfolio.Flows{
		Deposits: []portfolio.DatedFlow{{Flow: portfolio.Flow{Amount: 5000}, From: portfolio.Moment{Year: 5}, Once: true}},
	}}
	for _, flow := range plan.Flows().Deposits {
		fmt.Println(flow.Amount, flow.When())
	}
	// Output:
	// 100 every period
	// 5000 in year 5
}

func ExamplePlan_Warnings() {
	market, err := data.New([]string{"fund"}, []float64{1.01, 0.99, 1.02})
	if err != nil {
		log.Fatal(err)
	}
	late := portfolio.DatedFlow{Flow: portfolio.Flow{Amount: 5000}, From: portfolio.Moment{Year: 5}, Once: true}
	fmt.Println(portfolio.Plan{Start: 100, More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{late}}}.Warnings(market))
	// Output: [`Deposit` 5000 in year 5 is never paid: it falls outside the data (3 periods)]
}
