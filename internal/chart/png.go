package chart

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"
	"gonum.org/v1/plot/vg/draw"
)

// The dots an inch of a PNG, for a screen and for print.
const (
	screenDots = 200
	printDots  = 300
)

// workspace is what one image leaves for the next.
type workspace struct {
	canvas     rasterCanvas
	compressor *zlib.Writer
}

var workspaces = sync.Pool{New: func() any {
	compressor, _ := zlib.NewWriterLevel(nil, 1) // that is a level
	return &workspace{compressor: compressor}
}}

// PNG writes the figure at 200 dots an inch, or for a paper at 300.
func (f *Figure) PNG(w io.Writer) error {
	l, err := f.fit(false)
	if err != nil {
		return err
	}
	dots := float64(screenDots)
	if f.Look.Paper {
		dots = printDots
	}
	s, _ := workspaces.Get().(*workspace)
	defer workspaces.Put(s)
	s.canvas.reset(l.size, dots)
	l.draw(draw.NewCanvas(&s.canvas, l.size.X, l.size.Y))
	return s.encode(w, &s.canvas.picture, dots)
}

// encode writes a picture with its resolution, which the standard encoder cannot. It is also quicker.
func (s *workspace) encode(w io.Writer, p *picture, dots float64) error {
	const unfiltered, eightBits, indexed, perMetre = 0, 8, 3, 1
	var compressed bytes.Buffer
	s.compressor.Reset(&compressed)
	for row := range slices.Chunk(p.pixels, p.width) {
		_, _ = s.compressor.Write([]byte{unfiltered}) // a buffer takes all
		_, _ = s.compressor.Write(row)
	}
	_ = s.compressor.Close()

	pair := func(a, b int) []byte {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(a)), uint32(b))
	}
	var palette []byte
	for _, c := range p.palette {
		palette = append(palette, c.R, c.G, c.B)
	}
	resolution := int(math.Round(dots / 0.0254))
	header := append(pair(p.width, p.height), eightBits, indexed, 0, 0, 0)
	file := appendChunk([]byte("\x89PNG\r\n\x1a\n"), "IHDR", header)
	file = appendChunk(file, "pHYs", append(pair(resolution, resolution), perMetre))
	file = appendChunk(file, "tEXt", []byte("Software\x00backtest"))
	file = appendChunk(file, "PLTE", palette)
	_, err := w.Write(appendChunk(appendChunk(file, "IDAT", compressed.Bytes()), "IEND", nil))
	return err
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(append(file, kind...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
