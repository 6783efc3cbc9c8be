package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/bsm-backtest/backtest/data/internal/source"
)

// This file unpacks the row groups that the library cannot. It lacks the codec LZ4, takes
// memory without end for a damaged page of LZ4_RAW, and unpacks each column with the codec of
// its first chunk. Such a group is written again in memory, uncompressed, as a file of its own.

var (
	compact    = new(thrift.CompactProtocol)
	errBadPage = errors.New("a page does not fit its header")
)

func needsUnpacking(metadata *format.FileMetaData, group int) bool {
	for i, chunk := range metadata.RowGroups[group].Columns {
		codec := chunk.MetaData.Codec
		if codec == format.Lz4 || codec == format.Lz4Raw || codec != metadata.RowGroups[0].Columns[i].MetaData.Codec {
			return true
		}
	}
	return false
}

func unpackGroup(f *parquet.File, index int) (parquet.RowGroup, error) {
	stored := f.Metadata().RowGroups[index]
	group := format.RowGroup{Columns: slices.Clone(stored.Columns), NumRows: stored.NumRows}
	var size int64
	for _, chunk := range group.Columns {
		size += max(0, chunk.MetaData.TotalUncompressedSize)
	}
	if size > source.MaxUnpacked {
		return nil, errors.New("has a row group that unpacks to more than the limit of 1 GiB; save it with smaller row groups")
	}
	if err := source.CheckMemory(2 * size); err != nil {
		return nil, err
	}
	file := []byte(magic)
	for i := range group.Columns {
		chunk, start := &group.Columns[i].MetaData, int64(len(file))
		var err error
		file, err = appendChunk(file, f, chunk)
		if err != nil {
			return nil, source.Damaged(err)
		}
		chunk.Codec, chunk.TotalCompressedSize = format.Uncompressed, int64(len(file))-start
		chunk.DictionaryPageOffset, chunk.DataPageOffset = 0, start
	}
	footer, err := thrift.Marshal(compact, &format.FileMetaData{
		Version: 1, Schema: f.Metadata().Schema, NumRows: group.NumRows, RowGroups: []format.RowGroup{group},
	})
	if err != nil {
		return nil, source.Damaged(err)
	}
	file = append(binary.LittleEndian.AppendUint32(append(file, footer...), uint32(len(footer))), magic...)
	unpacked, err := openFile(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	return unpacked.RowGroups()[0], nil
}

// appendChunk appends the pages of a column's chunk, each unpacked and with a header that says so.
func appendChunk(dst []byte, f *parquet.File, chunk *format.ColumnMetaData) ([]byte, error) {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset > 0 {
		start = chunk.DictionaryPageOffset
	}
	stored, err := io.ReadAll(io.NewSectionReader(f, start, chunk.TotalCompressedSize))
	if err != nil {
		return nil, err
	}
	for room := chunk.TotalUncompressedSize; len(stored) > 0; {
		var header format.PageHeader
		r := compact.NewReaderFromBytes(stored)
		if err := thrift.NewDecoder(r).Decode(&header); err != nil {
			return nil, err
		}
		stored = stored[r.BytesRead():]
		room -= int64(header.UncompressedPageSize)
		size := int(header.CompressedPageSize)
		if min(size, int(header.UncompressedPageSize)) < 0 || size > len(stored) || room < 0 {
			return nil, errBadPage
		}
		page, err := unpackPage(&header, stored[:size], chunk.Codec)
		if err != nil {
			return nil, err
		}
		header.CompressedPageSize, header.CRC = header.UncompressedPageSize, 0
		written, err := thrift.Marshal(compact, &header)
		if err != nil {
			return nil, err
		}
		dst, stored = append(append(dst, written...), page...), stored[size:]
	}
	return dst, nil
}

func unpackPage(header *format.PageHeader, stored []byte, codec format.CompressionCodec) ([]byte, error) {
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(stored) {
		return nil, errors.New("a page fails its checksum")
	}
	page := make([]byte, header.UncompressedPageSize)
	levels := 0 // in a page of version 2 they are never compressed
	if v2 := header.DataPageHeaderV2; v2.Valid {
		levels = int(v2.V.RepetitionLevelsByteLength) + int(v2.V.DefinitionLevelsByteLength)
		if v2.V.IsCompressed.Valid && !v2.V.IsCompressed.V {
			levels = len(stored)
		}
	}
	if levels < 0 || levels > min(len(stored), len(page)) {
		return nil, errBadPage
	}
	copy(page, stored[:levels])
	if levels < len(page) && !unpackInto(page[levels:], stored[levels:], codec) {
		return nil, errBadPage
	}
	return page, nil
}

// unpackInto reports whether src unpacks to exactly the length of dst.
func unpackInto(dst, src []byte, codec format.CompressionCodec) bool {
	switch codec {
	case format.Lz4Raw:
		return unpackBlock(dst, src)
	case format.Lz4: // Spark frames its blocks as Hadoop does, and fastparquet writes one bare block
		return unpackHadoop(dst, src) || unpackBlock(dst, src)
	}
	unpacked, err := parquet.LookupCompressionCodec(codec).Decode(nil, src)
	copy(dst, unpacked)
	return err == nil && len(unpacked) == len(dst)
}

func unpackBlock(dst, src []byte) bool {
	n, err := lz4.UncompressBlock(src, dst)
	return err == nil && n == len(dst)
}

// unpackHadoop reads frames. Each is its unpacked size, then blocks that each follow their own size.
func unpackHadoop(dst, src []byte) bool {
	cutSize := func() int64 {
		size := binary.BigEndian.Uint32(src)
		src = src[4:]
		return int64(size)
	}
	for len(src) >= 4 {
		size := cutSize()
		if size > int64(len(dst)) {
			return false
		}
		frame := dst[:size]
		for len(frame) > 0 && len(src) >= 4 {
			packed := cutSize()
			if packed > int64(len(src)) {
				return false
			}
			n, err := lz4.UncompressBlock(src[:packed], frame)
			if err != nil {
				return false
			}
			frame, dst, src = frame[n:], dst[n:], src[packed:]
		}
	}
	return len(dst) == 0 && len(src) == 0
}
