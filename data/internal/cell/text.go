package cell

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"
)

// The sample from which the separator is chosen.
const (
	sampleLines = 100
	sampleBytes = 256 << 10
	// quotedLines is how many lines a quoted cell may run over, and rowLines a row of them.
	quotedLines = 8
	rowLines    = 1000
)

// textRows reads rows from lines, with some read ahead.
type textRows struct {
	lines   lines
	ahead   []Row
	wrapped bool // each line is one quoted cell that holds the real row
	reader  *Reader
}

// FromText reads delimited text, and finds its separator.
func FromText(r io.Reader, hints Hints) (*Reader, error) {
	t := &textRows{lines: lines{r: r}}
	t.reader = &Reader{pull: t.next, choose: func(line []byte) (codePage, bool) {
		lines := [][]byte{line}
		for _, row := range t.ahead {
			if !utf8.Valid(row.Raw) && !bytes.Equal(row.Raw, line) {
				lines = append(lines, row.Raw)
			}
		}
		return chooseCodePage(lines, hints)
	}}
	var sample [][]byte
	for size := 0; len(sample) < sampleLines && (size < sampleBytes || len(sample) < 4); {
		line, err := t.lines.next()
		if errors.Is(err, io.EOF) || len(t.ahead) > 100*sampleLines {
			t.ahead = append(t.ahead, Row{Line: t.lines.number, Raw: bytes.Clone(line)})
			break
		} else if err != nil {
			return nil, err
		}
		line = bytes.Clone(line)
		t.ahead = append(t.ahead, Row{Line: t.lines.number, Raw: line})
		size += len(line)
		if len(trim(line)) > 0 {
			sample = append(sample, line)
		}
	}
	for i, line := range sample {
		sample[i] = t.reader.decode(line)
	}

	if first := t.ahead[0].Raw; len(first) >= 5 && bytes.EqualFold(first[:4], []byte("sep=")) {
		t.reader.Separator, t.ahead = first[4], t.ahead[1:]
		return t.reader, nil
	}
	t.reader.Separator = sniff(sample)
	if t.reader.Separator == None {
		for i := range sample {
			sample[i] = unwrap(sample[i])
		}
		if inner := sniff(sample); inner != None && inner != Spaces {
			t.reader.Separator, t.wrapped = inner, true
		}
	}
	return t.reader, nil
}

func unwrap(line []byte) []byte {
	cells, _ := split(nil, line, None)
	return cells[0]
}

func (t *textRows) line() (Row, error) {
	if len(t.ahead) > 0 {
		row := t.ahead[0]
		t.ahead = t.ahead[1:]
		return row, nil
	}
	raw, err := t.lines.next()
	return Row{Line: t.lines.number, Raw: raw}, err
}

func (t *textRows) next() (Row, error) {
	row, err := t.line()
	if err != nil || bytes.IndexByte(row.Raw, '"') < 0 {
		return row, err
	}
	r := t.reader
	line := r.decode(row.Raw)
	if t.wrapped {
		line = unwrap(line)
	}
	var open bool
	r.buffer, open = split(r.buffer[:0], line, r.Separator)
	if open {
		return t.continued(row.Line, bytes.Clone(line))
	}
	return Row{Line: row.Line, cells: r.buffer}, nil
}

// continued joins the lines of a quoted cell. A quote that is not closed soon is
// stray, and the lines after it are rows of their own.
func (t *textRows) continued(number int, first []byte) (Row, error) {
	r := t.reader
	var taken []Row
	for joined, inCell := slices.Clip(first), 0; inCell < quotedLines && len(taken) < rowLines && len(joined) <= sampleBytes; inCell++ {
		row, err := t.line()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Row{}, err
		}
		row.Raw = bytes.Clone(row.Raw)
		taken = append(taken, row)
		if bytes.IndexByte(row.Raw, '"') >= 0 {
			inCell = -1
		}
		joined = append(append(joined, ' '), r.decode(row.Raw)...)
		if cells, open := split(nil, joined, r.Separator); !open {
			return Row{Line: number, cells: cells}, nil
		}
	}
	t.ahead = append(taken, t.ahead...)
	cells, _ := split(nil, first, r.Separator)
	return Row{Line: number, cells: cells}, nil
}
