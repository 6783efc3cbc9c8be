package cell

import (
	"bytes"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// Hints help to tell the encoding of text that is not UTF-8.
type Hints struct {
	// Typed are names that the user has given, which the text should hold.
	Typed []string
	// Known, if set, reports whether a cell is a familiar header.
	Known func(cell string) bool
}

// codePage is an encoding, and how surprising each character is in the text that uses it.
// Surprise is in bits, roughly; the code page that surprises least is taken.
type codePage struct {
	name     string
	encoding encoding.Encoding
	latin    bool
	prior    float64
	// surprise gets a character that is not ASCII, its first byte, and the one before it.
	surprise func(r rune, lead byte, before rune) float64
}

const (
	westernLetters = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ€£¥°®©™’‘“”–—…·§ºª\u00a0"
	invalid        = 40
	// clearMargin is the lead that settles an encoding without a warning.
	clearMargin = 6
)

var codePages = []codePage{
	{"windows-1252", charmap.Windows1252, true, 0, latinSurprise(westernLetters)},
	{"windows-1254", charmap.Windows1254, true, 2, latinSurprise(westernLetters + "ğışİ")},
	{"windows-1250", charmap.Windows1250, true, 3, latinSurprise("ąćęłńóśźżáčďéěíňřšťúůýžäöüőű€–\u00a0")},
	{"windows-1251", charmap.Windows1251, false, 2, cyrillicSurprise},
	{"shift-jis", japanese.ShiftJIS, false, 2, func(r rune, lead byte, _ rune) float64 {
		if r >= '｡' && r <= 'ﾟ' { // half-width kana take one byte
			return 10
		}
		return commonIf(lead <= 0x98 && (lead <= 0x83 || lead >= 0x88), 11, 20)
	}},
	{"gbk", simplifiedchinese.GBK, false, 2, func(_ rune, lead byte, _ rune) float64 {
		return commonIf(lead >= 0xB0 && lead <= 0xD7 || lead == 0xA1 || lead == 0xA3, 12, 20)
	}},
	{"euc-kr", korean.EUCKR, false, 2, func(r rune, lead byte, _ rune) float64 {
		return commonIf(lead >= 0xB0 && lead <= 0xC8 && unicode.Is(unicode.Hangul, r), 10.5, 22)
	}},
}

func commonIf(common bool, usual, rare float64) float64 {
	if common {
		return usual
	}
	return rare
}

func latinSurprise(letters string) func(rune, byte, rune) float64 {
	return func(r rune, _ byte, before rune) float64 {
		common := strings.ContainsRune(letters, r) || strings.ContainsRune(letters, unicode.ToLower(r))
		return commonIf(common, 6, 14) + commonIf(before < utf8.RuneSelf, 0, 4)
	}
}

func cyrillicSurprise(r rune, _ byte, before rune) float64 {
	switch {
	case r == '№' || r == '«' || r == '»' || r == '\u00a0':
		return 8
	case r < 'А' && r != 'Ё' && r != 'І' || r > 'ї' || unicode.IsUpper(r) && unicode.IsLower(before):
		return 15
	}
	return commonIf(unicode.IsLower(r), 5, 7)
}

// rate returns a code page's reading of some bytes, and its surprise at them.
func (p codePage) rate(sample []byte, hints Hints) (text string, bits float64) {
	decoded, _ := p.encoding.NewDecoder().Bytes(sample) // what is invalid is replaced
	text, bits = string(decoded), p.prior
	encoder, before := p.encoding.NewEncoder(), ' '
	for _, r := range text {
		if !p.latin && min(r, before) < utf8.RuneSelf && max(r, before) >= utf8.RuneSelf && unicode.IsLower(min(r, before)) {
			bits += 5 // other scripts seldom touch a Latin word
		}
		if r >= utf8.RuneSelf {
			if original, err := encoder.String(string(r)); err != nil || r == utf8.RuneError {
				bits += invalid
			} else {
				bits += p.surprise(r, original[0], before)
			}
		}
		before = r
	}
	for _, word := range hints.Typed {
		if !isASCII(word) && strings.Contains(strings.ToLower(text), strings.ToLower(word)) {
			bits -= 1e6
		}
	}
	for cell := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|\t\n\"", r) }) {
		if hints.Known != nil && !isASCII(cell) && hints.Known(cell) {
			bits -= 2 * clearMargin
		}
	}
	return text, bits
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// chooseCodePage picks the encoding of some lines that are not UTF-8, and reports whether
// the bytes leave it in doubt.
func chooseCodePage(lines [][]byte, hints Hints) (best codePage, doubtful bool) {
	const enough = 2048
	sample := bytes.Join(lines, []byte("\n"))
	start := max(0, bytes.IndexFunc(sample, func(r rune) bool { return r >= utf8.RuneSelf })-20)
	sample = sample[start:min(len(sample), start+enough)]
	texts, bits, at := make([]string, len(codePages)), make([]float64, len(codePages)), 0
	for i, p := range codePages {
		texts[i], bits[i] = p.rate(sample, hints)
		if bits[i] < bits[at] {
			at = i
		}
	}
	best, margin, high := codePages[at], math.Inf(1), 0
	for i, p := range codePages {
		if texts[i] != texts[at] && (!best.latin || !p.latin) {
			margin = min(margin, bits[i]-bits[at])
		}
	}
	for _, b := range sample {
		high += int(b >> 7)
	}
	unlikely := bits[at]-best.prior > commonIf(best.latin, 11, 8.5)*float64(high)
	return best, unlikely || margin < commonIf(best.latin, 2, clearMargin)
}
