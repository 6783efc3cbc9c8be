package side

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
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
	q.Warnings = append(q.Warnings, input.Errorf(q.Source.Name, format, args...))
}

// Reader reads a file that is not the market's, as often as is needed.
type Reader struct {
	path    string
	options join.Options
	own     input.FileOptions
	piped   []byte // all of the standard input, if that is the file
}

// NewReader takes the options of the market.
func NewReader(path string, options join.Options) (*Reader, error) {
	r := &Reader{path: path, options: options}
	in := input.At(path, options.Stdin)
	r.own = options.Own(in)
	if in.Reader == nil {
		return r, nil
	}
	var err error
	r.piped, err = io.ReadAll(in.Reader)
	if err != nil {
		return nil, message.InFile(in.Name, err)
	}
	return r, nil
}

// try reads some columns, or all: with the file's own options, and failing that with the market's for dates,
// numbers and the encoding.
func (r *Reader) try(columns []string, read func(input.Options) error) error {
	o := r.options
	own := input.Options{Checksums: o.Checksums, Assets: columns, Tables: table.Options{MaxCells: o.Tables.MaxCells}}
	own.Files = []input.FileOptions{r.own}
	own.Files[0].Name = "" // it is given last, so that a column is still found by its header
	err := read(own)
	told := o.Tables.Order != "" || o.Tables.DateFormat != "" || o.Tables.Mark != 0 || o.Encoding != ""
	if err == nil || !told {
		return err
	}
	own.Tables.Order, own.Tables.DateFormat, own.Tables.Mark = o.Tables.Order, o.Tables.DateFormat, o.Tables.Mark
	own.Encoding = o.Encoding
	return read(own)
}

// only selects one column, or all if it has no name.
func only(column string) []string {
	if column == "" {
		return nil
	}
	return []string{column}
}

func (r *Reader) input() input.File { return input.At(r.path, bytes.NewReader(r.piped)) }

// Name is the one that was given for the file's series, or empty.
func (r *Reader) Name() string { return r.own.Name }

// quotes reads a column's values as they are written, without the missing ones.
func (r *Reader) quotes(ctx context.Context, column string) (*quotes, error) {
	var t *table.Table
	var source input.Source
	err := r.try(only(column), func(o input.Options) (err error) {
		t, source, err = r.input().ReadPlain(ctx, o)
		return err
	})
	if err != nil {
		return nil, err
	}
	at := max(0, text.Index(t.Names, "Close"))
	switch {
	case len(t.Names) == 0:
		return nil, input.Errorf(r.path, "has no column %s; %s", text.Quote(column), text.Suggest(column, t.Offered))
	case len(t.Names) > 1 && text.Index(t.Names, "Close") < 0:
		return nil, severalColumns(r.path, t.Names, frenchRate)
	case t.Columns[at].Code != nil:
		return nil, t.Columns[at].Code
	}
	q := &quotes{Series: Series{Name: t.Names[at], Source: source}, signed: t.Columns[at].Percent, beside: t.Offered}
	q.Warnings = slices.Clone(t.Warnings)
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
		return nil, input.Errorf(r.path, "has no values in the column %s", text.Quote(q.Name))
	}
	if r.own.Tables.Column != "" { // the asset is then named for the file, but a rate is known by its header
		q.Name = cmp.Or(t.Layout.Field, q.Name)
	}
	if r.own.Kind != "" {
		q.warnf("its %s has no effect, since the values are taken as they are written", message.Setting("Kind"))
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
	return input.Errorf(path, "has the columns %s; name one, as in %s:%s",
		text.List(names), path, names[max(0, text.Index(names, likely))])
}

// market is [Reader.wholeMarket] of some columns, or of the only one.
func (r *Reader) market(ctx context.Context, kind series.Kind, columns ...string) (*market.Market, error) {
	m, err := r.wholeMarket(ctx, kind, columns...)
	if err == nil && len(m.Assets) > max(1, len(columns)) {
		return nil, severalColumns(r.path, m.Assets, frenchMarket)
	}
	return m, err
}

// wholeMarket reads some columns, or all, as [join.Load] does but with every date kept.
func (r *Reader) wholeMarket(ctx context.Context, kind series.Kind, columns ...string) (*market.Market, error) {
	var m *market.Market
	err := r.try(columns, func(o input.Options) (err error) {
		load := func(kind series.Kind) (*market.Market, error) {
			files, err := input.Expand([]string{r.path}, bytes.NewReader(r.piped))
			if err != nil {
				return nil, err
			}
			return join.Load(ctx, files, join.Options{Options: o, Kind: kind, AllDates: true})
		}
		m, err = load(kind)
		if err != nil && kind == "" && r.options.Kind != "" {
			m, err = load(r.options.Kind)
		}
		return err
	})
	if missing, isColumn := errors.AsType[input.NoAssetError](err); isColumn {
		return nil, input.Errorf(r.path, "%s", missing.Problem)
	}
	return m, err
}

// levelsOf is the logarithm of a one-asset market's level at its start, and at the end of each period.
func levelsOf(m *market.Market) *quotes {
	q := &quotes{Series: Series{Name: m.Assets[0], Source: m.Sources[0]}, values: []float64{0}}
	q.Warnings = m.Warnings
	q.Reading.Columns = []string{cmp.Or(q.Source.Column, q.Name)}
	for t, c := range m.Relatives {
		q.values = append(q.values, q.values[t]+math.Log(c))
	}
	if !m.Dated() {
		return q
	}
	start := m.Start.UnixMicro()
	if q.startGuessed = m.Start.IsZero(); q.startGuessed {
		start = momentsOf(m).times[0]
	}
	q.times = append(make([]int64, 0, m.Periods+1), start)
	for _, stamp := range m.Stamps {
		q.times = append(q.times, stamp.UnixMicro())
	}
	if q.startGuessed {
		q.Reading.cover(q.times[1:])
	} else {
		q.Reading.cover(q.times)
	}
	return q
}
