package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
	"regexp"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/bsm-backtest/backtest/internal/text"
)

// SVG writes the figure. Its text stays text.
func (f *Figure) SVG(w io.Writer) error {
	l := f.fit(true)
	canvas := vgsvg.NewWith(vgsvg.UseWH(l.width, l.height()), vgsvg.EmbedFonts(false))
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	l.draw(page)
	var buffer bytes.Buffer
	if _, err := canvas.WriteTo(&buffer); err != nil {
		return err
	}
	// Arial and Helvetica have the same widths as Liberation Sans, which few viewers have.
	heading := "<title>" + html.EscapeString(text.Clean(f.Title)) + "</title>\n" +
		`<g font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round" `
	svg := bytes.Replace(buffer.Bytes(), []byte("<g "), []byte(heading), 1)
	svg = bytes.ReplaceAll(svg, []byte(`style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`), []byte(`style="`))
	_, err := w.Write(svgText.ReplaceAllFunc(svg, pinWidth))
	return err
}

var svgText = regexp.MustCompile(`<text ([^>]*font-size:([\d.]+)px[^>]*)>([^<]*)</text>`)

// pinWidth gives a text element the width that was laid out for it, which a viewer
// with a wider font would otherwise overrun.
func pinWidth(element []byte) []byte {
	parts := svgText.FindSubmatch(element)
	size, err := strconv.ParseFloat(string(parts[2]), 64)
	words := html.UnescapeString(string(parts[3]))
	if err != nil || missing(words) > 0 {
		return element
	}
	return fmt.Appendf(nil, `<text %s textLength="%.1f" lengthAdjust="spacingAndGlyphs">%s</text>`, parts[1], textWidth(words, vg.Length(size)), parts[3])
}
