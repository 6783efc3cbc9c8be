package reports_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports"
)

// viewOf runs some entries, which keep their weights.
func viewOf(t *testing.T, m *data.Market, settings portfolio.Settings, entries ...portfolio.Entry) *reports.View {
	t.Helper()
	for i := range entries {
		entries[i].KeepWeights = reports.ChartWeights
	}
	b := must(portfolio.New(t.Context(), m, settings))
	return must((&reports.Run{Backtest: b, Runs: must(b.RunAll(t.Context(), entries))}).View())
}

// monthly is a market of two assets, A and B, with twelve periods a year.
func monthly(relatives ...float64) *data.Market {
	m := must(data.New([]string{"A", "B"}, relatives))
	m.PeriodsPerYear = 12
	return m
}

func named(name, spec string) portfolio.Entry {
	entry := must(strategy.Parse(spec))
	entry.Name, entry.Title = name, name
	return entry
}

// contentOf writes one of a view's files.
func contentOf(t *testing.T, v *reports.View, name string) string {
	t.Helper()
	for _, f := range must(v.Files(reports.SVG)) {
		if f.Name == name {
			var content strings.Builder
			expect.NoError(t, f.Write(&content))
			return content.String()
		}
	}
	t.Fatalf("there is no file %s", name)
	return ""
}

// textOf is the terminal's text, on one line.
func textOf(t *testing.T, v *reports.View) string {
	t.Helper()
	var out strings.Builder
	expect.NoError(t, v.WriteText(&out))
	return strings.Join(strings.Fields(out.String()), " ")
}

func TestThePagesTablesAreInTheJSON(t *testing.T) {
	// A stands at 2, 1, 2 and 1.5. B moves against it, by a tenth as much.
	m := monthly(2, 0.9, 0.5, 1.05, 2, 0.9, 0.75, 1.025)
	var got struct {
		Correlations map[string]map[string]float64
		Strategies   []struct {
			Drawdowns []struct {
				Depth                  float64
				Peak, Trough, Recovery string
			}
			Trailing []struct {
				Months int
				Return float64
			} `json:"trailing_returns"`
			Contributions []struct {
				Name, Kind           string
				Weight, Return, Risk float64
			}
		}
	}
	content := contentOf(t, viewOf(t, m, portfolio.Settings{}, named("mine", "crp:A=1")), "result.json")
	expect.NoError(t, json.Unmarshal([]byte(content), &got))
	row := got.Strategies[0]
	for _, c := range []struct{ name, got, want string }{
		{"correlations", fmt.Sprintf("%.3f", got.Correlations["B"]["A"]), "-1.000"},
		{"drawdowns", fmt.Sprintf("%.3v", row.Drawdowns), "[{-0.5 1 2 3} {-0.25 3 4 }]"},
		{"trailing returns", fmt.Sprintf("%.3v", row.Trailing), "[{001 -0.25} {003 -0.25}]"},
		// 1.5 in four months is 1.5³ − 1 a year.
		{"contributions", fmt.Sprintf("%.5v", row.Contributions), "[{A asset 1 2.375 1}]"},
	} {
		if c.got != c.want {
			t.Errorf("the %s are %s, want %s", c.name, c.got, c.want)
		}
	}
}

func TestTheBestFixedPortfoliosRowIsInTheJSONOnce(t *testing.T) {
	m, settings := monthly(2, 1, 0.5, 1), portfolio.Settings{Fee: 0.01}
	for spec, want := range map[string]bool{"ucrp": true, "best-fixed": false} {
		content := contentOf(t, viewOf(t, m, settings, named("mine", spec)), "result.json")
		if got := strings.Contains(content, `"best_fixed_run"`); got != want {
			t.Errorf("beside %s, it is %v that the JSON has best_fixed_run", spec, got)
		}
	}
}

func TestAWeekBelongsToTheMonthOfItsFriday(t *testing.T) {
	// The week of Monday 29 January ends in February.
	const prices = "Date,A\n2024-01-08,1\n2024-01-15,1\n2024-01-22,2\n2024-01-29,1\n2024-02-05,1\n"
	m := must(data.Read(t.Context(), strings.NewReader(prices), "a.csv", data.Options{Kind: data.Prices}))
	got := contentOf(t, viewOf(t, m, portfolio.Settings{}, named("=mine", "bah")), "returns-by-month.csv")
	if want := "year,month,'=mine,bah\n2024,1,1,1\n2024,2,-0.5,-0.5\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestARowIsKnownByItsStrategyAndNotItsName(t *testing.T) {
	m := monthly(1.01, 1, 0.99, 1, 1.01, 1)
	for _, c := range []struct {
		spec string
		want bool
	}{{"bah", true}, {"crp:A=90%,B=10%", false}, {"bah:leverage=2", false}} {
		for _, name := range []string{"bah", "mine"} {
			said := textOf(t, viewOf(t, m, portfolio.Settings{Benchmark: named(name, c.spec)}, named("row", "olmar")))
			if strings.Contains(said, "never traded") != c.want {
				t.Errorf("with the benchmark %s called %s: %s", c.spec, name, said)
			}
		}
	}
	const note = "The barrier method stays near equal weights"
	expect.Contains(t, textOf(t, viewOf(t, m, portfolio.Settings{}, named("x", "bsm"), named("y", "ucrp"))), note)
	said := textOf(t, viewOf(t, m, portfolio.Settings{}, named("bsm", "eg"), named("ucrp", "ucrp")))
	if strings.Contains(said, note) {
		t.Errorf("eg is taken for the barrier method: %s", said)
	}
}

func TestWarningsKeepTheirSettings(t *testing.T) {
	v := viewOf(t, monthly(2, 1, 0.5, 1), portfolio.Settings{ShortFee: 0.01}, named("mine", "ucrp"))
	expect.Contains(t, v.Warnings()[0], "--short-fee has no effect")
	expect.Contains(t, message.ListOf(v, v.Warnings()).Strings(message.Fields)[0], "`ShortFee` has no effect")
}
