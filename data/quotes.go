package data

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// quotes is a column of dated values on its way to being a [Series].
type quotes struct {
	Series
	times  []int64 // ascending, as written
	values []float64
	signed bool // the values had a percent sign
	// startGuessed is set if the first time is not the file's, but stands for the start of its first return.
	startGuessed bool
	// beside are the names of all the file's columns.
	beside []string
}

func (q *quotes) warnf(format string, args ...any) {
	message.Add(q, &q.Warnings, message.InFile(q.Source.Name, message.New(format, args...)))
}

// sideReader reads a file that is not the market's, as often as is needed.
type sideReader struct {
	path    string
	options Options
	piped   []byte // all of the standard input, if that is the file
}

func newSideReader(path string, options Options) (*sideReader, error) {
	r := &sideReader{path: path, options: options}
	in := inputAt(path, options.Stdin)
	if in.reader == nil {
		return r, nil
	}
	var err error
	r.piped, err = io.ReadAll(in.reader)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	return r, nil
}

// try reads some columns, or all: with no options, and failing that with the market's for dates,
// numbers and the encoding.
func (r *sideReader) try(columns []string, read func(Options) error) error {
	o := r.options
	own := Options{Checksums: o.Checksums, MaxCells: o.MaxCells, Assets: columns}
	err := read(own)
	if told := o.DateOrder != "" || o.DateFormat != "" || o.Decimal != 0 || o.Encoding != ""; err == nil || !told {
		return err
	}
	own.DateOrder, own.DateFormat, own.Decimal, own.Encoding = o.DateOrder, o.DateFormat, o.Decimal, o.Encoding
	return read(own)
}

// only selects one column, or all if it has no name.
func only(column string) []string {
	if column == "" {
		return nil
	}
	return []string{column}
}

func (r *sideReader) input() input { return inputAt(r.path, bytes.NewReader(r.piped)) }

// quotes reads a column's values as they are written, without the missing ones.
func (r *sideReader) quotes(ctx context.Context, column string) (*quotes, error) {
	var t *table.Table
	var source Source
	err := r.try(only(column), func(o Options) (err error) {
		t, source, err = r.input().readPlain(ctx, o)
		return err
	})
	if err != nil {
		return nil, err
	}
	at := max(0, text.Index(t.Names, "Close"))
	switch {
	case len(t.Names) == 0:
		return nil, fmt.Errorf("%s: has no column %s; %s", r.path, text.Quote(column), text.Suggest(column, t.Offered))
	case len(t.Names) > 1 && text.Index(t.Names, "Close") < 0:
		return nil, severalColumns(r.path, t.Names, frenchRate)
	case t.Columns[at].Code != nil:
		return nil, t.Columns[at].Code
	}
	q := &quotes{Series: Series{Name: t.Names[at], Source: source}, signed: t.Columns[at].Percent, beside: t.Offered}
	message.Add(q, &q.Warnings, t.Warnings...)
	for row := range t.Rows() {
		v := t.Row(row)[at]
		if math.IsNaN(v) {
			continue
		}
		q.values = append(q.values, v)
		if t.Times != nil {
			q.times = append(q.times, t.Times[row])
		}
	}
	if len(q.values) == 0 {
		return nil, fmt.Errorf("%s: has no values in the column %s", r.path, text.Quote(q.Name))
	}
	q.Reading.Columns = []string{q.Name}
	q.Reading.cover(q.times)
	return q, nil
}

// cover notes the first and the last of a side file's dates, if it has any.
func (s *Reading) cover(times []int64) {
	if len(times) > 0 {
		s.First, s.Last = time.UnixMicro(times[0]).UTC(), time.UnixMicro(times[len(times)-1]).UTC()
	}
}

// severalColumns asks for one column, and suggests the likely one if it is there.
func severalColumns(path string, names []string, likely string) error {
	return fmt.Errorf("%s: has the columns %s; name one, as in %[1]s:%[3]s", path, text.List(names), names[max(0, text.Index(names, likely))])
}

// market reads some columns, or the only one, as [Load] does but with every date kept.
func (r *sideReader) market(ctx context.Context, kind Kind, columns ...string) (*Market, error) {
	var m *Market
	err := r.try(columns, func(o Options) (err error) {
		o.Kind, o.Calendar, o.Stdin = kind, AllDates, bytes.NewReader(r.piped)
		m, err = Load(ctx, []string{r.path}, o)
		if err != nil && kind == "" && r.options.Kind != "" {
			o.Kind, o.Stdin = r.options.Kind, bytes.NewReader(r.piped)
			m, err = Load(ctx, []string{r.path}, o)
		}
		return err
	})
	if missing, isColumn := errors.AsType[noAssetError](err); isColumn {
		return nil, fmt.Errorf("%s: %s", r.path, missing.problem)
	}
	if err == nil && len(m.Assets) > max(1, len(columns)) {
		return nil, severalColumns(r.path, m.Assets, frenchMarket)
	}
	return m, err
}

// levelsOf is the logarithm of a one-asset market's level at its start, and at the end of each period.
func levelsOf(m *Market) *quotes {
	q := &quotes{Series: Series{Name: m.Assets[0], Source: m.Sources[0]}, values: []float64{0}}
	q.Warnings, q.messages = m.Warnings, m.messages
	q.Reading.Columns = []string{cmp.Or(q.Source.Column, q.Name)}
	for t, c := range m.Relatives {
		q.values = append(q.values, q.values[t]+math.Log(c))
	}
	if m.Dates == nil {
		return q
	}
	q.times, q.startGuessed = m.timeline().written, m.Start.IsZero()
	if q.startGuessed {
		q.Reading.cover(q.times[1:])
	} else {
		q.Reading.cover(q.times)
	}
	return q
}
