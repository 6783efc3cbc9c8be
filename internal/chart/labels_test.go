package chart

import (
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestALabelKeepsAwayFromAnotherRowsDot(t *testing.T) {
	c, _ := hundredSquare()
	// To the right, the first choice, a label of 20 points would end just short of the other dot.
	for _, test := range []struct {
		small  bool
		otherX vg.Length
	}{{true, 78}, {false, 81}} {
		places := []vg.Point{{X: 50, Y: 50}, {X: test.otherX, Y: 50}}
		points := Points{{Small: test.small}, {}}
		room, found := labelRoom{panel: c.Rectangle}.find(points, places, 0, vg.Point{X: 20, Y: 7})
		if !found || room.Max.X > 50 {
			t.Errorf("%+v: the label is at %v, want it on the left", test, room)
		}
	}
}

func TestALeaderMissesOtherRowsDots(t *testing.T) {
	c, _ := hundredSquare()
	places := []vg.Point{{X: 50, Y: 50}, {X: 55, Y: 50}}
	room, found := labelRoom{panel: c.Rectangle}.find(Points{{}, {}}, places, 0, vg.Point{X: 20, Y: 7})
	if !found || room.Max.X > 50 {
		t.Errorf("the label is at %v, want it on the left", room)
	}
}
