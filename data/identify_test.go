package data_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func fileNamed(t *testing.T, name, content string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	expect.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestAFileIsIdentifiedByItsContent(t *testing.T) {
	const one = "\n2020-01-31,2.1\n2020-02-29,2.2\n2020-03-31,2.3\n"
	const three = "\n2020-01-31,1.1,-2,3\n2020-02-29,-1.2,2,4\n2020-03-31,1.3,1,-5\n"
	for _, c := range []struct {
		name, text string
		want       data.Content
	}{
		{"fredgraph.csv", "DATE,TB3MS" + one, data.YieldContent},
		{"^IRX.csv", "Date,Close" + one, data.YieldContent},
		{"a.csv", "DATE,CPIAUCSL_20240131" + one, data.PriceIndexContent},
		{"EURUSD=X (1).csv", "Date,Close" + one, data.ExchangeContent},
		{"rates.csv", "Date,USD,JPY,BGN" + three, data.ExchangeContent},
		{"french.csv", "Date,Mkt-RF,SMB,HML" + three, data.FactorContent},
		{"mine.csv", "asset,value\ncash,100\n", data.HoldingsContent},
		{"My pie.csv", "Slice,Name,Value,Owned quantity\nOAK,Oak (Acc),3000,60\n", data.HoldingsContent},
		{"a.csv", "Symbol,Qty,Market Value,Purchase Date\nOAK,6,300,2020-01-02\nELM,5,90,2021-03-04\n", data.HoldingsContent},
		{"a.csv", "Date,Balance,Deposit\n2020-01-31,100,0\n2020-02-29,210,100\n2020-03-31,220,0\n", data.AccountContent},
		{"Inflation Linked Bond ETF.csv", "Date,Close" + one, data.AssetContent},
		{"HSBC Holdings.csv", "Date,Price" + one, data.AssetContent},
		{"wide.csv", "date,SPY,CPI,AGG" + three, data.AssetContent},
		{"long.csv", "date,ticker,value\n2020-01-31,A,1\n2020-01-31,B,2\n2020-02-29,A,2\n2020-02-29,B,3\n", data.AssetContent},
	} {
		got, err := data.Identify(t.Context(), fileNamed(t, c.name, c.text), data.Options{})
		if err != nil || got.Content != c.want {
			t.Errorf("%s with %.30q is taken for %q, %v; want %q", c.name, c.text, got.Content, err, c.want)
		}
	}
	_, err := data.Identify(t.Context(), fileNamed(t, "words.csv", "no table here"), data.Options{})
	expect.Error(t, err, "words.csv")
}

func TestIdentifyListsTheColumnsThatAreLeftOut(t *testing.T) {
	path := fileNamed(t, "a.csv", "Date,Oak,Elm,DGS10\n2020-01-31,50,20,2\n2020-02-29,51,21,1.5\n2020-03-31,52,20,1\n")
	m, err := data.Load(t.Context(), []string{path}, data.Options{})
	expect.NoError(t, err)
	got, err := data.Identify(t.Context(), path, data.Options{})
	if err != nil || len(m.Assets) != 2 || !slices.Equal(got.Assets, []string{"Oak", "Elm", "DGS10"}) {
		t.Errorf("the market has %v, and the file %v, %v", m.Assets, got.Assets, err)
	}
}

func TestAccountsAreAddedUp(t *testing.T) {
	m, err := data.New([]string{"A", "B"}, []float64{1, 1})
	expect.NoError(t, err)
	read := func(paths ...string) (data.Holdings, error) {
		return m.ReadHoldings(t.Context(), paths[0], data.HoldingsOptions{More: paths[1:]})
	}
	first := fileNamed(t, "first.csv", "asset,value\nA,$300\ncash,$50\n")
	second := fileNamed(t, "second.csv", "asset,value\nA,100\nB,200\ncash,25\n")
	h, err := read(first, second)
	expect.NoError(t, err)
	expect.AllNear(t, "A, B and cash", append(h.Values, h.Uninvested), []float64{400, 200, 75}, 0)
	if h.Rows[0].File != first || h.Rows[len(h.Rows)-1].File != second {
		t.Errorf("the rows are %+v", h.Rows)
	}

	_, err = read(first, second, first)
	expect.Error(t, err, "given twice")
	_, err = read(first, fileNamed(t, "euros.csv", "asset,value\nB,€200\n"))
	expect.Error(t, err, "euros.csv: is in €, and the other holdings in $")
}
