package matfile

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// This file reads the data elements of MathWorks' "MAT-File Format", level 5.

// The types of elements.
const (
	miInt8       = 1
	miUint8      = 2
	miInt16      = 3
	miUint16     = 4
	miInt32      = 5
	miUint32     = 6
	miSingle     = 7
	miDouble     = 9
	miInt64      = 12
	miUint64     = 13
	miMatrix     = 14
	miCompressed = 15
	miUTF16      = 17
)

// The classes of arrays. Those from double to uint64 are numeric.
const (
	classCell   = 1
	classChar   = 4
	classDouble = 6
	classUint64 = 15
)

const (
	headerSize = 128
	tagSize    = 8
)

// widths are the bytes that a number of each type takes.
var widths = map[uint32]int{miInt8: 1, miUint8: 1, miInt16: 2, miUint16: 2, miInt32: 4, miUint32: 4, miSingle: 4, miDouble: 8, miInt64: 8, miUint64: 8}

var errMalformed = errors.New("a variable is malformed")

// element is some data of one type.
type element struct {
	kind  uint32
	data  []byte
	order binary.ByteOrder
}

// count is the number of numbers that the element holds.
func (e element) count() int {
	if widths[e.kind] == 0 {
		return 0
	}
	return len(e.data) / widths[e.kind]
}

// at is the number at an index. MATLAB stores a matrix of doubles in the smallest type that holds it.
func (e element) at(i int) float64 {
	switch e.kind {
	case miDouble:
		return math.Float64frombits(e.order.Uint64(e.data[8*i:]))
	case miSingle:
		return float64(math.Float32frombits(e.order.Uint32(e.data[4*i:])))
	case miInt8:
		return float64(int8(e.data[i]))
	case miUint8:
		return float64(e.data[i])
	case miInt16:
		return float64(int16(e.order.Uint16(e.data[2*i:])))
	case miUint16:
		return float64(e.order.Uint16(e.data[2*i:]))
	case miInt32:
		return float64(int32(e.order.Uint32(e.data[4*i:])))
	case miUint32:
		return float64(e.order.Uint32(e.data[4*i:]))
	case miInt64:
		return float64(int64(e.order.Uint64(e.data[8*i:])))
	}
	return float64(e.order.Uint64(e.data[8*i:]))
}

// appendNumber writes the number at an index, or nothing for NaN.
func (e element) appendNumber(dst []byte, i int) []byte {
	switch v := e.at(i); {
	case math.IsNaN(v):
		return dst
	case e.kind == miSingle:
		return cell.AppendFloat(dst, v, 32)
	default:
		return cell.AppendFloat(dst, v, 64)
	}
}

// characters reads the element as text.
func (e element) characters() []rune {
	if e.kind != miUint16 && e.kind != miUTF16 {
		return bytes.Runes(e.data)
	}
	units := make([]uint16, len(e.data)/2)
	for i := range units {
		units[i] = e.order.Uint16(e.data[2*i:])
	}
	return utf16.Decode(units)
}

// elements reads one element after another.
type elements struct {
	r     io.Reader
	order binary.ByteOrder
	// padding is what follows the last element, up to a multiple of 8 bytes.
	padding int64
}

// next reads an element of at most that many bytes.
func (s *elements) next(most int64) (element, error) {
	var tag [tagSize]byte
	if _, err := io.CopyN(io.Discard, s.r, s.padding); err != nil {
		return element{}, err
	}
	if _, err := io.ReadFull(s.r, tag[:]); err != nil {
		return element{}, err
	}
	kind, size := s.order.Uint32(tag[:]), int64(s.order.Uint32(tag[4:]))
	if small := kind >> 16; small > 0 { // up to 4 bytes stand in the tag itself
		s.padding = 0
		return element{kind & 0xFFFF, tag[4 : 4+min(4, small)], s.order}, nil
	}
	if size > most {
		return element{}, errMalformed
	}
	s.padding = -size & 7
	e := element{kind, make([]byte, size), s.order}
	_, err := io.ReadFull(s.r, e.data)
	return e, err
}

// array is the heading of a variable, or of one of its cells.
type array struct {
	name          string
	class         int
	rows, columns int
}

// heading reads an array's flags, dimensions and name. The class is 0 for one that is
// complex or logical, or has more than two dimensions.
func (s *elements) heading() (array, error) {
	const longest, complexOrLogical, classOpaque = 1024, 0x0A00, 17
	flags, err := s.next(longest)
	if err != nil || len(flags.data) < 4 {
		return array{}, errors.Join(err, errMalformed)
	}
	bits := s.order.Uint32(flags.data)
	a := array{class: int(bits & 0xFF)}
	var dimensions element
	if a.class != classOpaque { // a table or a datetime has none
		dimensions, err = s.next(longest)
		if err != nil {
			return array{}, err
		}
	}
	name, err := s.next(longest)
	a.name = strings.ToValidUTF8(string(name.data), "?")
	if dimensions.count() != 2 || bits&complexOrLogical != 0 {
		return array{name: a.name}, err
	}
	rows, columns := dimensions.at(0), dimensions.at(1)
	if fits := min(rows, columns) >= 0 && max(rows, columns, rows*columns) <= math.MaxInt32; !fits {
		return array{}, errMalformed
	}
	a.rows, a.columns = int(rows), int(columns)
	return a, err
}

func (a array) size() int       { return a.rows * a.columns }
func (a array) isNumeric() bool { return a.class >= classDouble && a.class <= classUint64 }
func (a array) isVector() bool  { return a.rows == 1 || a.columns == 1 }

// variable is an array at the top of a file.
type variable struct {
	array
	file       *source.File
	stored     *io.SectionReader
	compressed bool
	// isDates is set for a vector that has been found to hold dates.
	isDates bool
	order   binary.ByteOrder
}

// variablesOf lists a file's variables, without reading their values.
func variablesOf(file *source.File) (variables []*variable, err error) {
	const most = 10_000
	at, size, err := file.Random()
	if err != nil {
		return nil, err
	}
	var order binary.ByteOrder = binary.LittleEndian
	var tag [tagSize]byte
	if _, err := at.ReadAt(tag[:1], headerSize-1); err == nil && tag[0] == 'I' {
		order = binary.BigEndian
	}
	for start := int64(headerSize); start < size; {
		if len(variables) == most {
			return nil, errors.New("has more than the limit of " + strconv.Itoa(most) + " variables")
		}
		_, err := io.ReadFull(io.NewSectionReader(at, start, tagSize), tag[:])
		kind, length := order.Uint32(tag[:]), int64(order.Uint32(tag[4:]))
		if err != nil || start+tagSize+length > size || kind != miMatrix && kind != miCompressed {
			return nil, source.Damaged(errMalformed)
		}
		v := &variable{file: file, stored: io.NewSectionReader(at, start+tagSize, length), compressed: kind == miCompressed, order: order}
		if _, err := v.open(); err != nil {
			return nil, err
		}
		variables, start = append(variables, v), start+tagSize+length
	}
	return variables, nil
}

// open reads the variable's heading, and returns the elements after it.
func (v *variable) open() (_ *elements, err error) {
	s := &elements{r: bufio.NewReader(v.file.Watch(io.NewSectionReader(v.stored, 0, v.stored.Size()))), order: v.order}
	if v.compressed {
		s.r, err = zlib.NewReader(s.r)
		s.padding = tagSize // that of the array inside
	}
	if err == nil {
		v.array, err = s.heading()
	}
	return s, source.Damaged(err)
}

// numbers reads a numeric variable's values, column by column.
func (v *variable) numbers() (element, error) {
	if err := v.file.CheckValues(v.size(), 8); err != nil {
		return element{}, err
	}
	const bestCompression = 1032 // of zlib
	s, err := v.open()
	if err != nil {
		return element{}, err
	}
	values, err := s.next(min(8*int64(v.size()), bestCompression*v.stored.Size()))
	if err == nil && values.count() != v.size() {
		err = errMalformed
	}
	if err == nil { // the checksum is tested at the end
		_, err = io.Copy(io.Discard, io.LimitReader(s.r, 2*tagSize))
	}
	return values, source.Damaged(err)
}

// texts reads a matrix of characters as a text for each row, or a vector of cells as one for each
// cell. It returns nil for anything else, and for more than 16 MiB.
func (v *variable) texts() []string {
	s, err := v.open()
	if err != nil {
		return nil
	}
	s.r = io.LimitReader(s.r, source.MaxLine)
	if v.class == classChar {
		return s.lines(v.array, source.MaxLine)
	}
	var texts []string
	for range v.size() {
		stored, err := s.next(2 * cell.LongestText)
		if err != nil {
			return nil
		}
		inner := &elements{r: bytes.NewReader(stored.data), order: v.order}
		heading, err := inner.heading()
		lines := inner.lines(heading, int64(len(stored.data)))
		if err != nil || len(lines) != 1 {
			return nil
		}
		texts = append(texts, lines[0])
	}
	return texts
}

// lines reads the rows of a matrix of characters, whose heading has been read.
func (s *elements) lines(a array, most int64) (lines []string) {
	stored, err := s.next(most)
	characters := stored.characters()
	if err != nil || a.class != classChar || a.size() == 0 || len(characters) != a.size() {
		return nil
	}
	for row := range a.rows {
		line := make([]rune, a.columns)
		for column := range line {
			line[column] = characters[column*a.rows+row]
		}
		lines = append(lines, string(line))
	}
	return lines
}
