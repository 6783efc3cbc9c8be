package chart

import "testing"

func TestDroppingAlphaKeepsEachColour(t *testing.T) {
	rgb := make([]byte, 18)
	dropAlpha(rgb, []byte("abc-def-ghi-jkl-mno-pqr-"))
	if string(rgb) != "abcdefghijklmnopqr" {
		t.Errorf("got %q", rgb)
	}
}
