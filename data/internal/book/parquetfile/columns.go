package parquetfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/text"
)

// column is one of the table's, whether a part stores it or only describes it.
type column struct {
	// field tells the column from the others, and name is its header.
	field, name string
	appendCell  func(dst []byte, row rowValues) []byte
}

// columnsOf lists a part's columns: the index, the partitions, then the others.
func columnsOf(f *parquet.File, partitions []source.Partition) ([]column, error) {
	frame, meanings := pandasFrameOf(f), arrowMeanings(f)
	frame.addMeanings(meanings)
	var index, others []column
	levels, stored := frame.indexFields(), map[string]bool{}
	for _, leaf := range f.Root().Columns() {
		field := leaf.Name()
		if !leaf.Leaf() || leaf.Repeated() {
			return nil, fmt.Errorf("its column %s is nested; save a flat table", text.Quote(field))
		}
		c, err := storedColumn(f, leaf, meanings[field])
		if err != nil {
			return nil, fmt.Errorf("its column %s %w", text.Quote(field), err)
		}
		for stored[c.field] { // Parquet lets names repeat
			c.field += "\x00" + strconv.Itoa(leaf.Index())
		}
		stored[c.field] = true
		switch {
		case strings.HasPrefix(field, unnamedIndex) || field == daskIndex:
			c.name = frame.nameOf(field)
			index = append(index, c)
		case slices.Contains(levels, field):
			index = append(index, c)
		default:
			others = append(others, c)
		}
	}
	if len(others) == 0 {
		return nil, errors.New("has no columns")
	}
	slices.SortStableFunc(index, func(a, b column) int {
		return cmp.Compare(slices.Index(levels, a.field), slices.Index(levels, b.field))
	})
	if numbers, ok := frame.rangeIndex(f.NumRows()); ok && !stored[numbers.name] {
		index = append(index, numbers)
	}
	for _, p := range partitions {
		if !stored[p.Column] {
			index = append(index, column{p.Column, p.Column, func(dst []byte, _ rowValues) []byte { return appendText(dst, []byte(p.Value)) }})
		}
	}
	return append(index, others...), nil
}

func storedColumn(f *parquet.File, leaf *parquet.Column, m meaning) (column, error) {
	at := leaf.Index()
	// In a flat table the schema has the root, then the leaves. The library's types omit FLOAT16.
	write, err := valueWriter(leaf.Type(), f.Metadata().Schema[1+at].LogicalType, m)
	return column{leaf.Name(), leaf.Name(), func(dst []byte, row rowValues) []byte {
		if v := row.leaves[at]; !v.IsNull() {
			return write(dst, v)
		}
		return dst
	}}, err
}
