package book

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/richardlehane/mscfb"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

var (
	errOlderXLS = errors.New("is a workbook of Excel 95 or older; save it as .xlsx or CSV")
	errPassword = errors.New("is an encrypted workbook; save it without a password, as .xlsx or CSV")
)

// xls is a binary workbook of Excel 97 to 2003. Its stream is held in memory, since the format
// neither packs it nor promises its cells in order.
type xls struct {
	file     *source.File
	stream   []byte
	sheets   []cell.Sheet
	from1904 bool
	// indexed is how much of the stream the sheets that have been opened take.
	indexed int
	formats []numberFormat // of each cell style
	custom  map[int]numberFormat
	// The shared string i is text[ends[i]:ends[i+1]].
	text []byte
	ends []uint32
}

func openXLS(file *source.File) (*Book, error) {
	stream, err := workbookStream(file)
	if err != nil {
		return nil, err
	}
	x := &xls{file: file, stream: stream, custom: map[int]numberFormat{}, ends: []uint32{0}}
	if err := x.readGlobals(); err != nil {
		return nil, err
	}
	return newBook("xls", x.sheets, x.from1904)
}

// workbookStream takes the workbook out of its compound file. Some writers leave it bare.
func workbookStream(file *source.File) (_ []byte, err error) {
	defer source.Survive(&err)
	at, size, err := file.Random()
	if err != nil {
		return nil, err
	}
	if size > source.MaxUnpacked {
		return nil, errors.New("is larger than the limit of 1 GiB for an .xls workbook; save it as CSV")
	}
	var magic [len(source.CompoundMagic)]byte
	if _, err := at.ReadAt(magic[:], 0); err != nil || string(magic[:]) != source.CompoundMagic {
		return readWhole(file, io.NewSectionReader(at, 0, size), size)
	}
	compound, err := mscfb.New(at)
	if err != nil {
		return nil, source.Damaged(err)
	}
	refusal := errors.New("is an Office file, but no workbook; save the table as .xlsx or CSV")
	for _, entry := range compound.File {
		switch name := strings.ToLower(entry.Name); {
		case len(entry.Path) > 0: // in an embedded object
		case name == "workbook" && entry.Size > size:
			return nil, source.Damaged(io.ErrUnexpectedEOF)
		case name == "workbook":
			return readWhole(file, entry, entry.Size)
		case name == "book":
			refusal = errOlderXLS
		case name == "encryptedpackage":
			refusal = errPassword
		}
	}
	return nil, refusal
}

func readWhole(file *source.File, r io.Reader, size int64) ([]byte, error) {
	if err := source.CheckMemory(2 * size); err != nil { // with the index of its cells
		return nil, err
	}
	const step = 64 << 10 // mscfb takes a time that grows with the square of a read's length
	stream := make([]byte, size)
	for rest := stream; len(rest) > 0; rest = rest[min(step, len(rest)):] {
		if _, err := io.ReadFull(file.Watch(r), rest[:min(step, len(rest))]); err != nil {
			return nil, source.Damaged(err)
		}
	}
	return stream, nil
}

// readGlobals reads the records that come before the sheets.
func (x *xls) readGlobals() error {
	const biff8 = 0x0600
	r := recordAt(x.stream)
	if r.err == nil && (r.kind != recordBOF || r.uint16() != biff8) {
		return errOlderXLS
	}
	var formatIDs []int
	for r.err == nil && r.kind != recordEOF {
		r = recordAt(r.after)
		switch r.kind {
		case recordFilePass:
			return errPassword
		case recordDate1904:
			x.from1904 = r.uint16() == 1
		case recordFormat:
			id := r.uint16()
			x.custom[id] = parseFormat(r.text(r.uint16()))
		case recordXF:
			r.skip(2) // the font
			formatIDs = append(formatIDs, r.uint16())
		case recordBoundSheet:
			x.addSheet(&r)
		case recordSST:
			x.readStrings(&r)
		}
	}
	for _, id := range formatIDs[:min(len(formatIDs), 1<<16)] {
		format, isCustom := x.custom[id]
		if !isCustom {
			format = builtInFormat(id)
		}
		x.formats = append(x.formats, format)
	}
	return r.err
}

func (x *xls) addSheet(r *record) {
	const worksheet = 0 // and no chart or macro
	start, state, kind := r.uint32(), r.uint8(), r.uint8()
	name := r.text(r.uint8())
	if len(x.sheets) == maxSheets {
		r.err = errManySheets
	} else if kind == worksheet {
		index := sync.OnceValues(func() (*xlsSheet, error) { return x.indexSheet(start) })
		x.sheets = append(x.sheets, cell.Sheet{Name: name, Hidden: state&3 != 0, Open: func() (*cell.Reader, error) {
			sheet, err := index()
			if err != nil {
				return nil, err
			}
			return sheet.rows(), nil
		}})
	}
}

// readStrings stops at the end of the table, since some writers count more than it has.
func (x *xls) readStrings(r *record) {
	r.skip(4) // how often they are used
	for count := r.uint32(); count > 0 && r.err == nil && r.hasMore(); count-- {
		x.text = append(x.text, r.text(r.uint16())...)
		x.ends = append(x.ends, uint32(len(x.text)))
		if len(x.text)+4*len(x.ends) > maxStrings {
			r.err = fmt.Errorf("its shared strings take more than the limit of %d MiB; save the table as CSV", maxStrings>>20)
		}
	}
}
