package data_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// twoAssets has two assets, whose last prices are 50 and 20.
func twoAssets(tb testing.TB, names string) *data.Market {
	tb.Helper()
	m, err := data.Read(tb.Context(), strings.NewReader("Date,"+names+"\n2025-03-27,49,21\n2025-03-28,50,20\n"), "p.csv", data.Options{Kind: data.Prices})
	expect.NoError(tb, err)
	return m
}

func readHoldings(t *testing.T, m *data.Market, file string, ignoreOthers bool) (data.Holdings, error) {
	t.Helper()
	return m.ReadHoldings(t.Context(), "-", data.HoldingsOptions{Input: data.Options{Stdin: strings.NewReader(file)}, IgnoreOthers: ignoreOthers})
}

func amountsOf(h data.Holdings) []float64 { return append(h.Values, h.Uninvested) }

// The files have invented rows, in the layouts of those brokers. Each has 60 of one asset and 30 of the other.
func TestBrokersExports(t *testing.T) {
	const tickers, isins = "OAK,ELM-B", "XS0000000017,XS0000000025"
	for _, c := range []struct {
		broker, assets string
		cash           float64
		kinds          string
	}{
		{"fidelity", tickers, 400, "cash asset cash asset asset"},
		{"schwab", tickers, 400, "asset cash total asset asset cash total"},
		{"vanguard", tickers, 400, "asset cash asset cash"},
		{"etrade", tickers, 400, "asset asset lot lot cash total"},
		{"interactive-brokers", tickers, 400, "cash cash asset asset lot lot"},
		{"trading-212", tickers, 0, "asset asset total"},
		{"degiro", isins, 400, "cash asset asset"},
		{"degiro-de", "Oak Cash Flow UCITS ETF,elm_timber_b", 400, "cash asset asset"},
	} {
		t.Run(c.broker, func(t *testing.T) {
			h, err := twoAssets(t, c.assets).LoadHoldings(filepath.Join("testdata", "brokers", c.broker+".csv"), data.Options{})
			expect.NoError(t, err)
			expect.AllNear(t, "the holdings", amountsOf(h), []float64{3000, 600, c.cash}, 1e-12)
			var kinds []string
			for _, row := range h.Rows {
				if row.Kind != data.HoldingNote {
					kinds = append(kinds, string(row.Kind))
				}
			}
			if got := strings.Join(kinds, " "); got != c.kinds || h.Warnings != nil {
				t.Errorf("the rows are %q, want %q; the warnings are %q", got, c.kinds, h.Warnings)
			}
		})
	}
}

func TestWaysToWriteHoldings(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("Ticker\tQty\r\nOAK\t60\r\nELM\t30\r\nCash\t400\r\n")
	western, _ := charmap.Windows1252.NewEncoder().String("Libellé;Quantité;Valeur\nChêne;60;3 000,00 €\nELM;30;600,00 €\nLiquidités;;400,00 €\n")
	for _, c := range []struct{ name, assets, file string }{
		{"UTF-16", "", utf16},
		{"a code page", "Chêne,ELM", western},
		{"JSON", "", `[{"symbol":"OAK","shares":60},{"symbol":"ELM","shares":30},{"symbol":"cash","shares":400}]`},
		{"a workbook", "", workbook(t, "About\nA note", "Positions\nMy account\n\nSymbol,Quantity,Market Value\nOAK,60,3000\nELM,30,600\nCash,,400\nTotal,,4000")},
		{"notes that outweigh the table", "", "Saved 28 03 2025 at 17 02\nasset,value\nOAK,3000\nELM,600\ncash,400\nPage 1 of 1\nPrices are delayed, see the terms, or call"},
		{"a total under its own name", "", "asset,value\nOAK,3000\nELM,600\nTotal for Ann's pension,3600\ncash,400\n,4000"},
		{"a sold holding", "", "asset,shares\nOAK,60\nELM,30\nBIRCH,0\nUSD cash,400"},
		{"a ticker in brackets", "", "Your Investments,Total Value\nOak Total Market (OAK),3000\nElm Timber (ELM),600\nMoney market,400"},
		{"names of downloads", "HistoricalData_OAK,elm_us_d", "asset,shares\nOAK,60\nELM,30\ncash,400"},
		{"an exchange and a copy", "OAK.L,daily_adjusted_ELM (2)", "asset,shares\nOAK,60\nELM,30\ncash,400"},
		{"tickers that look like other words", "NA,TOTAL", "asset,shares\nNA,60\nTOTAL,30\ncash,400"},
		{"a money fund in the data", "OAK,MMKXX", "asset,value\nOAK,3000\nMMKXX,600\ncash,400"},
		{"a share of the account", "", "Symbol,Value (%),Value ($)\nOAK,75,3000\nELM,15,600\ncash,10,400"},
		{"the ticker CASH beside money", "OAK,CASH", "asset,shares\nOAK,60\nCASH,30\ncash,400"},
		{"the ticker CASH with a price", "OAK,CASH", "Symbol,Price,Quantity,Value\nOAK,50,60,3000\nCASH,20,30,600\nCASH,,,400"},
		{
			"cash above the header", "",
			"Total cash:,400.00\nTotal value:,4000\n\nCode,Units held,Value (£)\nOAK,60,3000\nELM,30,600",
		},
		{"cash in a title", "", "Cash: $400\nasset,shares\nOAK,60\nELM,30"},
		{
			"cash above two accounts", "",
			"Total cash:,150\nCode,Name,Units\nOAK,Oak,60\nTotal cash:,250\nCode,Name,Units\nELM,Elm,30",
		},
		{"cash above and in the table", "", "Cash,400\nasset,shares\nOAK,60\nELM,30\ncash,400"},
		{
			"the account's currency first", "",
			"Symbol,Market Value £,Market Value\nOAK,3000,3900\nELM,600,600\ncash,400,400",
		},
		{
			"a deposit at a price of 1", "",
			"Symbol,Name,Qty,Price\nOAK,,60,50\nELM,,30,20\n--,ML DIRECT DEPOSIT PROGRM,400,1",
		},
		{"a lot without a date", "", "Symbol,Price,Qty\nOAK,50,60\n--,50,10\n03/02/2020,50,50\nELM,20,30\ncash,,400"},
		{"ratings", "", "Symbol,Rating,Trade,Qty\nOAK,Buy,Buy Sell,60\nELM,Sell,Buy Sell,30\ncash,,,400"},
		{"trades below", "", "asset,shares\nOAK,60\nELM,30\ncash,400\nTicker,Side,Qty\nOAK,Sell,5"},
		{"an asset called cash", "OAK,cash", "asset,value\nOAK,3000\ncash,600\ncash balance,400"},
	} {
		t.Run(c.name, func(t *testing.T) {
			h, err := readHoldings(t, twoAssets(t, cmp.Or(c.assets, "OAK,ELM")), c.file, false)
			expect.NoError(t, err)
			expect.AllNear(t, "the holdings", amountsOf(h), []float64{3000, 600, 400}, 1e-12)
		})
	}
}

func TestHoldingsThatAreRefused(t *testing.T) {
	for _, c := range []struct{ assets, file, message string }{
		{"", "", "standard input: "},
		{"", "asset,value\nOAK,1\nBIRCH,2\nFIR,3", "line 3: the holding \"BIRCH\" is not in the data"},
		{"", "asset,value\nOAK,1\nBIRCH,2\nFIR,3", "`IgnoreOthers`. The same goes for FIR"},
		{"", "asset,value\nOAK,1\nTotal Bond Market,2", `"Total Bond Market" is not in the data`},
		{"", "asset,value\nOAK,1\nPacific Cash Cows,2", `"Pacific Cash Cows" is not in the data`},
		{"", "Symbol,Name,Price,Quantity\nMMF,Active Money Market ETF,100.20,5", `"MMF" is not in the data`},
		{"OAK.L,ELM-B", "asset,shares\nL,1", `"L" is not in the data`},
		{"OAK.L,ELM-B", "asset,shares\nELM,1", `"ELM" is not in the data`},
		{"OAK.L,ELM", "asset,shares\nOAK.L,1\nOAK,1", `"OAK" is not in the data`},
		{"OAK.L,OAK.DE", "asset,shares\nOAK,1", `could be "OAK.L" or "OAK.DE"`},
		{"OAK,CASH", "asset,value\nOAK,1\nCASH,2", `call it "cash balance"`},
		{"", "asset,shares\nOAK,ten", `line 2: column shares: "ten"`},
		{"", "asset,value\nOAK,60%", `"60%"`},
		{"", "asset,value\nOAK,1\ncash,lots", `"lots"`},
		{"", "asset,value\nOAK,\nELM,1", "neither shares nor a value"},
		{"", "asset,value\nOAK,100\ncash,(20.00)", "a debt"},
		{"", "Symbol,Amount,Price\nOAK,60,50", "could count shares or money"},
		{"", "Action,Time,Ticker,No. of shares,Total\nMarket buy,2025-03-28,OAK,1,50", "lists trades"},
		{"", "Ticker,Type,Quantity\nOAK,BUY - MARKET,50\nOAK,SELL - MARKET,30", "lists trades"},
		{"", "Datum;Typ;ISIN;Wert\n2024-01-08;Kauf;OAK;1976", "lists trades"},
		{"", "Ticker,What,Quantity\nOAK,bought,50\nOAK,sold,30", "lists trades"},
		{"", "Symbol,Qty,Value\nOAK,60,30.50\ncash,,400", "`QuotedIn` OAK=GBX"},
		{"", "Symbol,Price,Qty\nOAK,50,60\n--,7,10", `"--" is not in the data`},
		{"", "Symbol,Qty,Market Price Currency\nOAK,1,usd\nELM,1,cad", "(OAK in USD, ELM in CAD)"},
		{"", "Symbol,Currency,Value\nOAK,USD,$1\nELM,CAD,$1", "(OAK in USD, ELM in CAD)"},
		{"", "asset,value\nOAK,$1\nOAK,US$1\nELM,C$1", "different currencies"},
		{"", "asset,value\nOAK,$100\nCash (USD),$5\nCash (CAD),$5", "in the currency CAD"},
		{"", "asset,value\nOAK,$100\nELM,€100", "different currencies (OAK in $, ELM in €)"},
		{"", "Symbol,Currency,Quantity\nOAK,USD,1\nELM,EUR,1", "different currencies"},
		{"", "asset,value\nOAK,$100\ncash,€100", "in the currency €"},
	} {
		_, err := readHoldings(t, twoAssets(t, cmp.Or(c.assets, "OAK,ELM")), c.file, false)
		expect.Error(t, err, c.message)
	}
}

func TestDoubtsAboutTheCash(t *testing.T) {
	for file, want := range map[string]string{
		"Cash,400\nAvailable cash,350\nSymbol,Qty,Price\nOAK.L,60,50": `"Available cash" of 350 was not counted`,
		"asset,shares\nOAK.L,60\ncash,400":                            "London quotes most shares in pence",
	} {
		h, err := readHoldings(t, twoAssets(t, "OAK.L,ELM"), file, false)
		expect.NoError(t, err)
		expect.AllNear(t, "the holdings", amountsOf(h), []float64{3000, 0, 400}, 0)
		expect.Contains(t, strings.Join(h.Warnings, "\n"), want)
	}
}

func TestOtherHoldingsAreLeftAlone(t *testing.T) {
	h, err := readHoldings(t, twoAssets(t, "OAK,ELM"), "asset,value\nOAK,$100\nOAK 06/20/2025 55.00 C,-$30\ncash,€7\ncash,$5", true)
	expect.NoError(t, err)
	expect.AllNear(t, "the holdings", amountsOf(h), []float64{100, 0, 5}, 0)
	expect.Contains(t, strings.Join(h.Warnings, "\n"), "2 holdings left alone", "55.00 C")
}

// Going by the file's value, a sale of everything would be for 66 shares.
func TestSharesCountBeforeTheFilesOwnValue(t *testing.T) {
	h, err := readHoldings(t, twoAssets(t, "OAK,ELM"), "asset,shares,value\nOAK,60,3300\nELM,30,606", false)
	expect.NoError(t, err)
	expect.AllNear(t, "the holdings", amountsOf(h), []float64{3000, 600, 0}, 1e-12)
	expect.Contains(t, strings.Join(h.Warnings, "\n"), "(OAK 55.00 against 50.00)")
}

func TestAGuessedDecimalMarkOfHoldingsIsAWarning(t *testing.T) {
	h, err := readHoldings(t, twoAssets(t, "OAK,ELM"), "asset;value\nOAK;3.000", false)
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(h.Warnings, "\n"), "\"3.000\" was read as 3000 (`Decimal`)")
}

func TestAWorkbooksFormatGivesTheCurrencyOfAHolding(t *testing.T) {
	book := excelize.NewFile()
	for k, row := range [][]string{{"asset", ""}, {"OAK", "[$$-409]#,##0.00"}, {"ELM", `#,##0.00\ [$€-407]`}} {
		expect.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", k+1), &[]string{row[0], "value"}))
		if at := fmt.Sprint("B", k+1); k > 0 {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &row[1]})
			expect.NoError(t, cmp.Or(err, book.SetCellValue("Sheet1", at, 100), book.SetCellStyle("Sheet1", at, at, style)))
		}
	}
	var file strings.Builder
	expect.NoError(t, cmp.Or(book.Write(&file), book.Close()))
	_, err := readHoldings(t, twoAssets(t, "OAK,ELM"), file.String(), false)
	expect.Error(t, err, "different currencies")
}

func FuzzHoldings(f *testing.F) {
	f.Add("asset,shares,value\nOAK,1,\ncash,,$5\nTotal,,55")
	f.Add("Open Positions,Header,Symbol,Quantity\nOpen Positions,Data,OAK,1\nCash Report,Data,Ending Cash,USD,4")
	m := twoAssets(f, "OAK,CASH")
	f.Fuzz(func(t *testing.T, file string) {
		h, err := readHoldings(t, m, file, true)
		for _, amount := range amountsOf(h) {
			if err == nil && (!(amount >= 0) || math.IsInf(amount, 0)) {
				t.Errorf("a holding is %v", amount)
			}
		}
	})
}

func ExampleMarket_ReadHoldings() {
	m, err := data.New([]string{"OAK", "ELM"}, []float64{1.01, 0.99})
	if err != nil {
		panic(err)
	}
	export := "Symbol,Market Value\nOAK,$300.00\nFIR,$80.00\nCash & Cash Investments,$50.00\nAccount Total,$430.00\n"
	h, err := m.ReadHoldings(context.Background(), "-", data.HoldingsOptions{Input: data.Options{Stdin: strings.NewReader(export)}, IgnoreOthers: true})
	if err != nil {
		panic(err)
	}
	fmt.Println(h.Values, h.Uninvested)
	for _, row := range h.Rows[1:] {
		fmt.Println(row.Name+":", row.Kind)
	}
	// Output:
	// [300 0] 50
	// OAK: asset
	// FIR: other
	// Cash & Cash Investments: cash
	// Account Total: total
}

func TestAStatementInAnyLetterCase(t *testing.T) {
	file, err := os.ReadFile(filepath.Join("testdata", "brokers", "interactive-brokers.csv"))
	expect.NoError(t, err)
	for _, respell := range []func(string) string{strings.ToLower, strings.ToUpper} {
		h, err := readHoldings(t, twoAssets(t, "OAK,ELM-B"), respell(string(file)), false)
		expect.NoError(t, err)
		expect.AllNear(t, "the holdings", amountsOf(h), []float64{3000, 600, 400}, 1e-12)
	}
}
