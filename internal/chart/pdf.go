package chart

import (
	"io"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
)

// fixPDFs makes the same figure give the same bytes. gonum does not expose its
// document, so this can only be set for the whole process.
var fixPDFs = sync.OnceFunc(func() {
	date := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	fpdf.SetDefaultCreationDate(date)
	fpdf.SetDefaultModificationDate(date)
	fpdf.SetDefaultCatalogSort(true)
})

// PDF writes the figure with its font embedded.
func (f *Figure) PDF(w io.Writer) error {
	fixPDFs()
	l, err := f.fit(false)
	if err != nil {
		return err
	}
	canvas := pdfCanvas{vgpdf.New(l.size.X, l.size.Y)}
	l.draw(draw.New(canvas))
	_, err = canvas.WriteTo(w)
	return err
}

// pdfCanvas mends gonum's PDF text, whose font is encoded as Windows-1252 but is given
// UTF-8. Strings outside that encoding are drawn as outlines.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	if encoded, err := charmap.Windows1252.NewEncoder().String(s); err == nil {
		c.Canvas.FillString(face, at, encoded)
		return
	}
	var buffer sfnt.Buffer
	em := fixed.I(int(face.Face.UnitsPerEm()))
	scale := face.Font.Size / vg.Length(em)
	for _, r := range s {
		index, _ := face.Face.GlyphIndex(&buffer, r) // without a glyph, the font's empty box
		segments, _ := face.Face.LoadGlyph(&buffer, index, em, nil)
		if len(segments) > 0 {
			c.Fill(outline(segments, at, scale))
		}
		at.X += face.Width(string(r))
	}
}

func outline(segments sfnt.Segments, origin vg.Point, scale vg.Length) (path vg.Path) {
	place := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(scale))
	}
	var pen vg.Point
	for _, s := range segments {
		a, b, c := place(s.Args[0]), place(s.Args[1]), place(s.Args[2])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(a)
		case sfnt.SegmentOpLineTo:
			path.Line(a)
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(a, b, c)
		}
		pen = path[len(path)-1].Pos
	}
	return path
}
