package book

import (
	"encoding/binary"
	"errors"
	"math"
	"unicode/utf16"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// This file reads the records of BIFF8, which "[MS-XLS]: Excel Binary File Format" defines.

// The records that are read, by their names there.
const (
	recordFormula    = 0x0006
	recordEOF        = 0x000A
	recordDate1904   = 0x0022
	recordFilePass   = 0x002F
	recordContinue   = 0x003C
	recordBoundSheet = 0x0085
	recordMulRk      = 0x00BD
	recordRString    = 0x00D6
	recordXF         = 0x00E0
	recordMergeCells = 0x00E5
	recordSST        = 0x00FC
	recordLabelSST   = 0x00FD
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolErr    = 0x0205
	recordString     = 0x0207
	recordArray      = 0x0221
	recordTable      = 0x0236
	recordRK         = 0x027E
	recordFormat     = 0x041E
	recordShrFmla    = 0x04BC
	recordBOF        = 0x0809
)

var errShortRecord = source.Damaged(errors.New("a record breaks off"))

// record reads one record's fields, and runs on into the Continue records after it. Past the
// end it gives zeros, and sets err.
type record struct {
	kind int
	// data is what is left of the record, and after the rest of the stream.
	data, after []byte
	err         error
}

// recordAt starts to read the first record of a stream.
func recordAt(stream []byte) record {
	const header = 4
	if len(stream) < header {
		return record{err: errShortRecord}
	}
	end := header + int(binary.LittleEndian.Uint16(stream[2:]))
	if end > len(stream) {
		return record{err: errShortRecord}
	}
	return record{kind: int(binary.LittleEndian.Uint16(stream)), data: stream[header:end], after: stream[end:]}
}

// hasMore moves to the next Continue record if this one is used up, and reports whether there is data.
func (r *record) hasMore() bool {
	for len(r.data) == 0 {
		next := recordAt(r.after)
		if next.kind != recordContinue {
			return false
		}
		r.data, r.after = next.data, next.after
	}
	return true
}

// number reads an unsigned number of that many bytes.
func (r *record) number(size int) (v uint64) {
	if !r.hasMore() || len(r.data) < size {
		r.data, r.err = nil, errShortRecord
		return 0
	}
	for i, b := range r.data[:size] {
		v |= uint64(b) << (8 * i)
	}
	r.data = r.data[size:]
	return v
}

func (r *record) uint8() int  { return int(r.number(1)) }
func (r *record) uint16() int { return int(r.number(2)) }

// uint32 is capped, so that it fits an int on any machine.
func (r *record) uint32() int { return int(min(r.number(4), math.MaxInt32)) }

func (r *record) skip(size int) {
	for size > 0 && r.hasMore() {
		n := min(size, len(r.data))
		r.data, size = r.data[n:], size-n
	}
	if size > 0 {
		r.err = errShortRecord
	}
}

// rk reads a number that is packed in 4 bytes: a whole one or the top of a float, perhaps in hundredths.
func (r *record) rk() float64 {
	const inHundredths, whole = 1, 2
	bits := r.number(4)
	v := math.Float64frombits(bits &^ 3 << 32)
	if bits&whole != 0 {
		v = float64(int32(uint32(bits)) >> 2)
	}
	if bits&inHundredths != 0 {
		v /= 100
	}
	return v
}

// text reads a string of that many characters, from its flags on. Its characters take one byte
// or two, and each Continue record into which they run says which again.
func (r *record) text(length int) string {
	const wide, phonetic, rich = 1, 4, 8
	flags := r.uint8()
	var runs, extra int
	if flags&rich != 0 {
		runs = r.uint16()
	}
	if flags&phonetic != 0 {
		extra = r.uint32()
	}
	units := make([]uint16, 0, min(length, cell.LongestText))
	for ; length > 0 && r.err == nil; length-- {
		if len(r.data) == 0 {
			flags = r.uint8()
		}
		if unit := r.number(1 + flags&wide); len(units) < cap(units) {
			units = append(units, uint16(unit))
		}
	}
	r.skip(4 * runs)
	r.skip(extra)
	return string(utf16.Decode(units))
}
