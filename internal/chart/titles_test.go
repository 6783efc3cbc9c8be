package chart

import (
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestALongTitleKeepsWhatTellsItFromOthers(t *testing.T) {
	all := []string{"CRP (Stocks=10%,Bonds=90%)", "CRP (Stocks=20%,Bonds=80%)", "online Newton step"}
	for width, want := range map[vg.Length]string{70: "CRP…10%,90%", 40: "CRP…10%", 30: "…10%"} {
		if got := distinctTitle(all[0], all, width); got != want {
			t.Errorf("in %v points the title is %q, want %q", width, got, want)
		}
	}
	if got := distinctTitle(all[2], all, 30); got != all[2] {
		t.Errorf("a title like no other became %q", got)
	}
}
