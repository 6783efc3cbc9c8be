package parquetfile

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/bsm-backtest/backtest/data/internal/source"
)

// checkFooter holds the footer's length, and that of each list in it, to the bytes that are there.
// The library allocates what they claim, so one damaged byte could end the program.
func checkFooter(at io.ReaderAt, size int64) error {
	var tail [8]byte
	if _, err := at.ReadAt(tail[:], max(0, size-8)); err != nil && !errors.Is(err, io.EOF) {
		return source.Damaged(err)
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if string(tail[4:]) != magic || length > size-8 {
		return source.Damaged(errors.New("its footer is missing"))
	}
	if err := source.CheckMemory(length); err != nil {
		return err
	}
	footer := make([]byte, length)
	if _, err := at.ReadAt(footer, size-8-length); err != nil {
		return source.Damaged(err)
	}
	return source.Damaged(thrift.NewDecoder(boundedLists{compact.NewReaderFromBytes(footer), len(footer)}).Decode(new(format.FileMetaData)))
}

// boundedLists refuses a list with more items than there are bytes left, or memory for.
type boundedLists struct {
	thriftReader
	size int
}

// thriftReader can be embedded without hiding its method Reader.
type thriftReader = thrift.Reader

func (r boundedLists) ReadList() (thrift.List, error) {
	const largestItem = 1024 // in memory
	list, err := r.thriftReader.ReadList()
	if err != nil {
		return list, err
	}
	if int(list.Size) > r.size-r.BytesRead() {
		return list, errors.New("a list in its footer breaks off")
	}
	return list, source.CheckMemory(largestItem * int64(list.Size))
}
