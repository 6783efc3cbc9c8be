package field

import (
	"slices"
	"testing"
)

func TestAsFlags(t *testing.T) {
	for message, want := range map[string]string{
		"raise `MaxCells`, or set `IDColumn`": "raise --max-cells, or set --id-column",
		"`MaxVolatility`: too low":            "--max-vol: too low",
		"choose a folder with `Dir`":          "choose a folder with -o",
		"`PeriodsPerYear` and `To`":           "--periods-per-year and --to",
		"the asset `x y` has a `backquote":    "the asset `x y` has a `backquote",
	} {
		if got := AsFlags(message); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNamed(t *testing.T) {
	if got := Named("`From` is after `To`"); !slices.Equal(got, []string{"From", "To"}) {
		t.Errorf("got %q", got)
	}
}
