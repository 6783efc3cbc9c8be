package book

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

const deepest = 64

var errLongText = errors.New("has a text longer than the limit of 16 MiB")

// tokens streams XML within limits, and reports any break in it.
type tokens struct {
	decoder *xml.Decoder
	in      *bufio.Reader
	size    int // of the token being read
	depth   int
	text    []byte
}

func newTokens(r io.Reader) *tokens {
	t := &tokens{in: bufio.NewReaderSize(r, 32<<10)}
	t.decoder = xml.NewDecoder(t)
	// The bytes are decoded already, whatever the prolog says.
	t.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return t
}

func (t *tokens) Read(p []byte) (int, error) { return t.in.Read(p) }

// ReadByte is how the decoder reads.
func (t *tokens) ReadByte() (byte, error) {
	t.size++
	if t.size > source.MaxLine {
		return 0, errLongText
	}
	return t.in.ReadByte()
}

// next returns io.EOF only at the proper end of the document.
func (t *tokens) next() (xml.Token, error) {
	t.size = 0
	token, err := t.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		t.depth++
		if t.depth > deepest {
			err = errors.New("its XML is nested too deeply")
		}
	case xml.EndElement:
		t.depth--
	}
	if errors.Is(err, io.EOF) || errors.Is(err, errLongText) {
		return nil, err
	}
	return token, source.Damaged(err)
}

// find skips to the next element with one of the names, inside the element at that depth.
// It returns io.EOF when that ends; depth 0 is the document.
func (t *tokens) find(depth int, names ...string) (xml.StartElement, error) {
	for t.depth >= depth {
		token, err := t.next()
		if err != nil {
			return xml.StartElement{}, err
		}
		if start, ok := token.(xml.StartElement); ok {
			for _, name := range names {
				if start.Name.Local == name {
					return start, nil
				}
			}
		}
	}
	return xml.StartElement{}, io.EOF
}

// each visits the elements with one of the names, inside the one that has just begun.
// Without names it skips that element.
func (t *tokens) each(visit func(xml.StartElement) error, names ...string) error {
	for depth := t.depth; ; {
		start, err := t.find(depth, names...)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = visit(start)
		}
		if err != nil {
			return err
		}
	}
}

// content returns the text inside the element that has just begun. It is valid until the next call.
func (t *tokens) content() ([]byte, error) {
	t.text = t.text[:0]
	for depth := t.depth; t.depth >= depth; {
		token, err := t.next()
		if err != nil {
			return nil, err
		}
		if text, ok := token.(xml.CharData); ok {
			t.text = append(t.text, text[:min(len(text), cell.LongestText-len(t.text))]...)
		}
	}
	return t.text, nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
