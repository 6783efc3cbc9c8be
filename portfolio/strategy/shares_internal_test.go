package strategy

import "testing"

func TestLongNamesAreCutAtAWordOrNotShown(t *testing.T) {
	const stocks = "Vanguard Total Stock Market Index Fund"
	for other, want := range map[string]string{
		"Gold":                               "60% " + stocks + " and 40% Gold",
		"iShares Core US Aggregate Bond ETF": "60% Vanguard Total Stock… and 40% iShares Core US Aggregate…",
		stocks + " B":                        "",
	} {
		if got := describeShares([]string{stocks, other}, []float64{0.6, 0.4}); got != want {
			t.Errorf("beside %s, got %q, want %q", other, got, want)
		}
	}
}
