package portfolio_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// threeAssets ends on 2024-03-31, at the prices 12, 21 and 45.
const threeAssets = "Date,A,B,C\n2024-01-31,10,20,50\n2024-02-29,14,19,50\n2024-03-31,12,21,45\n"

func ticketFor(t *testing.T, b *portfolio.Backtest, r *portfolio.Run, held []float64, options portfolio.OrderOptions) portfolio.Ticket {
	t.Helper()
	last := len(held) - 1
	ticket, err := b.TicketWith(r, data.Holdings{Values: held[:last], Uninvested: held[last]}, options)
	expect.NoError(t, err)
	return ticket
}

func valuesOf(ticket portfolio.Ticket) (values []float64) {
	for _, o := range ticket.Orders {
		values = append(values, o.Value)
	}
	return values
}

func TestOrdersByHand(t *testing.T) {
	type options = portfolio.OrderOptions
	yearly, band := portfolio.Settings{Rebalance: schedule(t, "yearly")}, portfolio.Settings{Band: portfolio.Band{Points: 0.05}}
	for _, c := range []struct {
		name, strategy string
		settings       portfolio.Settings
		options        options
		// held and want end with cash.
		held, want []float64
		reason     portfolio.OrderReason
	}{
		{"on target between rebalances", "ucrp", yearly, options{}, []float64{900, 900, 900, 0}, []float64{0, 0, 0, 0}, portfolio.NotDue},
		{"new money", "ucrp", yearly, options{}, []float64{5000, 1000, 2000, 2000}, []float64{0, 1500, 500, 0}, portfolio.NotDue},
		{"now", "ucrp", yearly, options{Now: true}, []float64{5000, 1000, 2000, 1000}, []float64{-2000, 2000, 1000, 0}, portfolio.RebalanceNow},
		{"a deposit within the band", "ucrp", band, options{}, []float64{1020, 990, 990, 120}, []float64{20, 50, 50, 0}, portfolio.WithinBand},
		{"outside the band", "ucrp", band, options{}, []float64{1300, 850, 850, 0}, []float64{-300, 150, 150, 0}, portfolio.RebalanceDue},
		// 2,020 pays for 2,000 and its fee.
		{"new money with a fee", "ucrp", portfolio.Settings{Fee: 0.01}, options{BuyOnly: true},
			[]float64{5000, 1000, 2000, 2020}, []float64{0, 1500, 500, 0}, portfolio.OnlyBuying},
		{"what the target lacks is kept", "crp:A=50%,B=50%", yearly, options{}, []float64{100, 0, 900, 300}, []float64{100, 200, 0, 0}, portfolio.NotDue},
		{"buy and hold", "bah", portfolio.Settings{}, options{}, []float64{500, 100, 100, 200}, []float64{0, 100, 100, 0}, portfolio.NeverRebalanced},
		{"a single asset", "crp:B=100%", portfolio.Settings{}, options{}, []float64{500, 100, 0, 0}, []float64{-500, 500, 0}, portfolio.RebalanceDue},
		{"a small purchase", "ucrp", portfolio.Settings{}, options{MinTrade: 100},
			[]float64{4000, 2050, 2950, 0}, []float64{-1000, 950, 0, 50}, portfolio.RebalanceDue},
		// B's sale of 50 would have paid for a part of C.
		{"a small sale", "ucrp", portfolio.Settings{}, options{MinTrade: 100},
			[]float64{4000, 3050, 1950, 0}, []float64{-1000, 0, 1000, 0}, portfolio.RebalanceDue},
		{"only small sales", "ucrp", portfolio.Settings{}, options{MinTrade: 100},
			[]float64{3060, 3060, 2880, 0}, []float64{0, 0, 0, 0}, portfolio.RebalanceDue},
		// Without A's sale of 80, there is 150 for purchases of 110 and 120. Cut, neither reaches 100, so the smaller goes.
		{"a cut that drops one purchase", "ucrp", portfolio.Settings{}, options{MinTrade: 100},
			[]float64{1080, 890, 880, 150}, []float64{0, 0, 120, 30}, portfolio.RebalanceDue},
		{"an order of exactly the least", "ucrp", portfolio.Settings{}, options{MinTrade: 100},
			[]float64{1100, 900, 1000, 0}, []float64{-100, 100, 0, 0}, portfolio.RebalanceDue},
		// 100 buys two shares of C, and the other 10 buy none.
		{"whole shares with new money", "ucrp", yearly, options{WholeShares: true},
			[]float64{1200, 1050, 450, 100}, []float64{0, 0, 90, 10}, portfolio.NotDue},
	} {
		t.Run(c.name, func(t *testing.T) {
			b, r := run(t, readMarket(t, threeAssets), c.strategy, c.settings)
			ticket := ticketFor(t, b, r, c.held, c.options)
			expect.AllNear(t, "the orders and the cash", append(valuesOf(ticket), ticket.Cash), c.want, 1e-11)
			if ticket.Reason != c.reason {
				t.Errorf("the reason is %s, want %s", ticket.Reason, c.reason)
			}
		})
	}
}

func TestNewMoneyLeavesTheTargetsOwnCash(t *testing.T) {
	// Buying 1,000 costs 10, and leaves 1,000 in each of A and cash.
	b, r := run(t, readMarket(t, threeAssets).WithCash(0), "crp:A=50%,cash=50%", portfolio.Settings{Fee: 0.01})
	buyOnly := portfolio.OrderOptions{BuyOnly: true}
	expect.AllNear(t, "the orders", valuesOf(ticketFor(t, b, r, []float64{0, 0, 0, 2010, 0}, buyOnly)), []float64{1000, -1010}, 1e-12)
	expect.AllNear(t, "the orders with too little cash", valuesOf(ticketFor(t, b, r, []float64{900, 0, 0, 800, 0}, buyOnly)), []float64{0, 0}, 0)
}

func TestAWorthlessAssetIsNotBought(t *testing.T) {
	m := readMarket(t, "Date,A,B,Z\n2024-01-31,10,20,30\n2024-02-29,11,21,25\n2024-03-31,10,20,0\n")
	b, r := run(t, m, "ucrp", portfolio.Settings{Band: portfolio.Band{Points: 0.05}})
	for _, options := range []portfolio.OrderOptions{{}, {WholeShares: true}, {BuyOnly: true}} {
		expect.AllNear(t, "the orders", valuesOf(ticketFor(t, b, r, []float64{0, 0, 0, 200}, options)), []float64{100, 100, 0}, 1e-12)
	}
	expect.AllNear(t, "the orders within the band", valuesOf(ticketFor(t, b, r, []float64{102, 98, 0, 0}, portfolio.OrderOptions{})), []float64{0, 0, 0}, 0)
}

func TestAShareIsNotSwappedForLessThanItsFee(t *testing.T) {
	// With 11 of A and 10 of B, a swap is worth its fee. With one A alone, it would only turn too much
	// of A into too much of B.
	b, r := run(t, readMarket(t, "Date,A,B\n2024-01-01,101,100\n2024-01-02,101,100"), "ucrp", portfolio.Settings{Fee: 0.005})
	ticket := ticketFor(t, b, r, []float64{1111, 1000, 5}, portfolio.OrderOptions{WholeShares: true})
	expect.AllNear(t, "the orders", valuesOf(ticket), []float64{-101, 100}, 0)
	ticket = ticketFor(t, b, r, []float64{101, 0, 5}, portfolio.OrderOptions{WholeShares: true})
	expect.AllNear(t, "the orders", valuesOf(ticket), []float64{0, 0}, 0)
	if !ticket.RoundedAway {
		t.Error("the ticket does not say that whole shares allow no order")
	}
}

func TestTheNextRebalance(t *testing.T) {
	const daily = "Date,A,B\n2024-05-28,1,1\n2024-05-29,1,2\n2024-05-30,2,1\n"
	for _, c := range []struct {
		file, when, date string
		periods          int
	}{
		{threeAssets, "yearly", "2025-01-01", 0},
		{threeAssets, "quarterly", "2024-07-01", 0}, // April's is due now
		{threeAssets, "weekly", "2024-05-06", 0},
		{threeAssets, "5", "", 3},
		{threeAssets, "2", "", 2},
		{daily, "monthly", "2024-06-01", 0},
		{daily + "2024-05-31,1,1\n", "monthly", "2024-07-01", 0},
		{daily, "weekly", "2024-06-03", 0},
	} {
		m := readMarket(t, c.file)
		b, r := run(t, m, "ucrp", portfolio.Settings{Rebalance: schedule(t, c.when)})
		ticket := ticketFor(t, b, r, append(make([]float64, len(m.Assets)), 100), portfolio.OrderOptions{})
		if date, _ := time.Parse(time.DateOnly, c.date); !ticket.NextDate.Equal(date) || ticket.NextIn != c.periods {
			t.Errorf("%s: the next rebalance is at %v or in %d periods, want %q or %d", c.when, ticket.NextDate, ticket.NextIn, c.date, c.periods)
		}
	}
}

func TestAShortLastYearBringsNoRebalance(t *testing.T) {
	const file = "Date,A,B\n2022-12-30,1,1\n2023-12-27,2,1\n2023-12-28,2,1\n2023-12-29,2,1\n2024-01-02,2,1\n2024-01-03,2,1\n2024-01-04,3,1\n"
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Prices, Frequency: data.Yearly})
	expect.NoError(t, err)
	b, r := run(t, m, "ucrp", portfolio.Settings{Rebalance: schedule(t, "yearly")})
	ticket := ticketFor(t, b, r, []float64{100, 0, 0}, portfolio.OrderOptions{})
	if ticket.Reason != portfolio.NotDue || !ticket.NextDate.Equal(dayOf(2025, 1, 1)) {
		t.Errorf("the reason is %s, and the next rebalance is at %v", ticket.Reason, ticket.NextDate)
	}
}

func TestOrderOptionsAreChecked(t *testing.T) {
	b, r := run(t, readMarket(t, threeAssets), "ucrp", portfolio.Settings{})
	holdings := data.Holdings{Values: []float64{1, 1, 1}}
	_, err := b.TicketWith(r, holdings, portfolio.OrderOptions{Now: true, BuyOnly: true})
	expect.Error(t, err, "`Now`", "`BuyOnly`")
	_, err = b.TicketWith(r, holdings, portfolio.OrderOptions{MinTrade: math.NaN()})
	expect.Error(t, err, "`MinTrade`")
}

// drawnAccount is a market, terms and holdings, all by chance. Some assets are halted at the end.
type drawnAccount struct {
	t       *testing.T
	b       *portfolio.Backtest
	r       *portfolio.Run
	fee     float64
	prices  []float64
	halted  []bool
	options portfolio.OrderOptions
	// held has the value of each priced asset, and then cash.
	held []float64
}

func drawAccount(t *testing.T, random *rand.Rand, whole bool) *drawnAccount {
	t.Helper()
	oneOf := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	n := 2 + random.IntN(5)
	a := &drawnAccount{t: t, fee: oneOf(0, 0.001, 0.01, 0.03)}
	header, quoted, last, weights := "Date", "", "", []string{}
	for i := range n {
		name, price := string(rune('A'+i)), math.Round(100*math.Exp(1+5*random.Float64()))/100
		a.prices, a.halted = append(a.prices, price), append(a.halted, i > 0 && random.IntN(6) == 0)
		header, quoted, last = header+","+name, quoted+fmt.Sprint(",", price), last+","
		if !a.halted[i] {
			last += fmt.Sprint(price)
		}
		shares := oneOf(0, 5, 50, 500) * random.Float64()
		if whole && random.IntN(4) > 0 {
			shares = math.Floor(shares)
		}
		a.held = append(a.held, shares*price)
		if i == 0 || random.IntN(5) > 0 {
			weights = append(weights, name)
		}
	}
	a.held = append(a.held, oneOf(1, 100, 10_000)*(0.01+random.Float64()))
	file := header + "\n2024-01-01" + quoted + "\n2024-01-02" + quoted + "\n2024-01-03" + quoted + "\n2024-01-04" + last
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Prices, Calendar: data.AllDates})
	expect.NoError(t, err)
	if random.IntN(4) == 0 {
		m, weights = m.WithCash(0), append(weights, "cash")
	}
	shares := make([]float64, len(weights))
	for k := range shares {
		shares[k] = 0.05 + random.Float64()
	}
	for k, share := range shares {
		weights[k] += fmt.Sprint("=", share/floats.Sum(shares))
	}
	settings := portfolio.Settings{Fee: a.fee, Rebalance: schedule(t, fmt.Sprint(oneOf(1, 1, 2))), Band: portfolio.Band{Points: oneOf(0, 0, 0.05, 0.3)}}
	a.b, a.r = run(t, m, "crp:"+strings.Join(weights, ","), settings)
	a.options = []portfolio.OrderOptions{{}, {}, {Now: true}, {BuyOnly: true}}[random.IntN(4)]
	a.options.WholeShares = whole
	return a
}

// trade asks for orders, checks them, and carries them out at the last prices. It returns the shares traded.
func (a *drawnAccount) trade() []float64 {
	t, cash := a.t, len(a.prices)
	held := slices.Clone(a.held)
	if a.b.Market.Cash {
		held = append(held, 0)
	}
	ticket, traded, slack := ticketFor(t, a.b, a.r, held, a.options), make([]float64, cash), 1e-11*floats.Sum(held)
	for _, o := range ticket.Orders {
		i := slices.Index(a.b.Market.Assets, o.Asset)
		if i == cash {
			continue
		}
		value := o.Shares * a.prices[i]
		traded[i], a.held[i], a.held[cash] = o.Shares, a.held[i]+value, a.held[cash]-value-a.fee*math.Abs(value)
		switch {
		case a.halted[i] && value != 0:
			t.Errorf("%s is halted, and has an order of %v", o.Asset, value)
		case value < 0 && (a.options.BuyOnly || !ticket.Reason.Rebalances()):
			t.Errorf("%s is sold, for the reason %s", o.Asset, ticket.Reason)
		case value != 0 && math.Abs(value) < a.options.MinTrade-slack:
			t.Errorf("%s has an order of %v, under %v", o.Asset, value, a.options.MinTrade)
		case value > 0 && a.r.Target[i] == 0:
			t.Errorf("%s is bought, and the target lacks it", o.Asset)
		case a.options.WholeShares && o.Shares != math.Floor(o.Shares):
			t.Errorf("%s has an order of %v shares", o.Asset, o.Shares)
		}
	}
	if !a.b.Market.Cash && math.Abs(ticket.Cash-a.held[cash]) > slack {
		t.Errorf("the ticket leaves %v in cash, and carrying it out %v", ticket.Cash, a.held[cash])
	}
	for i, value := range a.held {
		if !(value >= -slack) {
			t.Errorf("entry %d of the holdings ends at %v", i, value)
		}
		a.held[i] = max(0, value)
	}
	return traded
}

// eachAccount runs a test on many drawn accounts.
func eachAccount(t *testing.T, whole bool, test func(a *drawnAccount, random *rand.Rand)) {
	t.Helper()
	for seed := range uint64(accountTrials) {
		random := rand.New(rand.NewPCG(seed, 22))
		test(drawAccount(t, random, whole), random)
		if t.Failed() {
			t.Fatalf("the seed is %d", seed)
		}
	}
}

const accountTrials = 300

func TestOrdersNeverSpendMoreThanThereIs(t *testing.T) {
	for _, whole := range []bool{false, true} {
		eachAccount(t, whole, func(a *drawnAccount, random *rand.Rand) {
			a.options.MinTrade = []float64{0, 20, 300, 3000}[random.IntN(4)]
			a.trade()
		})
	}
}

func TestAskingAgainGivesNoOrders(t *testing.T) {
	eachAccount(t, false, func(a *drawnAccount, _ *rand.Rand) {
		a.trade()
		expect.AllNear(t, "the second orders", a.trade(), make([]float64, len(a.prices)), 0)
	})
}

func TestAskingAgainInWholeSharesGivesNoOrders(t *testing.T) {
	eachAccount(t, true, func(a *drawnAccount, _ *rand.Rand) {
		a.trade()
		expect.AllNear(t, "the second orders", a.trade(), make([]float64, len(a.prices)), 0)
	})
}

// No cent of a purchase is better spent on another asset, which for a convex problem makes it the best.
func TestNewMoneyLeavesTheLeastSquaredDistance(t *testing.T) {
	eachAccount(t, false, func(a *drawnAccount, _ *rand.Rand) {
		if slices.Contains(a.halted, true) {
			return
		}
		a.options = portfolio.OrderOptions{BuyOnly: true}
		bought, wealth := a.trade(), floats.Sum(a.held)
		for i, shares := range bought {
			for j := range bought {
				if shares > 0 {
					expect.AtMost(t, "the shortfall of another asset", a.r.Target[j]-a.held[j]/wealth, a.r.Target[i]-a.held[i]/wealth, 1e-9)
				}
			}
		}
	})
}

func ExampleBacktest_TicketWith() {
	m, err := data.New([]string{"A", "B", "C"}, []float64{1.01, 0.99, 1})
	if err != nil {
		panic(err)
	}
	b, err := portfolio.New(context.Background(), m, portfolio.Settings{})
	if err != nil {
		panic(err)
	}
	equalWeights, _ := strategy.Parse("ucrp")
	r, err := b.Run(context.Background(), equalWeights)
	if err != nil {
		panic(err)
	}
	holdings := data.Holdings{Values: []float64{5000, 1000, 2000}, Uninvested: 2000}
	ticket, err := b.TicketWith(r, holdings, portfolio.OrderOptions{BuyOnly: true})
	if err != nil {
		panic(err)
	}
	for _, order := range ticket.Orders {
		fmt.Printf("%s %.0f\n", order.Asset, order.Value)
	}
	// Output:
	// A 0
	// B 1500
	// C 500
}
