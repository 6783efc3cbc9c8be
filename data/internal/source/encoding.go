package source

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
)

var errBinary = errors.New("is a binary file, not a table of text; save it as CSV or .xlsx")

// chooseDecoder tells UTF-16 from byte encodings, and both from binary data. UTF-8
// and Windows-1252 are told apart later, line by line.
func (f *File) chooseDecoder(head []byte) error {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	utf16 := func(order unicode.Endianness) {
		f.Encoding, f.decoder = "UTF-16", func(r io.Reader) io.Reader {
			return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(r)
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		utf16(unicode.LittleEndian)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		utf16(unicode.BigEndian)
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		f.decoder = func(r io.Reader) io.Reader {
			_, _ = io.CopyN(io.Discard, r, 3) // these bytes have been read once already
			return r
		}
	default:
		f.decoder = func(r io.Reader) io.Reader { return r }
	}

	decoded, err := io.ReadAll(f.decoder(bytes.NewReader(head)))
	if err != nil {
		return errBinary
	}
	controls := 0
	for _, b := range decoded {
		if b < '\t' || b > '\r' && b < ' ' {
			controls++
		}
	}
	if bytes.IndexByte(decoded, 0) >= 0 || controls > 8+len(decoded)/20 || bytes.HasPrefix(decoded, []byte("%PDF")) {
		return errBinary
	}
	start := bytes.ToLower(bytes.TrimSpace(decoded))
	for _, markup := range []string{"<!doctype", "<html", "<?xml", `{"`, "{\n", "[{"} {
		if bytes.HasPrefix(start, []byte(markup)) {
			return errors.New("is a web page, XML or JSON, not a table; download it again as CSV")
		}
	}
	return nil
}
