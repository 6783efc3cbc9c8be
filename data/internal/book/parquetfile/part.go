package parquetfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/bsm-backtest/backtest/data/internal/source"
)

const magic = "PAR1"

// part is one Parquet file.
type part struct {
	*parquet.File
	columns []column
}

func openPart(at io.ReaderAt, size int64, partitions []source.Partition) (_ *part, err error) {
	defer source.Survive(&err)
	if err := checkFooter(at, size); err != nil {
		return nil, err
	}
	f, err := openFile(at, size)
	if err != nil {
		return nil, err
	}
	for _, group := range f.Metadata().RowGroups {
		for _, chunk := range group.Columns {
			if err := checkChunk(chunk); err != nil {
				return nil, err
			}
		}
	}
	columns, err := columnsOf(f, partitions)
	return &part{f, columns}, err
}

func openFile(at io.ReaderAt, size int64) (*parquet.File, error) {
	f, err := parquet.OpenFile(at, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	return f, source.Damaged(err)
}

func checkChunk(chunk format.ColumnChunk) error {
	switch codec := chunk.MetaData.Codec; {
	case chunk.MetaData.TotalUncompressedSize > source.MaxUnpacked:
		return errors.New("has a column that unpacks to more than the limit of 1 GiB; save it with smaller row groups")
	case codec == format.LZO || codec > format.Lz4Raw:
		return fmt.Errorf("is compressed with %s, which cannot be read; save it with snappy or zstd", codec)
	}
	return nil
}

// rowValues is a row as it is stored, and its number in the part, from 0.
type rowValues struct {
	leaves parquet.Row
	number int64
}

// partRows streams the rows of each of a part's row groups.
type partRows struct {
	*part
	group  int // the next
	reader parquet.Rows
	// pending is the part of batch that has not been given out.
	batch, pending []parquet.Row
	count          int64
}

func (p *part) rows() *partRows {
	return &partRows{part: p, batch: make([]parquet.Row, 1+16_384/len(p.columns))}
}

func (p *partRows) next() (rowValues, error) {
	for len(p.pending) == 0 {
		if err := p.fill(); err != nil {
			return rowValues{}, err
		}
	}
	values := rowValues{p.pending[0], p.count}
	p.pending = p.pending[1:]
	p.count++
	return values, nil
}

func (p *partRows) fill() error {
	if p.reader == nil {
		return p.openGroup()
	}
	n, err := p.reader.ReadRows(p.batch)
	p.pending = p.batch[:n]
	switch {
	case n > 0 && errors.Is(err, io.EOF):
		return nil // the rows point into the reader, so it stays open until they are used
	case errors.Is(err, io.EOF):
		err, p.reader = p.reader.Close(), nil
	case n == 0 && err == nil:
		err = io.ErrNoProgress
	}
	return source.Damaged(err)
}

func (p *partRows) openGroup() (err error) {
	if p.group == len(p.RowGroups()) {
		return p.finish()
	}
	group := p.RowGroups()[p.group]
	if needsUnpacking(p.Metadata(), p.group) {
		group, err = unpackGroup(p.File, p.group)
		if err != nil {
			return err
		}
	}
	p.reader = group.Rows()
	p.group++
	return nil
}

// finish returns io.EOF if all the rows that the footer counts were there.
func (p *partRows) finish() error {
	var promised int64
	for _, group := range p.RowGroups() {
		promised += group.NumRows()
	}
	if p.count < promised {
		return source.Damaged(fmt.Errorf("%d of its %d rows are missing", promised-p.count, promised))
	}
	return io.EOF
}
