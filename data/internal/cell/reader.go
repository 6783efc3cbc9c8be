// Package cell is the reader's second stage: it turns text, or a workbook's sheet,
// into a stream of rows of cells.
package cell

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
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
	// Legacy is set once a line has turned out not to be UTF-8, and was read as Windows-1252.
	Legacy bool

	pull   func() (Row, error)
	queue  []Row
	buffer [][]byte
}

// Next returns the next row, or io.EOF.
func (r *Reader) Next() (Row, error) {
	if len(r.queue) == 0 {
		return r.pull()
	}
	row := r.queue[0]
	r.queue = r.queue[1:]
	return row, nil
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
	r.Legacy = true
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(line) // every byte has a meaning, so it cannot fail
	return decoded
}
