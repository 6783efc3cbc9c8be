package book

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // for the zones that pandas names, on any machine

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/text"
)

// unnamedIndex starts the name that pandas gives an index without one.
const unnamedIndex = "__index_level_"

// parquetColumn writes a column's values as text.
type parquetColumn struct {
	name  string
	leaf  int
	write func(dst []byte, v parquet.Value) []byte
}

func openParquet(file *source.File) (_ *Book, err error) {
	defer survive(&err)
	at, size, err := file.Random()
	if err != nil {
		return nil, err
	}
	if err := checkFooter(at, size); err != nil {
		return nil, err
	}
	f, err := parquet.OpenFile(at, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, source.Damaged(err)
	}
	columns, err := parquetColumns(f)
	if err != nil {
		return nil, err
	}
	open := func(int) (*cell.Reader, error) {
		p := &parquetRows{file: file, columns: columns, groups: f.RowGroups(), batch: make([]parquet.Row, 1+16_384/len(columns))}
		return cell.FromCells(p.next), nil
	}
	return &Book{Format: "Parquet", Sheets: []string{""}, Visible: 1, Open: open}, nil
}

// survive turns the library's panic on a malformed file into an error.
func survive(err *error) {
	if r := recover(); r != nil {
		*err = source.Damaged(fmt.Errorf("%v", r))
	}
}

// checkFooter holds the footer's length to the file's, before the library allocates it.
func checkFooter(at io.ReaderAt, size int64) error {
	var tail [8]byte
	if _, err := at.ReadAt(tail[:], max(0, size-8)); err != nil && !errors.Is(err, io.EOF) {
		return source.Damaged(err)
	}
	if length := int64(tail[0]) | int64(tail[1])<<8 | int64(tail[2])<<16 | int64(tail[3])<<24; string(tail[4:]) != "PAR1" || length > size {
		return source.Damaged(errors.New("its footer is missing"))
	}
	return nil
}

// pandasZones reads the time zone of each column that has one.
func pandasZones(f *parquet.File) map[string]*time.Location {
	var described struct {
		Columns []struct {
			Name     string `json:"field_name"`
			Metadata struct {
				Timezone string `json:"timezone"`
			} `json:"metadata"`
		} `json:"columns"`
	}
	metadata, _ := f.Lookup("pandas")
	_ = json.Unmarshal([]byte(metadata), &described) // another writer has none
	zones := map[string]*time.Location{}
	for _, c := range described.Columns {
		if offset, err := time.Parse("-07:00", c.Metadata.Timezone); err == nil {
			_, seconds := offset.Zone()
			zones[c.Name] = time.FixedZone("", seconds)
		} else if zone, err := time.LoadLocation(c.Metadata.Timezone); err == nil {
			zones[c.Name] = zone
		}
	}
	return zones
}

// parquetColumns lists the columns, with the index first, as pandas would print them.
func parquetColumns(f *parquet.File) ([]parquetColumn, error) {
	var index, others []parquetColumn
	zones := pandasZones(f)
	for _, c := range f.Root().Columns() {
		if !c.Leaf() || c.Repeated() {
			return nil, fmt.Errorf("its column %s is nested; save a flat table", text.Quote(c.Name()))
		}
		column := parquetColumn{name: c.Name(), leaf: c.Index(), write: valueWriter(c.Type(), zones[c.Name()])}
		if strings.HasPrefix(column.name, unnamedIndex) {
			column.name = ""
			index = append(index, column)
		} else {
			others = append(others, column)
		}
	}
	if len(others) == 0 {
		return nil, errors.New("has no columns")
	}
	for _, group := range f.Metadata().RowGroups {
		for _, chunk := range group.Columns {
			if chunk.MetaData.TotalUncompressedSize > source.MaxUnpacked {
				return nil, errors.New("has a column that unpacks to more than the limit of 1 GiB; save it with smaller row groups")
			}
		}
	}
	return append(index, others...), nil
}

func valueWriter(t parquet.Type, zone *time.Location) func([]byte, parquet.Value) []byte {
	if t.LogicalType() == nil {
		return appendValue
	}
	switch logical := t.LogicalType().Value.(type) {
	case *format.DateType:
		return func(dst []byte, v parquet.Value) []byte {
			return appendTime(dst, time.Unix(86400*int64(v.Int32()), 0).UTC(), false)
		}
	case *format.TimestampType:
		return func(dst []byte, v parquet.Value) []byte {
			moment := time.Unix(0, v.Int64())
			switch logical.Unit.Value.(type) {
			case *format.MilliSeconds:
				moment = time.UnixMilli(v.Int64())
			case *format.MicroSeconds:
				moment = time.UnixMicro(v.Int64())
			}
			if moment = moment.UTC(); zone != nil && logical.IsAdjustedToUTC {
				moment = moment.In(zone)
			}
			return appendTime(dst, moment, logical.IsAdjustedToUTC)
		}
	case *format.DecimalType:
		return func(dst []byte, v parquet.Value) []byte {
			return fmt.Appendf(dst, "%se%d", unscaled(v), -logical.Scale)
		}
	}
	return appendValue
}

// unscaled is a decimal's digits.
func unscaled(v parquet.Value) *big.Int {
	switch v.Kind() {
	case parquet.Int32:
		return big.NewInt(int64(v.Int32()))
	case parquet.Int64:
		return big.NewInt(v.Int64())
	}
	stored := v.ByteArray()[:min(32, len(v.ByteArray()))]
	digits := new(big.Int).SetBytes(stored)
	if len(stored) > 0 && stored[0] >= 0x80 { // two's complement
		digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
	}
	return digits
}

func appendValue(dst []byte, v parquet.Value) []byte {
	const julianEpoch = 2_440_588
	switch v.Kind() {
	case parquet.Double:
		return appendFloat(dst, v.Double(), 64)
	case parquet.Float:
		return appendFloat(dst, float64(v.Float()), 32)
	case parquet.Int32:
		return strconv.AppendInt(dst, int64(v.Int32()), 10)
	case parquet.Int64:
		return strconv.AppendInt(dst, v.Int64(), 10)
	case parquet.Int96: // an older timestamp: nanoseconds, then the Julian day
		parts := v.Int96()
		return appendTime(dst, time.Unix(86400*(int64(parts[2])-julianEpoch), int64(parts[1])<<32|int64(parts[0])).UTC(), false)
	case parquet.Boolean:
		return strconv.AppendBool(dst, v.Boolean())
	}
	stored := v.ByteArray()
	return append(dst, strings.ToValidUTF8(string(stored[:min(len(stored), longestCell)]), "?")...)
}

// parquetRows streams the header, then the rows of each group.
type parquetRows struct {
	file    *source.File
	columns []parquetColumn
	groups  []parquet.RowGroup
	reader  parquet.Rows
	// pending is the part of batch that has not been given out.
	batch, pending []parquet.Row
	line           int
	row            row
}

func (p *parquetRows) next() (line int, cells [][]byte, err error) {
	defer survive(&err)
	p.row.reset()
	if p.line++; p.line == 1 {
		for _, c := range p.columns {
			p.row.addText([]byte(c.name))
		}
		return p.line, p.row.split(), nil
	}
	for len(p.pending) == 0 {
		if err := p.fill(); err != nil {
			return 0, nil, err
		}
	}
	for _, c := range p.columns {
		if v := p.pending[0][c.leaf]; !v.IsNull() {
			p.row.text = c.write(p.row.text, v)
		}
		p.row.end()
	}
	p.pending = p.pending[1:]
	return p.line, p.row.split(), nil
}

func (p *parquetRows) fill() error {
	if err := p.file.Stopped(); err != nil {
		return err
	}
	if p.reader == nil && len(p.groups) == 0 {
		return io.EOF
	} else if p.reader == nil {
		p.reader, p.groups = p.groups[0].Rows(), p.groups[1:]
	}
	n, err := p.reader.ReadRows(p.batch)
	if p.pending = p.batch[:n]; n > 0 && errors.Is(err, io.EOF) {
		return nil // the rows point into the reader, so it stays open until they are used
	} else if errors.Is(err, io.EOF) {
		err, p.reader = p.reader.Close(), nil
	} else if n == 0 && err == nil {
		err = io.ErrNoProgress
	}
	return source.Damaged(err)
}
