package view

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{Fixed(-0.004, 2), "0.00"}, {Fixed(1234.5678, 2), "1,235"}, {Fixed(2.5e7, 2), "2.5e7"}, {Fixed(math.NaN(), 2), "–"},
		{Percent(0.1234, 1), "12.3%"}, {Percent(math.Inf(1), 1), "too large"}, {Percent(1e308, 1), "too large"},
		{Wealth(math.Log(2.5404)), "2.540"}, {Wealth(1000 * math.Ln10), "1.00e1000"}, {Wealth(math.Inf(-1)), "0"},
		{Money(-1234.567), "-1,234.57"}, {Fee(0.001), "10 bp"}, {Fee(0.015), "1.5%"}, {roundedUp(0.1201), "0.13"},
		{capitalised("the barrier method"), "The barrier method"}, {capitalised("iShares"), "iShares"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

// show runs some strategies on two assets, A and B.
func show(t *testing.T, settings portfolio.Settings, relatives []float64, specs ...string) *Run {
	t.Helper()
	m, err := data.New([]string{"A", "B"}, relatives)
	expect.NoError(t, err)
	m.PeriodsPerYear = 12
	b, err := portfolio.New(t.Context(), m, settings)
	expect.NoError(t, err)
	var entries []portfolio.Entry
	for _, spec := range specs {
		entry, err := strategy.Parse(spec)
		expect.NoError(t, err)
		entry.TryDelay = true
		entries = append(entries, entry)
	}
	runs, err := b.RunAll(t.Context(), entries)
	expect.NoError(t, err)
	return NewRun(analysis.New(b, runs, nil))
}

// In seesaw A doubles and halves in turn, and B stands still, for three years.
var seesaw = slices.Repeat([]float64{2, 1, 0.5, 1}, 18)

func TestTheSummaryNamesTheRowOfEachSentence(t *testing.T) {
	summary := show(t, portfolio.Settings{}, seesaw, "crp:B=1", "ucrp").Summary()
	expect.Contains(t, summary, "Equal weights (ucrp) did best", "made 1.000. Equal weights (ucrp) beat buy and hold")
}

func TestTheBasisSaysWhatTheFiguresLeaveUnsaid(t *testing.T) {
	v := show(t, portfolio.Settings{}, seesaw, "ucrp")
	v.Market.Sources = []data.Source{{Kind: data.Prices, Column: "Adj Close"}}
	if basis := v.Basis(); basis != "" {
		t.Errorf("with adjusted closes, and a benchmark that the answer explains, it is %q", basis)
	}
	v = show(t, portfolio.Settings{}, seesaw, "ucrp", "bah")
	v.Market.Sources, v.Market.Changes.Currency = []data.Source{{Kind: data.Prices, Column: "close", PlainClose: true}}, "EUR"
	expect.Contains(t, v.Basis(), "equal amounts of each of the 2 assets", "in EUR", `"close" allows for dividends`)
}

func TestTheSummaryNamesARowOnce(t *testing.T) {
	// Each two months, 60/40 grows by 1.6 × 0.7. Eighteen of those make 7.690.
	want := "60% A and 40% B turned 1 into 7.690, or 97.4% a year, where buy and hold (50/50, never traded) made 1.000. " +
		"It beat buy and hold, "
	expect.Contains(t, show(t, portfolio.Settings{}, seesaw, "crp:A=60%,B=40%").Summary(), want)
}

func TestALeadOfRoundingIsNoLead(t *testing.T) {
	twins := slices.Repeat([]float64{1.01 + 1e-8, 1.01, 1.01 - 1e-8, 1.01}, 60)
	if v := show(t, portfolio.Settings{}, twins, "olmar"); v.Verdict != "Moving-average reversion (olmar) ended level with buy and hold." {
		t.Errorf("the verdict is %q", v.Verdict)
	}
}

func TestTheNoteOnDelayGivesItsOwnFigures(t *testing.T) {
	note := show(t, portfolio.Settings{}, seesaw, "pamr", "olmar:window=2").Delay
	expect.Contains(t, note, "one period later", "would then make")
	if strings.Contains(note, "--delay") {
		t.Errorf("it names a flag that tests something else: %s", note)
	}
}

func TestOnlyOneRowIsTheBestFixedPortfolio(t *testing.T) {
	v := show(t, portfolio.Settings{Fee: 0.01}, seesaw, "bcrp", "ucrp")
	var titles []string
	for _, r := range v.Rows {
		titles = append(titles, r.Title)
	}
	want := []string{"the best fixed portfolio", "the best fixed portfolio for other terms", "equal weights", "buy and hold"}
	if !slices.Equal(titles, want) {
		t.Errorf("the titles are %q", titles)
	}
	table := RunTable(v.Rows)
	if v.Lead.Name != "ucrp" || table.Rows[2][0].Text != "ucrp" || table.Titled().Rows[2][0].Text != "equal weights" {
		t.Errorf("the lead is %s, and the tables are %v and %v", v.Lead.Name, table.Rows, table.Titled().Rows)
	}
}

func TestLongNamesGetShortLabelsThatDiffer(t *testing.T) {
	rows := newRows([]*portfolio.Run{
		{Name: "exec:python3 /a/long/way/down/mine.py"}, {Name: "exec:python3 /another/way/down/mine.py"}, {Name: "olmar:window=10,epsilon=20"},
	})
	shorten(rows)
	if got := []string{rows[0].Label, rows[1].Label, rows[2].Label}; !slices.Equal(got, []string{"mine.py", "mine.py #2", "olmar 10/20"}) {
		t.Errorf("the labels are %q", got)
	}
}

func TestAShareThatWaitedIsSaidBesideTheAnswer(t *testing.T) {
	m, err := data.New([]string{"A", "B"}, seesaw)
	expect.NoError(t, err)
	m.Listings[1].From = 9 // of 36 periods
	b, err := portfolio.New(t.Context(), m, portfolio.Settings{})
	expect.NoError(t, err)
	for spec, want := range map[string]string{
		"crp:A=60%,B=40%": "For 25% of the time, part of 60% A", "ucrp": "For 25% of the time, part of buy and hold",
		"crp:A=1": "",
	} {
		entry, err := strategy.Parse(spec)
		expect.NoError(t, err)
		runs, err := b.RunAll(t.Context(), []portfolio.Entry{entry})
		expect.NoError(t, err)
		if got := NewRun(analysis.New(b, runs, nil)).Caution; !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%s: the caution is %q", spec, got)
		}
	}
}
