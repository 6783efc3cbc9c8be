package layout

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func detect(t *testing.T, file string, flags Flags) (*Layout, error) {
	t.Helper()
	rows, err := cell.FromText(strings.NewReader(file), cell.Hints{})
	expect.NoError(t, err)
	flags.Stem = "x"
	sample, err := Take(rows, flags)
	expect.NoError(t, err)
	return Detect(sample, flags)
}

// describe gives the shape, the columns of the dates and ids, and the assets or their field.
func describe(l *Layout) string {
	d := detector{Layout: *l}
	s := string(l.Shape)
	if l.Dates.Column != Absent {
		s += ", dated by " + d.title(l.Dates.Column)
	}
	if l.ID != Absent {
		return s + ", by " + d.title(l.ID) + ": " + l.Field
	}
	var assets []string
	for _, pick := range l.Picks {
		assets = append(assets, pick.Asset)
	}
	return s + ": " + strings.Join(assets, ", ")
}

func TestEachRuleReadsItsExample(t *testing.T) {
	for _, r := range slices.Concat(headerRules, dateRules, indexRules, fieldRules, idRules, undatedIDRules, valueRules) {
		t.Run(r.name, func(t *testing.T) {
			l, err := detect(t, r.example, r.flags)
			if err != nil {
				expect.Error(t, err, r.reads)
			} else if got := describe(l); got != r.reads || !slices.Contains(l.Evidence, r.name) {
				t.Errorf("it reads as %q, because %q", got, l.Evidence)
			}
		})
	}
}

func TestTheVocabularyHasEverySection(t *testing.T) {
	var found []field
	for word, e := range vocabulary() {
		if e.field == unknown || e.field > total {
			t.Errorf("%q is in no known section", word)
		}
		found = append(found, e.field)
	}
	if slices.Sort(found); len(slices.Compact(found)) != int(total) {
		t.Errorf("the sections are %v", slices.Compact(found))
	}
}

// TestBarsAreToldFromAssets counts the mistakes on seeded bars and seeded assets of one size.
func TestBarsAreToldFromAssets(t *testing.T) {
	const trials = 300
	for _, rows := range []int{10, 20, 60} {
		var wrongClose, missed, mistakenAssets int
		for seed := range uint64(trials) {
			rng := rand.New(rand.NewPCG(seed, 3))
			order, bars, assets := rng.Perm(4), "a,b,c,d", "a,b,c,d"
			price, levels := 100.0, []float64{100, 102, 98, 101}
			for range rows {
				price *= math.Exp(0.004 * rng.NormFloat64())
				bar := [4]float64{price, price, price}
				for range 30 {
					price *= math.Exp(0.002 * rng.NormFloat64())
					bar[1], bar[2], bar[3] = max(bar[1], price), min(bar[2], price), price
				}
				bars += fmt.Sprintf("\n%.2f,%.2f,%.2f,%.2f", bar[order[0]], bar[order[1]], bar[order[2]], bar[order[3]])
				market := 0.01 * rng.NormFloat64()
				for i := range levels {
					levels[i] *= math.Exp(market + 0.008*rng.NormFloat64())
				}
				assets += fmt.Sprintf("\n%.2f,%.2f,%.2f,%.2f", levels[0], levels[1], levels[2], levels[3])
			}
			if l, err := detect(t, bars, Flags{}); err == nil && l.Shape == Wide {
				missed++
			} else if err == nil && order[l.Picks[0].Column] != 3 {
				wrongClose++
			}
			if l, err := detect(t, assets, Flags{}); err != nil || l.Shape != Wide {
				mistakenAssets++
			}
		}
		if wrongClose > 0 || missed > trials/100 || mistakenAssets > trials/100 {
			t.Errorf("with %d rows: %d wrong closes, %d bars missed, %d sets of assets taken for bars", rows, wrongClose, missed, mistakenAssets)
		}
	}
}
