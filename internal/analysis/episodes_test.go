package analysis_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

const ups = `Date,Fund,Rival
2020-01-31,100,100
2020-02-28,200,90
2020-03-31,100,110
2020-04-30,120,77
2020-05-29,90,55
2020-06-30,150,60
`

func episodesOf(t *testing.T, prices string, episodes ...string) (lines, warnings string) {
	t.Helper()
	spec := fund()
	spec.Files, spec.Kind, spec.Episodes = []string{write(t, "prices.csv", prices)}, "prices", episodes
	r, warnings := firstRow(t, spec)
	for _, e := range r.Episodes {
		lines += fmt.Sprintf("%s %s..%s %.4f %.4f\n", e.Name, e.From, e.To, e.Return, e.MaxDrawdown)
	}
	return lines, warnings
}

func TestAnEpisodeRunsFromCloseToClose(t *testing.T) {
	got, warnings := episodesOf(t, ups, "A=2020-04-15..2020-06-29", "2020-02..2020-03", "Late=2020-05-29..2021",
		"Early=2020-01-30..2020-03", "Short=2020-04-01..2020-04-02", "After=2021..2022")
	expect.Contains(t, got,
		"A 2020-03-31..2020-05-29 -0.1000 -0.2500\n", // the peak of February is outside it
		"2020-02..2020-03 2020-01-31..2020-03-31 0.0000 -0.5000\n",
		"Late 2020-05-29..2020-06-30 0.6667 0.0000\n", "Early .. NaN NaN\n", "Short .. NaN NaN\n", "After .. NaN NaN\n")
	expect.Contains(t, warnings, `"Late" lasts longer`, `"Early" begins before`, `"Short" holds`, `"After" comes after`)
}

func TestMonthsDatedTheFirstGiveTheSameEpisode(t *testing.T) {
	firsts := strings.NewReplacer("-28,", "-01,", "-29,", "-01,", "-30,", "-01,", "-31,", "-01,").Replace(ups)
	got, _ := episodesOf(t, firsts, "A=2020-04-15..2020-06-29")
	expect.Contains(t, got, "A 2020-03-01..2020-05-01 -0.1000 -0.2500\n")
}

func TestTheUsualEpisodesAreTheBenchmarksFalls(t *testing.T) {
	const want = "fall 1 2020-03-31..2020-05-29 -0.1000 -0.2500\nfall 2 2020-01-31..2020-02-28 1.0000 0.0000\n"
	if got, _ := episodesOf(t, ups); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestWithoutDatesAnEpisodeHasNumbers(t *testing.T) {
	got, _ := episodesOf(t, "Fund,Rival\n100,10\n200,11\n100,12\n120,13\n90,14\n", "A=2..4")
	expect.Contains(t, got, "A 2..4 -0.1000 -0.2500\n")
}

func TestEpisodesThatCannotBeUsed(t *testing.T) {
	for want, episodes := range map[string][]string{
		"want a name and two dates": {"Crisis"},
		"comes after the start":     {"A=2021..2020"},
		"is taken":                  {"A=2020..2020", "A=2021..2021"},
		"the data have dates":       {"A=3..7"},
	} {
		spec := fund()
		spec.Episodes = episodes
		_, err := job.Run(t.Context(), spec)
		expect.Error(t, err, want)
	}
}
