package reports_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports"
)

var hostile = []string{"<b>R&D", "=1+2", "Société Générale", strings.Repeat("long", 50), "\x1b[2J</svg><script>alert(1)</script>", "日本電信電話"}

// save writes the report of the default strategies, and of each extra one.
func save(t *testing.T, names []string, relatives []float64, formats []reports.Format, extra ...string) (*reports.Run, string) {
	t.Helper()
	m, err := data.New(names, relatives)
	expect.NoError(t, err)
	var entries []portfolio.Entry
	for _, spec := range append([]string{"bsm", "ucrp", "bah", "best-stock", "bcrp"}, extra...) {
		entry, err := strategy.Parse(spec)
		expect.NoError(t, err)
		entry.KeepWeights = reports.ChartWeights
		entries = append(entries, entry)
	}
	r, dir := &reports.Run{Weights: true, Command: append([]string{"backtest"}, names...)}, t.TempDir()
	r.Backtest, err = portfolio.New(t.Context(), m, portfolio.Settings{Fee: 0.001, Benchmark: strategy.Asset(names[0])})
	expect.NoError(t, err)
	r.Runs, err = r.Backtest.RunAll(t.Context(), append(entries, strategy.Asset(names[len(names)/4])))
	expect.NoError(t, err)
	r.Curve, err = portfolio.BestSoFar(t.Context(), m, portfolio.CurveSettings{Points: 32})
	expect.NoError(t, err)
	expect.NoError(t, r.Save(t.Context(), reports.Output{Dir: dir, Formats: formats}))
	return r, dir
}

// checkFiles parses each file as its format.
func checkFiles(t *testing.T, dir string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	expect.NoError(t, err)
	expect.AtMost(t, "the files expected", 16, float64(len(entries)), 0)
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		expect.NoError(t, err)
		switch filepath.Ext(entry.Name()) {
		case ".png":
			_, err = png.Decode(bytes.NewReader(content))
		case ".pdf":
			expect.Contains(t, string(content), "%PDF-", "%%EOF")
		case ".json":
			err = json.Unmarshal(content, &struct{}{})
		case ".svg":
			err = xml.Unmarshal(content, &struct{}{})
			if i := slices.IndexFunc([]string{"NaN", "Inf", "<script"}, func(s string) bool { return bytes.Contains(content, []byte(s)) }); i >= 0 {
				t.Errorf("%s has NaN, Inf or a script (%d)", entry.Name(), i)
			}
		case ".csv":
			var records [][]string
			records, err = csv.NewReader(bytes.NewReader(content)).ReadAll()
			if slices.ContainsFunc(slices.Concat(records...), func(cell string) bool { return strings.HasPrefix(cell, "=") }) {
				t.Errorf("%s has a formula", entry.Name())
			}
		}
		if err != nil {
			t.Errorf("%s: %v", entry.Name(), err)
		}
	}
}

func checkTerminal(t *testing.T, reports ...reports.Report) {
	t.Helper()
	for _, report := range reports {
		var out strings.Builder
		expect.NoError(t, report.WriteText(&out))
		for line := range strings.SplitSeq(out.String(), "\n") {
			if text.Width(line) > 80 || strings.Contains(line, "\x1b") || strings.Contains(line, "NaN") {
				t.Errorf("a terminal gets the line %q", line)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	r, dir := save(t, hostile, testmarket.Noise(1, 300, len(hostile), 0.1), []reports.Format{reports.PNG, reports.SVG, reports.PDF})
	checkFiles(t, dir)
	b := r.Backtest
	holdings := data.Holdings{Values: make([]float64, len(hostile)), Uninvested: 1e9}
	orders := must(b.TicketWith(r.Runs[0], holdings, portfolio.OrderOptions{})).Orders
	checkTerminal(t, r, &reports.Best{Market: b.Market, Optimum: b.Optimum}, &reports.Inspection{Market: b.Market},
		&reports.Next{Backtest: b, Run: r.Runs[0], Orders: orders}, reports.Strategies(strategy.List()))
	svg, err := os.ReadFile(filepath.Join(dir, "weights.svg"))
	expect.NoError(t, err)
	expect.Contains(t, string(svg), "&lt;b&gt;R&amp;D", "Société Générale", "日本電信電話")
}

func TestMarketsOfEverySize(t *testing.T) {
	for _, c := range []struct {
		name      string
		assets    int
		relatives []float64
	}{
		{"one period", 2, []float64{1.1, 0.9}},
		{"two periods", 2, []float64{1.1, 0.9, 0.9, 1.2}},
		{"one asset", 1, testmarket.Factor(1, 6000, 1)},
		{"500 assets", 500, testmarket.Factor(1, 100, 500)},
		{"flat", 2, slices.Repeat([]float64{1}, 400)},
		{"ruin", 2, []float64{1, 1, 0, 2, 2, 0, 1, 1}},
		{"wealth past a float", 2, slices.Repeat([]float64{10, 0.1}, 800)},
	} {
		t.Run(c.name, func(t *testing.T) {
			names := make([]string, c.assets)
			for i := range names {
				names[i] = "S" + strconv.Itoa(i)
			}
			r, dir := save(t, names, c.relatives, []reports.Format{reports.SVG}, "pamr", "olmar", "eg", "sp")
			checkFiles(t, dir)
			checkTerminal(t, r)
		})
	}
}
