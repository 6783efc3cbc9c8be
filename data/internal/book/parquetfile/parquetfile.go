// Package parquetfile reads a flat Parquet table, from one file or a folder of parts, as the
// rows that pandas would print: the header, then the index and the other columns.
package parquetfile

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// table is the parts of a table, and the columns that any of them has.
type table struct {
	file   *source.File
	parts  int
	header []string
	// places gives the place in the header of each column's field.
	places map[string]int
}

// Open returns the file's one sheet.
func Open(file *source.File) ([]cell.Sheet, error) {
	t := &table{file: file, parts: max(1, len(file.Parts)), places: map[string]int{}}
	var first *part
	for i := range t.parts {
		p, err := t.openPart(i)
		if err != nil {
			return nil, err
		}
		for _, c := range p.columns {
			if _, known := t.places[c.field]; !known {
				t.places[c.field], t.header = len(t.header), append(t.header, c.name)
			}
		}
		if len(t.header) > cell.MaxCells {
			return nil, fmt.Errorf("has more than the limit of %d columns", cell.MaxCells)
		}
		if i == 0 {
			first = p
		}
	}
	return []cell.Sheet{{Open: func() (*cell.Reader, error) {
		r := &rows{table: t, numbered: cell.AllNumbers(t.header)}
		r.begin(first)
		return cell.FromCells(r.next), nil
	}}}, nil
}

func (t *table) openPart(i int) (*part, error) {
	if t.file.Parts == nil {
		at, size, err := t.file.Random()
		if err != nil {
			return nil, err
		}
		return openPart(at, size, nil)
	}
	at, size, err := t.file.OpenPart(t.file.Parts[i])
	if err != nil {
		return nil, t.inPart(i, err)
	}
	p, err := openPart(at, size, t.file.Parts[i].Partitions)
	return p, t.inPart(i, err)
}

// inPart adds to an error the name of the part, if the table has parts.
func (t *table) inPart(i int, err error) error {
	if err == nil || t.file.Parts == nil {
		return err
	}
	return fmt.Errorf("its part %s: %w", filepath.ToSlash(t.file.Parts[i].Path), err)
}

// rows streams the header, then the rows of each part.
type rows struct {
	*table
	// numbered is set if a column of row numbers goes first.
	numbered bool
	index    int // of the part
	values   *partRows
	// columns are the part's, in the order of the header. One that it lacks is nil.
	columns []*column
	line    int
	row     cell.Builder
}

func (r *rows) begin(p *part) {
	r.values, r.columns = p.rows(), make([]*column, len(r.header))
	for i, c := range p.columns {
		r.columns[r.places[c.field]] = &p.columns[i]
	}
}

func (r *rows) next() (line int, cells [][]byte, err error) {
	defer source.Survive(&err)
	r.row.Reset()
	r.line++
	if r.line == 1 {
		return r.line, r.headerCells(), nil
	}
	values, err := r.nextValues()
	if err != nil {
		return 0, nil, err
	}
	if r.numbered {
		r.row.End(fmt.Append(r.row.Begin(), r.line-2))
	}
	for _, c := range r.columns {
		if c == nil {
			r.row.AddEmpty()
		} else {
			r.row.End(c.appendCell(r.row.Begin(), values))
		}
	}
	return r.line, r.row.Cells(), nil
}

func (r *rows) headerCells() [][]byte {
	if r.numbered {
		r.row.AddEmpty()
	}
	for _, name := range r.header {
		r.row.AddString(name)
	}
	return r.row.Cells()
}

func (r *rows) nextValues() (rowValues, error) {
	for {
		if err := r.file.Stopped(); err != nil {
			return rowValues{}, err
		}
		values, err := r.values.next()
		if !errors.Is(err, io.EOF) {
			return values, r.inPart(r.index, err)
		}
		if r.index+1 == r.parts {
			return rowValues{}, io.EOF
		}
		p, err := r.openPart(r.index + 1)
		if err != nil {
			return rowValues{}, err
		}
		r.index++
		r.begin(p)
	}
}
