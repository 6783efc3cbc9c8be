package data_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func readAs(t *testing.T, name, file string) *data.Market {
	t.Helper()
	m, err := data.Read(t.Context(), strings.NewReader(file), name, data.Options{})
	expect.NoError(t, err)
	return m
}

// alternating has twenty rows that take turns at two values.
func alternating(header, first, second string) string {
	return lines(header, 20, func(k int) string { return []string{first, second}[k%2] })
}

func TestAFilesNameIsEvidence(t *testing.T) {
	small := alternating("Date,Oak", "0.02", "-0.01")
	for name, want := range map[string]float64{
		"log_returns.csv": math.Exp(0.1), "high-yield LogReturns.csv": math.Exp(0.1), "LOG_RETS.CSV": math.Exp(0.1),
		"returns.csv": math.Pow(1.02*0.99, 10), "catalog_returns.csv": math.Pow(1.02*0.99, 10),
		"log.csv": math.Pow(1.02*0.99, 10),
	} {
		m := readAs(t, name, small)
		holds(t, m, "Oak", want)
		silent(t, m)
	}
	warned(t, readAs(t, "returns_log.csv", small), "only the name")
	holds(t, readAs(t, "log_returns.csv", alternating("Date,Oak", "2%", "-1%")), "Oak", math.Exp(0.1))
	simple := alternating("Date,Oak simple", "0.1", "-0.1")
	holds(t, readAs(t, "log_returns.csv", simple), "Oak simple", math.Pow(0.99, 10))
	rising := lines("Date,Oak", 21, func(k int) string { return fmt.Sprint(float64(k) / 100) })
	holds(t, readAs(t, "cumulative_returns.csv", rising), "Oak", 1.2)
}

func TestSplitsEitherWayRound(t *testing.T) {
	withSplit := func(written string, after float64) *data.Market {
		return read(t, lines("Date,Close,Split", 40, func(k int) string {
			switch price := 90 + 0.1*float64(k%3); {
			case k < 20:
				return fmt.Sprint(price, ",")
			case k == 20:
				return fmt.Sprint(price*after, ",", written)
			default:
				return fmt.Sprint(price*after, ",")
			}
		}), data.Options{})
	}
	for written, after := range map[string]float64{
		"3:2": 2.0 / 3, "2:3": 2.0 / 3, "2/3": 2.0 / 3, "3-for-2": 2.0 / 3,
		"0.8": 0.8, "1.25": 0.8, "10:1": 10, "1:2": 1,
	} {
		holds(t, withSplit(written, after), "x", 1)
	}
	warned(t, withSplit("0.5", 2.0/3), "not by its factor")
}

func TestGrossReturnsThatPersist(t *testing.T) {
	gross := func(header string) *data.Market { // five gains of 3%, five losses of 2%, and five flat days
		file := lines(header, 100, func(k int) string { return []string{"1.03", "0.98", "1"}[k/5%3] })
		return read(t, file, data.Options{})
	}
	holds(t, gross("Date,Bond Returns"), "Bond", math.Pow(1.03*0.98, 35))
	warned(t, gross("Date,Bonds"), "as gross returns do")
}

func TestAnAssetThatStartsAfterTheSample(t *testing.T) {
	late := func(header string) *data.Market {
		return read(t, lines(header, 100, func(k int) string {
			if k < 80 {
				return fmt.Sprint(100+k, ",")
			}
			return fmt.Sprint(100+k, ",", k)
		}), data.Options{})
	}
	holds(t, late("Date,NAV,NAV"), "x|x (2)", 1.99, 99.0/80)
	holds(t, late("Date,Value,Growth"), "Value|Growth", 1.99, 99.0/80)
	warned(t, late("Date,Close,Elm"), "leaving out Elm")
}

func TestRatesAreNotBoughtInSilence(t *testing.T) {
	yields := func(header string) string {
		return lines(header, 30, func(k int) string { return fmt.Sprint(walk(k) / walk(0) * 4) })
	}
	for _, header := range []string{"Date,10 Yr", "Date,DGS10", "Date,Overnight deposit rate", "Date,Bund yield"} {
		warned(t, read(t, yields(header), data.Options{}), "`RiskFree`")
	}
	for _, header := range []string{"Date,High Yield", "Date,Exchange rate", "Date,Bank Floating Rate Fund"} {
		silent(t, read(t, yields(header), data.Options{}))
	}
	withInflation := alternating("Date,Oak,uk_inflation", "0.02,0.001", "-0.01,-0.002")
	warned(t, read(t, withInflation, data.Options{}), "`Inflation`")
	silent(t, read(t, alternating("Date,Oak,Inflation Linked", "0.02,0.001", "-0.01,-0.002"), data.Options{}))
}

func TestOvernightRatesAreSimpleInterest(t *testing.T) {
	m := read(t, lines("Date,Oak", 5, func(k int) string { return fmt.Sprint(100 + k) }), data.Options{})
	// 3.6% on 360 days is 0.01% a night, and 1.0001 to the 365th is 1.037172.
	for name, want := range map[string]float64{"SOFR": 1.037172, "Fed Funds Rate": 1.037172, "DGS10": 1.036} {
		s, err := m.LoadYields(t.Context(), "-", "", piped(lines("Date,"+name, 5, func(int) string { return "3.6" })))
		expect.NoError(t, err)
		expect.Near(t, name, math.Pow(s.Growth[0], m.PeriodsPerYear), want, 1e-6)
	}
}

func TestHeadersThatNeedNoWarning(t *testing.T) {
	bar := func(k int) string { return fmt.Sprint(100+k, ",", 102+k, ",", 99+k, ",", 100+k-k%2*2) }
	for _, header := range []string{
		"日期Date,开盘Open,最高High,最低Low,收盘Close", "Date,<OpenFixed>,<HighFixed>,<LowFixed>,<CloseFixed>",
	} {
		m := read(t, lines(header, 5, bar), data.Options{})
		holds(t, m, "x", 1.04)
		silent(t, m)
	}
	silent(t, read(t, lines("Date,Part,ISIN,VL,Variation en %", 20, func(k int) string {
		return fmt.Sprint("Chêne C,ZZ01,", walk(k+1), ",", 100*(walk(k+1)/walk(k)-1))
	}), data.Options{}))
	unnamed := ",Unnamed: 0,Unnamed: 1\n0,Funds,\n1,,\n2,Date,Oak\n3,,\n" +
		"4,2024-01-02,10\n5,2024-01-03,…\n6,2024-01-04,12"
	holds(t, read(t, unnamed, data.Options{}), "Oak", 1.2)
	holds(t, read(t, ",Oak,Elm\n,($/mt),($/kg)\n2024M01,10,20\n2024M02,11,30", data.Options{}), "Oak|Elm", 1.1, 1.5)
}

func TestTablesThatLieTheOtherWay(t *testing.T) {
	turned := matFile(matrix("P", 2, 3, 10, 20, 11, 25, 12, 30), matrix("t", 1, 3, 20240401, 20240402, 20240403))
	holds(t, read(t, turned, data.Options{}), "A1|A2", 1.2, 1.5)
	warned(t, read(t, strings.Repeat("10.5,", 29)+"11\n"+strings.Repeat("20.5,", 29)+"21", data.Options{}), "transpose")
}

func TestFormsThatAreRefusedByName(t *testing.T) {
	refuses(t, fmt.Sprintf("%-124s\x00\x02IM", "MATLAB 7.0 MAT-file"), data.Options{}, "save -v7")
	refuses(t, "# Created by Octave 8.4.0\n# name: p\n# type: matrix\n 1\n 2\n", data.Options{}, "Octave", "save -v7")
	var records, columns []string
	for k := range 2000 {
		records = append(records, fmt.Sprintf(`{"k%d":1.5}`, k))
		columns = append(columns, fmt.Sprintf(`"k%d":{"%d":1.5}`, k, k))
	}
	refuses(t, "["+strings.Join(records, ",")+"]", data.Options{}, "other keys in nearly every record")
	refuses(t, "{"+strings.Join(columns, ",")+"}", data.Options{}, "other keys in nearly every record")
}

func TestShillersWorkbook(t *testing.T) {
	path := filepath.Join(os.Getenv("BACKTEST_DATA"), "downloads", "shiller-xls", "ie_data.xls")
	if _, err := os.Stat(path); err != nil {
		t.Skip("Shiller's workbook is not in $BACKTEST_DATA")
	}
	m := loadPaths(t, path)
	holds(t, m, "Stocks|Bonds")
	warned(t, m, "net of inflation")
}

func TestTheFormulaForNoValue(t *testing.T) {
	rows := `<row><c><v>10</v></c><c><v>20</v></c></row><row><c><v>11</v></c><c><f>NA()</f></c></row>` +
		`<row><c><v>12</v></c><c><v>30</v></c></row>`
	holds(t, read(t, bare(t, rows, "", 0), data.Options{Kind: data.Prices}), "A1|A2", 1.2, 1.5)
}

func TestASideFileHasOptionsOfItsOwn(t *testing.T) {
	m := read(t, "Date,Oak\n2024-02-02,100\n2024-02-05,101\n2024-02-06,102", data.Options{})
	options := piped("Date,DGS10,SOFR\n01/02/2024,9,3.6\n02/02/2024,9,3.6\n05/02/2024,9,3.6")
	options.Files = []data.FileOptions{{Path: "-", Name: "Cash", Column: "SOFR", DateOrder: data.DMY}}
	s, err := m.LoadYields(t.Context(), "-", "", options)
	expect.NoError(t, err)
	expect.Near(t, "a year's growth", math.Pow(s.Growth[0], m.PeriodsPerYear), 1.037172, 1e-6)
	expect.Contains(t, s.Name, "Cash")
}
