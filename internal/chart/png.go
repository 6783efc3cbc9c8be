package chart

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"sync"

	"git.sr.ht/~sbinet/gg"
	"github.com/klauspost/compress/zlib"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const dotsPerInch = 200

// workspace is what one image leaves for the next: its pixels, its compressor and its fonts.
type workspace struct {
	pixels     []byte
	compressor *zlib.Writer
	faces      map[font.Font]xfont.Face
}

var workspaces = sync.Pool{New: func() any {
	compressor, _ := zlib.NewWriterLevel(nil, 2) // that is a level
	return &workspace{compressor: compressor, faces: map[font.Font]xfont.Face{}}
}}

// PNG writes the figure, 1,400 pixels wide.
func (f *Figure) PNG(w io.Writer) error {
	s, _ := workspaces.Get().(*workspace)
	defer workspaces.Put(s)
	l := f.fit(false)
	across, down := int(math.Round(l.width.Dots(dotsPerInch))), int(math.Round(l.height().Dots(dotsPerInch)))
	if len(s.pixels) < 4*across*down {
		s.pixels = make([]byte, 5*across*down)
	}
	picture := &image.RGBA{Pix: s.pixels[:4*across*down], Stride: 4 * across, Rect: image.Rect(0, 0, across, down)}
	context := gg.NewContextForRGBA(picture)
	context.SetLineCapButt()
	context.InvertY()
	canvas := vgimg.NewWith(vgimg.UseImageWithContext(picture, context), vgimg.UseDPI(dotsPerInch))
	l.draw(draw.New(&pngCanvas{Canvas: canvas, workspace: s, picture: picture}))
	return s.encode(w, picture)
}

// pngCanvas draws level text straight onto the picture. gonum resamples each glyph, and makes the
// font anew for each string.
type pngCanvas struct {
	*vgimg.Canvas
	*workspace
	picture *image.RGBA
	color   color.Color
	rotated bool // until the next Pop, which is how text is drawn
}

func (c *pngCanvas) SetColor(to color.Color) {
	c.color = to
	c.Canvas.SetColor(to)
}

func (c *pngCanvas) Rotate(radians float64) {
	c.rotated = true
	c.Canvas.Rotate(radians)
}

func (c *pngCanvas) Pop() {
	c.rotated = false
	c.Canvas.Pop()
}

func (c *pngCanvas) FillString(face font.Face, at vg.Point, s string) {
	if c.rotated {
		c.Canvas.FillString(face, at, s)
		return
	}
	if c.faces[face.Font] == nil {
		c.faces[face.Font] = face.FontFace(dotsPerInch)
	}
	dot := fixed.Point26_6{X: fixed.Int26_6(64 * at.X.Dots(dotsPerInch)), Y: fixed.I(c.picture.Rect.Dy() - int(math.Round(at.Y.Dots(dotsPerInch))))}
	(&xfont.Drawer{Dst: c.picture, Src: image.NewUniform(c.color), Face: c.faces[face.Font], Dot: dot}).DrawString(s)
}

// encode writes an opaque picture as PNG. The standard encoder tries five filters on each row,
// which takes most of a report's time, and a chart's flat colours need none.
func (s *workspace) encode(w io.Writer, picture *image.RGBA) error {
	const unfiltered, likeTheRowAbove = 0, 2
	var compressed bytes.Buffer
	s.compressor.Reset(&compressed)
	size := 1 + 3*picture.Rect.Dx()
	row, repeat := make([]byte, size), make([]byte, size)
	row[0], repeat[0] = unfiltered, likeTheRowAbove
	var above []byte
	for pixels := range slices.Chunk(picture.Pix, picture.Stride) {
		next := repeat
		if !bytes.Equal(pixels, above) {
			dropAlpha(row[1:], pixels)
			next = row
		}
		_, _ = s.compressor.Write(next) // a buffer takes all
		above = pixels
	}
	_ = s.compressor.Close()

	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(picture.Rect.Dx())), uint32(picture.Rect.Dy()))
	file := appendChunk([]byte("\x89PNG\r\n\x1a\n"), "IHDR", append(header, 8, 2, 0, 0, 0)) // 8-bit RGB
	_, err := w.Write(appendChunk(appendChunk(file, "IDAT", compressed.Bytes()), "IEND", nil))
	return err
}

// dropAlpha copies pixels without their fourth byte, four at a time while it can.
func dropAlpha(rgb, rgba []byte) {
	for ; len(rgba) >= 16 && len(rgb) >= 12; rgb, rgba = rgb[12:], rgba[16:] {
		first, second := binary.LittleEndian.Uint64(rgba), binary.LittleEndian.Uint64(rgba[8:])
		binary.LittleEndian.PutUint64(rgb, first&0xffffff|first>>8&0xffffff000000|second<<48)
		binary.LittleEndian.PutUint32(rgb[8:], uint32(second>>16&0xff|second>>24&0xffffff00))
	}
	for ; len(rgba) >= 4; rgb, rgba = rgb[3:], rgba[4:] {
		copy(rgb, rgba[:3])
	}
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(append(file, kind...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
