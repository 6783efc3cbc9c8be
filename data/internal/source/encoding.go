package source

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var errBinary = errors.New("is a binary file, not a table of text; save it as CSV or .xlsx")

// Lookup finds an encoding by any of its usual names.
func Lookup(name string) (encoding.Encoding, error) {
	folded := strings.ToLower(name)
	aliases := strings.NewReplacer("cp949", "euc-kr", "cp932", "shift_jis", "cp936", "gbk", "shiftjis", "shift_jis", "utf16", "utf-16")
	found, err := htmlindex.Get(aliases.Replace(folded))
	if err != nil {
		return nil, errors.New("want an encoding such as utf-8, windows-1252, windows-1251, windows-1254, shift-jis, gbk or euc-kr")
	}
	return found, nil
}

// SpreadsheetXML is the namespace of Excel's XML format.
const SpreadsheetXML = "urn:schemas-microsoft-com:office:spreadsheet"

// chooseDecoder tells UTF-16 from byte encodings, and both from binary data. UTF-8 and
// the code pages are told apart later, unless one is named.
func (f *File) chooseDecoder(head []byte, named string) error {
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
	case named != "":
		chosen, err := Lookup(named)
		if err != nil {
			return err
		}
		f.Encoding, f.decoder = named, func(r io.Reader) io.Reader { return transform.NewReader(r, unicode.BOMOverride(chosen.NewDecoder())) }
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
	return f.recogniseText(head, decoded)
}

var (
	// jsonStart is how an object, or a list of objects, lists or numbers, begins.
	jsonStart   = regexp.MustCompile(`^(\{\s*["}]|\[\s*[{[\]]|\[\s*(-?\d[\d.e+-]*|null|nan)\s*,\s*[-\dn])`)
	xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)
)

// recogniseText tells JSON and markup from delimited text, by the start of the stored and the decoded bytes.
func (f *File) recogniseText(head, decoded []byte) error {
	start := bytes.ToLower(bytes.TrimLeft(decoded, " \t\r\n\ufeff"))
	switch {
	case bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte(SpreadsheetXML)):
		f.Container = XMLWorkbook
		f.followProlog(head)
	case jsonStart.Match(start):
		f.Container = JSON
	case hasPrefix(start, "<!doctype", "<html", "<?xml"):
		return errors.New("is a web page or XML, not a table; download it again as CSV")
	}
	return nil
}

// followProlog decodes XML as its first line says, unless a byte-order mark or the user says otherwise.
func (f *File) followProlog(head []byte) {
	declared := xmlEncoding.FindSubmatch(head)
	if declared == nil || f.Encoding != "" {
		return
	}
	chosen, err := Lookup(string(declared[1]))
	if err != nil || bytes.HasPrefix(bytes.ToLower(declared[1]), []byte("utf")) || f.isUTF8() {
		return
	}
	f.decoder = func(r io.Reader) io.Reader { return chosen.NewDecoder().Reader(r) }
}

// isUTF8 reports whether all of the text is, as that of a file with a careless prolog may be.
func (f *File) isUTF8() bool {
	r, err := f.Text()
	if err == nil {
		_, err = io.Copy(io.Discard, transform.NewReader(io.LimitReader(r, MaxUnpacked), encoding.UTF8Validator))
	}
	return err == nil
}
