// Package cell is the reader's second stage: it turns text into a stream of rows of
// cells. Package book does the same for the other containers.
package cell

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// Separators that are not a single character.
const (
	Spaces byte = ' '  // runs of blanks
	None   byte = '\n' // one column, or a workbook
)

// Row is one line. Its bytes are valid until the reader's next call to Next.
type Row struct {
	Line int
	// Raw is the whole line, if it has no quotes: each separator in it ends a cell.
	Raw   []byte
	cells [][]byte
}

// Reader streams rows.
type Reader struct {
	Separator byte
	// CodePage names the encoding of the lines that have turned out not to be UTF-8, and
	// Doubtful is set if their bytes did not settle it.
	CodePage string
	Doubtful bool

	decoder *encoding.Decoder
	// choose picks the code page, given the first line that needs one.
	choose  func(line []byte) (codePage, bool)
	pull    func() (Row, error)
	queue   []Row
	failure error // met while reading ahead
	buffer  [][]byte
}

// FromCells streams rows that are split already. Each call of next gives a line's number
// and its cells, which need stay valid only until the next, or io.EOF.
func FromCells(next func() (line int, cells [][]byte, err error)) *Reader {
	return &Reader{Separator: None, pull: func() (Row, error) {
		line, cells, err := next()
		for i, c := range cells {
			cells[i] = trim(c)
		}
		if len(cells) == 0 {
			cells = [][]byte{nil}
		}
		return Row{Line: line, cells: cells}, err
	}}
}

// Next returns the next row, or io.EOF.
func (r *Reader) Next() (Row, error) {
	if len(r.queue) == 0 && r.failure != nil {
		return Row{}, r.failure
	} else if len(r.queue) == 0 {
		return r.pull()
	}
	row := r.queue[0]
	r.queue = r.queue[1:]
	return row, nil
}

// Ahead appends the next rows without quotes, up to about so many bytes or that many rows.
// Their bytes lie in text, and stay valid as long as it does.
func (r *Reader) Ahead(text []byte, rows []Row, size, most int) ([]byte, []Row) {
	text = slices.Grow(text, size)
	for len(text) < size && len(rows) < most && len(r.queue) == 0 {
		row, err := r.Next()
		if err != nil {
			r.failure = err
			break
		} else if row.cells != nil || len(text)+len(row.Raw) > cap(text) {
			r.Unread(r.Keep(row))
			break
		}
		text = append(text, row.Raw...)
		rows = append(rows, Row{Line: row.Line, Raw: text[len(text)-len(row.Raw):]})
	}
	return text, rows
}

// Cells splits a row into trimmed UTF-8 cells, valid until the next call to Cells or Next.
func (r *Reader) Cells(row Row) [][]byte {
	if row.cells != nil {
		return row.cells
	}
	r.buffer, _ = split(r.buffer[:0], r.decode(row.Raw), r.Separator)
	return r.buffer
}

// Keep returns a copy of row, already split, that stays valid.
func (r *Reader) Keep(row Row) Row {
	kept := Row{Line: row.Line, Raw: bytes.Clone(row.Raw)}
	if row.cells == nil {
		kept.cells = slices.Clone(r.Cells(kept))
		return kept
	}
	kept.cells = make([][]byte, len(row.cells))
	for i, c := range row.cells {
		kept.cells[i] = bytes.Clone(c)
	}
	return kept
}

// Unread puts kept rows back, to be read again in the order given.
func (r *Reader) Unread(rows ...Row) { r.queue = slices.Concat(rows, r.queue) }

func (r *Reader) decode(line []byte) []byte {
	if utf8.Valid(line) {
		return line
	}
	if r.decoder == nil {
		page, doubtful := r.choose(line)
		r.decoder, r.CodePage, r.Doubtful = page.encoding.NewDecoder(), page.name, doubtful
	}
	decoded, _ := r.decoder.Bytes(line) // what is invalid is replaced
	return decoded
}
