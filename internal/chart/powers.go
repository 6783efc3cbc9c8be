package chart

import (
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"

var (
	raise = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "-", "⁻")
	lower = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9", "⁻", "−")
)

// Powers writes 2e+07 as 2×10⁷, and 1e7 as 10⁷. Any other number stays.
func Powers(number string) string {
	multiple, exponent, _ := strings.Cut(number, "e")
	power, err := strconv.Atoi(exponent)
	if err != nil {
		return number
	}
	return strings.TrimPrefix(multiple+"×", "1×") + "10" + raise.Replace(strconv.Itoa(power))
}

// exponents draws the superscripts that end a text as small raised figures, since the font
// lacks some of them.
type exponents struct{ text.Handler }

const exponentScale = 0.75

func splitExponent(s string) (base, exponent string) {
	base = strings.TrimRight(s, superscripts)
	return base, lower.Replace(s[len(base):])
}

func (h exponents) Box(s string, f font.Font) (width, height, depth vg.Length) {
	base, exponent := splitExponent(s)
	width, height, depth = h.Handler.Box(base, f)
	if exponent != "" {
		width += textWidth(exponent, exponentScale*f.Size)
	}
	return width, height, depth
}

func (h exponents) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	base, exponent := splitExponent(s)
	if exponent == "" || style.Rotation != 0 {
		h.Handler.Draw(c, s, style, at)
		return
	}
	width, _, _ := h.Box(s, style.Font)
	at.X, style.XAlign = at.X+vg.Length(style.XAlign)*width, text.XLeft
	h.Handler.Draw(c, base, style, at)
	at = at.Add(vg.Point{X: textWidth(base, style.Font.Size), Y: (0.35 + vg.Length(style.YAlign)*(1-exponentScale)) * style.Font.Size})
	style.Font.Size *= exponentScale
	h.Handler.Draw(c, exponent, style, at)
}
