package positions

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func read(t *testing.T, content string) (*List, error) {
	t.Helper()
	file, err := source.FromReader(t.Context(), strings.NewReader(content), "")
	expect.NoError(t, err)
	defer file.Close()
	return Read(file, Options{})
}

func TestKindsOfRows(t *testing.T) {
	list, err := read(t, `Positions as of 31 January

Symbol,Description,Quantity,Price,Market Value
KO,Coca-Cola,10,$60.50,$605.00
IBM,IBM Corp,"1,200",$100.00,"$120,000.00"
Cash,,,,$95.00
Total,,,,"$120,700.00"
Prices are delayed,,,,
`)
	expect.NoError(t, err)
	var kinds []Kind
	for _, row := range list.Rows {
		kinds = append(kinds, row.Kind)
	}
	if want := []Kind{Outside, Outside, Security, Security, Cash, Total, Note}; !slices.Equal(kinds, want) {
		t.Fatalf("the kinds are %v, want %v", kinds, want)
	}
	ibm := list.Rows[3]
	if ibm.Line != 5 || ibm.Name != "IBM" || ibm.ValueCurrency != "$" {
		t.Errorf("IBM's row is %+v", ibm)
	}
	got := []float64{ibm.Shares.Number, ibm.Price.Number, ibm.Value.Number, list.Rows[4].Value.Number}
	if want := []float64{1200, 100, 120000, 95}; !slices.Equal(got, want) {
		t.Errorf("the amounts are %v, want %v", got, want)
	}
}

func TestDecimalCommas(t *testing.T) {
	list, err := read(t, "asset;value\nSAP;1.234,50 €\nBMW;7,25 €\n")
	expect.NoError(t, err)
	if sap, bmw := list.Rows[1], list.Rows[2]; sap.Value.Number != 1234.5 || bmw.Value.Number != 7.25 {
		t.Errorf("the values are %v and %v, want 1234.5 and 7.25", sap.Value.Number, bmw.Value.Number)
	}
}

func TestFilesWithoutPositions(t *testing.T) {
	for content, want := range map[string]error{
		"": errNoTable, "Date,Open\n2024-01-02,5\n": errNoTable,
		"Trade Date,Action,Symbol,Quantity,Price\n2024-01-02,Buy,KO,10,60\n": errTrades,
	} {
		if _, err := read(t, content); !errors.Is(err, want) {
			t.Errorf("%q: the error is %v, want %v", content, err, want)
		}
	}
}

func TestNames(t *testing.T) {
	names := NewNames([]string{"ko_us_d", "BRK-B", "BARC.L", "abc", "ABC", "SPY Historical Data (1)"}, nil)
	for _, c := range []struct {
		name         string
		exact, loose []int
	}{
		{"KO", nil, []int{0}},
		{"BRK.B", nil, []int{1}},
		{"BRK", nil, nil}, // a class of shares is no exchange
		{"Barclays (BARC)", nil, []int{2}},
		{"ABC", []int{4}, []int{3, 4}},
		{"Abc", []int{3, 4}, []int{3, 4}},
		{"SPY", nil, []int{5}},
	} {
		row := Row{Kind: Security, Name: c.name, Symbols: []string{c.name}}
		exact, loose := names.Exact(row), names.Loose(row)
		if !slices.Equal(exact, c.exact) || !slices.Equal(loose, c.loose) {
			t.Errorf("%s is %v, and loosely %v; want %v and %v", c.name, exact, loose, c.exact, c.loose)
		}
	}
}
