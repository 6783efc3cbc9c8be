package chart

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Tile is a panel of a grid, and its lines.
type Tile struct {
	Title string
	Y     Axis
	Lines []Line
}

// Apart makes a figure with a small panel for each line, all on the same axes.
func Apart(title, note string, x, y Axis, lines []Line) *Figure {
	var tiles []Tile
	for _, l := range lines {
		l.Dash = Solid // the title says what is in hindsight
		tiles = append(tiles, Tile{l.Label, y, []Line{l}})
	}
	// A small panel has no room for the labels of events.
	note, x.Events = strings.TrimSpace(note+events(x.Events).note()), events(x.Events).unlabelled()
	f := Grid(title, note, x, tiles)
	f.Legend, f.sameScale = nil, true
	return f
}

// Grid makes a figure with a small panel for each tile. They share the horizontal axis, the label of
// the vertical one, and the legend. So each must have the same lines in the same order.
func Grid(title, note string, x Axis, tiles []Tile) *Figure {
	f := &Figure{Title: title, Note: note, inGrid: true}
	markings := make([]marking, len(tiles[0].Lines))
	tiles = slices.Clone(tiles)
	for k, tile := range tiles {
		tiles[k].Lines = slices.Clone(tile.Lines)
		chooseMarkers(tiles[k].Lines, tile.Y.Max-tile.Y.Min)
		for i, l := range tiles[k].Lines {
			markings[i] = max(markings[i], l.marking)
		}
	}
	for _, tile := range tiles {
		for i := range tile.Lines {
			tile.Lines[i].marking = markings[i]
		}
		alone := withLines("", "", x, tile.Y, tile.Lines)
		alone.Panels[0].Title = tile.Title
		f.Panels, f.Legend, f.shortNames = append(f.Panels, alone.Panels[0]), alone.Legend, alone.shortNames
	}
	columns, rowHeight := 2, 80
	if len(tiles) > 6 || len(tiles) > 2 && len(markings) > 1 {
		columns = 3
	}
	if len(markings) > 1 {
		rowHeight = 125
	}
	f.Height = vg.Length(14 + rowHeight*((len(tiles)+columns-1)/columns))
	return f
}
