package data_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// TestAdviceLeadsToTheRightReading follows what each error or warning says to do.
func TestAdviceLeadsToTheRightReading(t *testing.T) {
	swing := func(k int) float64 { return float64(1+k%3) * float64(1-2*(k*k/3%2)) }
	shuffled := lines("Date,p,q,r,s", 40, func(k int) string {
		return fmt.Sprint(walk(k)+swing(k), ",", walk(k)-swing(k), ",", walk(k)+math.Abs(swing(k)), ",", walk(k)-math.Abs(swing(k)))
	})
	ofP := (walk(39) + swing(39)) / (walk(0) + swing(0))
	const negative = "Date,A,B\n2024-01-02,5,2\n2024-01-03,6,3\n2024-01-04,-1,3\n2024-01-05,4,3\n2024-01-08,5,4"
	for _, c := range []struct {
		name, file, advice string
		given, followed    data.Options
		assets             string
		growth             float64
	}{
		{name: "no known field", file: "Date,Symbol,p,q\n2024-01-02,A,5,6\n2024-01-02,B,5,6\n2024-01-03,A,7,8\n2024-01-03,B,7,8",
			advice: "one of p, q with `Column`", followed: data.Options{Column: "p"}, assets: "A|B", growth: 1.4},
		{name: "bars", file: shuffled, advice: "one of p, q with `Column`", followed: data.Options{Column: "p"}, assets: "x", growth: ofP},
		{name: "no bars", file: shuffled, advice: "name them with `Assets`", followed: data.Options{Assets: []string{"p", "q"}}, assets: "p|q", growth: ofP},
		{name: "indicators", file: "Date,P,D,CPI,Earnings,CAPE,Real Price\n1871.01,4,1,12,1,9,8\n1871.02,5,1,12,1,9,8",
			advice: "among P, D with `Assets`", followed: data.Options{Assets: []string{"P"}}, assets: "P", growth: 1.25},
		{name: "day and month", file: "Date,A\n01/02/2024,5\n02/01/2024,6", advice: "say dmy or mdy",
			followed: data.Options{DateOrder: "dmy"}, assets: "A", growth: 5. / 6},
		{name: "dates in a format", file: "Date,A\n2024:003,6\n2024:002,5", advice: "`DateFormat`",
			followed: data.Options{DateFormat: "%Y:%j"}, assets: "A", growth: 1.2},
		{name: "dates under another name", file: "When,A\n2024d003,6\n2024d002,5", advice: "without dates (`DateFormat`)",
			followed: data.Options{DateFormat: "%Yd%j"}, assets: "A", growth: 1.2},
		{name: "two columns of dates", file: "Day,A,Paid,B,C\n2024-01-02,5,2024-02-02,7,9\n2024-01-03,6,2024-02-03,8,9", advice: "`DateColumn`",
			followed: data.Options{DateColumn: "Day"}, assets: "A|B|C", growth: 1.2},
		{name: "an id with fractions", file: "Date,Tenor,Close\n2024-01-02,0.5,5\n2024-01-02,1.5,6\n2024-01-03,0.5,7\n2024-01-03,1.5,6", advice: "`IDColumn`",
			followed: data.Options{IDColumn: "Tenor"}, assets: "0.5|1.5", growth: 1.4},
		{name: "two units", file: "Date,A,B\n2024-01-02,10%,0.01\n2024-01-03,-10%,-0.02", advice: "of one kind with `Assets`",
			followed: data.Options{Assets: []string{"A"}}, assets: "A", growth: 0.99},
		{name: "after a negative price", file: negative, given: data.Options{Kind: data.Prices}, advice: "`From`, `To` or `Assets`",
			followed: data.Options{Kind: data.Prices, From: day("2024-01-05")}, assets: "A|B", growth: 1.25},
		{name: "before a negative price", file: negative, given: data.Options{Kind: data.Prices}, advice: "`From`, `To` or `Assets`",
			followed: data.Options{Kind: data.Prices, To: day("2024-01-03")}, assets: "A|B", growth: 1.2},
		{name: "beside a negative price", file: negative, given: data.Options{Kind: data.Prices}, advice: "`From`, `To` or `Assets`",
			followed: data.Options{Kind: data.Prices, Assets: []string{"B"}}, assets: "B", growth: 2},
		{name: "returns that are called a price", file: "Date,Close\n2024-01-02,0.1\n2024-01-03,-0.1", advice: "with `From` or `To`, or say with `Kind`",
			followed: data.Options{Kind: data.Returns}, assets: "x", growth: 0.99},
		{name: "flows among returns", file: "Year,Oak,Flow\n2021,10,-8000\n2022,-10,500\n2023,20,-700", advice: "other columns with `Assets`",
			followed: data.Options{Assets: []string{"Oak"}}, assets: "Oak", growth: 1.188},
		{name: "years that all gained", file: "Year,Oak\n2021,20\n2022,10\n2023,25", advice: "`Kind`",
			followed: data.Options{Kind: data.Percent}, assets: "Oak", growth: 1.65},
		{name: "all is lost", file: "Date,A\n2024-01-02,1.1\n2024-01-03,0", given: data.Options{Kind: data.Relatives}, advice: "end before it with `To`",
			followed: data.Options{Kind: data.Relatives, To: day("2024-01-02")}, assets: "A", growth: 1.1},
		{name: "one row", file: "Date,A\n2024-01-02,5", advice: "(`Kind`)", followed: data.Options{Kind: data.Percent}, assets: "A", growth: 1.05},
		{name: "periods with names", file: "Code,Price\nmorning,5\nnoon,6\nnight,7", advice: "`IDColumn` none",
			followed: data.Options{IDColumn: "none"}, assets: "x", growth: 1.4},
		{name: "unequal lives without dates", file: "Symbol,Close\nA,5\nA,6\nB,5\nB,6\nB,7", advice: "choose with `Assets`",
			followed: data.Options{Assets: []string{"B"}}, assets: "B", growth: 1.4},
		{name: "another field's rows", file: "Date,Field,Value\n2024-01-02,Open,4\n2024-01-02,Close,5\n2024-01-03,Open,6\n2024-01-03,Close,6",
			given: data.Options{Column: "Opne"}, advice: "Open", followed: data.Options{Column: "Open"}, assets: "x", growth: 1.5},
		{name: "a row is no field", file: "Fund,2021,2022\nOak,10,11\nElm,10,12", given: data.Options{Column: "Elm"}, advice: "`Assets` chooses",
			followed: data.Options{Assets: []string{"Elm"}}, assets: "Elm", growth: 1.2},
		{name: "a column that was left out", file: "Date,Oak,Oak_signal\n2024-01-02,10,4\n2024-01-03,11,5", advice: "Oak_signal (`Assets` keeps a column)",
			followed: data.Options{Assets: []string{"Oak_signal"}}, assets: "Oak_signal", growth: 1.25},
		{name: "the other price of a dealer", file: "Date,Sell,Buy\n2024-01-02,10,8\n2024-01-03,11,10", advice: "\"Buy\" was read (`Column`",
			followed: data.Options{Column: "Sell"}, assets: "x", growth: 1.1},
		{name: "not cumulative", file: "Date,Cumulative\n2024-01-02,0.2\n2024-01-03,0.21", advice: "`Kind` prices",
			followed: data.Options{Kind: data.Prices}, assets: "Cumulative", growth: 1.05},
		{name: "a second table", file: "Date,A\n2024-01-02,5\n2024-01-03,6\n\nDate,B\n2024-01-02,4\n2024-01-03,6", advice: "`Table` 2",
			followed: data.Options{Table: "2"}, assets: "B", growth: 1.5},
		{name: "thousands or decimals", file: "Date;A\n2024-01-02;1.500\n2024-01-03;750", advice: "`Decimal`",
			followed: data.Options{Decimal: ','}, assets: "A", growth: 0.5},
	} {
		t.Run(c.name, func(t *testing.T) {
			if m, err := data.Read(t.Context(), strings.NewReader(c.file), "x.csv", c.given); err != nil {
				expect.Error(t, err, c.advice)
			} else {
				warned(t, m, c.advice)
			}
			holds(t, read(t, c.file, c.followed), c.assets, c.growth)
		})
	}
}

func TestNoAdviceThatCannotBeFollowed(t *testing.T) {
	for _, c := range []struct {
		file, useless string
		kind          data.Kind
	}{
		{"Date,Close\n2024-01-02,5\n2024-01-02,6\n2024-01-03,7", "`IDColumn`", ""},
		{"Close\n5\n-1\n6", "`From`", ""},
		{"Date,Close\n2024-01-02,5\n2024-01-03,-1", "`Assets`", ""},
		{"A\n0\n1.1\n1", "`To`", data.Relatives},
	} {
		_, err := data.Read(t.Context(), strings.NewReader(c.file), "x.csv", data.Options{Kind: c.kind})
		if err == nil || strings.Contains(err.Error(), c.useless) {
			t.Errorf("for %q the error is %v; want one without %s", c.file, err, c.useless)
		}
	}
}
