package book

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"io"
	"regexp"
	"strconv"
	"unicode/utf16"

	"golang.org/x/text/encoding/unicode"

	"github.com/bsm-backtest/backtest/data/internal/cell"
)

// asUTF8 decodes a part that is in UTF-16, the other encoding that a package may use.
func asUTF8(part io.Reader) io.Reader {
	r := bufio.NewReaderSize(part, 32<<10)
	if mark, _ := r.Peek(2); string(mark) == "\xff\xfe" || string(mark) == "\xfe\xff" {
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	}
	return r
}

// appendRichText appends the runs of text in the element that has just begun, without phonetic readings.
func appendRichText(dst []byte, t *tokens) ([]byte, error) {
	end := len(dst) + cell.LongestText
	err := t.each(func(e xml.StartElement) error {
		if e.Name.Local == "rPh" {
			return t.each(nil)
		}
		run, err := t.content()
		run = unescape(run)
		dst = append(dst, run[:min(len(run), end-len(dst))]...)
		return err
	}, "t", "rPh")
	return dst, err
}

var escapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

// unescape reads the type ST_Xstring, in which _x000D_ is the UTF-16 unit 0x000D.
func unescape(s []byte) []byte {
	if !bytes.Contains(s, []byte("_x")) {
		return s
	}
	return escapes.ReplaceAllFunc(s, func(run []byte) []byte {
		var units []uint16
		for ; len(run) > 0; run = run[len("_x000D_"):] {
			unit, _ := strconv.ParseUint(string(run[2:6]), 16, 16)
			units = append(units, uint16(unit))
		}
		return []byte(string(utf16.Decode(units)))
	})
}
