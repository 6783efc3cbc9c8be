package data_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

// spelling is one way to write a market.
type spelling struct {
	Kind                            data.Kind
	Shape, Separator, LineEnd, Date string
	Comma, Title, Reversed, Gzip    bool
	Encoding                        encoding.Encoding
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func randomSpelling(rng *rand.Rand) spelling {
	return spelling{
		Kind:      pick(rng, data.Prices, data.Relatives, data.Returns, data.Percent),
		Shape:     pick(rng, "wide", "numbered", "long", "field over ticker", "ticker over field"),
		Separator: pick(rng, ",", ";", "\t", "|", "xlsx"), LineEnd: pick(rng, "\n", "\r\n", "\r"),
		Date:  pick(rng, time.DateOnly, "20060102", "02.01.2006", "1/2/2006", "2/1/06", "02Jan2006", "Jan 2, 2006", "2006-01-02T15:04:05+02:00", "unix"),
		Comma: pick(rng, false, true), Title: pick(rng, false, true), Reversed: pick(rng, false, true), Gzip: pick(rng, false, false, true),
		Encoding: pick[encoding.Encoding](rng, unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	}
}

func weekday(k int) time.Time { return time.Date(2021, 3, 1+k+k/5*2, 0, 0, 0, 0, time.UTC) }

// rows writes each date, and each asset's value on it. Period t ends on weekday t + 1.
func (s spelling) rows(m *data.Market) (rows [][]string) {
	prices := slices.Repeat([]float64{1234.5}, len(m.Assets))
	for t := -1; t < m.Periods(); t++ {
		row := []string{weekday(t + 1).Format(s.Date)}
		if s.Date == "unix" {
			row[0] = fmt.Sprint(weekday(t + 1).Unix())
		}
		for i := range m.Assets {
			c := 1.0
			if t >= 0 {
				c = m.Row(t)[i]
			}
			prices[i] *= c
			v := map[data.Kind]float64{data.Prices: prices[i], data.Relatives: c, data.Returns: c - 1, data.Percent: 100 * (c - 1)}[s.Kind]
			row = append(row, strconv.FormatFloat(v, 'f', 11, 64))
			if s.Comma {
				row[i+1] = strings.Replace(row[i+1], ".", ",", 1)
			}
		}
		if t >= 0 || s.Kind == data.Prices {
			rows = append(rows, row)
		}
	}
	if s.Reversed {
		slices.Reverse(rows)
	}
	return rows
}

func (s spelling) cells(m *data.Market) (cells [][]string) {
	field := map[data.Kind]string{data.Prices: "Close", data.Relatives: "Relative", data.Returns: "Return", data.Percent: "Return"}[s.Kind]
	fields, names := append([]string{""}, slices.Repeat([]string{field}, len(m.Assets))...), append([]string{"Date"}, m.Assets...)
	if s.Title {
		cells = [][]string{{"Market data for 2021"}, {""}}
	}
	switch rows := s.rows(m); s.Shape {
	case "numbered":
		cells = append(cells, append([]string{""}, names...))
		for k, row := range rows {
			cells = append(cells, append([]string{fmt.Sprint(k)}, row...))
		}
	case "long":
		cells = append(cells, []string{"Symbol", "Date", field})
		for _, row := range rows {
			for i, name := range m.Assets {
				cells = append(cells, []string{name, row[0], row[i+1]})
			}
		}
	case "field over ticker":
		cells = append(append(cells, fields, names), rows...)
	case "ticker over field":
		names[0], fields[0] = "", "Date"
		cells = append(append(cells, names, fields), rows...)
	default:
		cells = append(append(cells, names), rows...)
	}
	return cells
}

func (s spelling) file(t *testing.T, m *data.Market) *bytes.Buffer {
	t.Helper()
	var out bytes.Buffer
	if s.Separator == "xlsx" {
		book := excelize.NewFile()
		for r, row := range s.cells(m) {
			expect.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", r+1), &row))
		}
		expect.NoError(t, errors.Join(book.Write(&out), book.Close()))
		return &out
	}
	var file string
	for _, row := range s.cells(m) {
		for i, cell := range row {
			if strings.Contains(cell, s.Separator) {
				row[i] = `"` + cell + `"`
			}
		}
		file += strings.Join(row, s.Separator) + s.LineEnd
	}
	encoded, err := s.Encoding.NewEncoder().Bytes([]byte(file))
	expect.NoError(t, err)
	if !s.Gzip {
		return bytes.NewBuffer(encoded)
	}
	packer := gzip.NewWriter(&out)
	_, err = packer.Write(encoded)
	expect.NoError(t, errors.Join(err, packer.Close()))
	return &out
}

func TestEverySpellingReadsBackTheSame(t *testing.T) {
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s, names := randomSpelling(rng), []string{"Müller, Sohn", "KO", "Société Générale", "BRK.B"}[:2+rng.IntN(3)]
		want, err := data.New(names, testmarket.Noise(seed, 60+rng.IntN(40), len(names), 0.02))
		expect.NoError(t, err)
		got, err := data.Read(t.Context(), s.file(t, want), "x", data.Options{})
		if err != nil {
			t.Fatalf("seed %d, %+v: %v", seed, s, err)
		}
		expect.AllNear(t, "the relatives", got.Relatives, want.Relatives, 1e-10)
		if t.Failed() || !slices.Equal(got.Assets, names) || !got.Dates[0].Equal(weekday(1)) || got.Sources[0].Kind != s.Kind {
			t.Fatalf("seed %d, %+v: read %q as %s from %s", seed, s, got.Assets, got.Sources[0].Kind, got.Label(0))
		}
	}
}

// FuzzRead holds whatever is read to a market's rules, and to its own export.
func FuzzRead(f *testing.F) {
	for _, c := range oneAsset {
		f.Add(c.file, uint8(0))
	}
	for _, file := range []string{
		"Fund,2021,2022,2023\nOak,5,6,7\nElm,8,9,7", "2021\nDay,Jan,Feb,Mar\n1,5,6,7\n2,5,6,7", "Month,2022,2023\nJan,1,2\nFeb,2,\nMar,3,",
		"ticker,step,close\nA,0,5\nA,1,6\nB,0,7\nB,1,8", "Date,Oak,,About\n2024-01-02,10,,As seen\n2024-01-03,11",
		"Date,Field,Value\n2024-01-02,Open,4\n2024-01-02,Close,5\n2024-01-03,Close,6",
	} {
		f.Add(file, uint8(0))
	}
	f.Add(comings, uint8(1))
	f.Add("1.1,0.9\n0,2\n1,1", uint8(2))
	f.Add("date,symbol,close\n1/2/03 9:30,A,5\n1/2/03 9:31,A,6\n1/2/03 9:30,B,7\n13/2/03,B,8", uint8(3))
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		options := []data.Options{
			{}, {Missing: data.Common}, {Kind: data.Relatives}, {Assets: []string{"B"}}, {Table: "2"}, {Column: "2"}, {Kind: data.Log},
			{From: weekday(0), To: weekday(760)}, {Missing: data.Refuse}, {Kind: data.Prices, DateOrder: data.MDY, Decimal: ','},
			{Calendar: data.AllDates}, {Frequency: data.Weekly},
		}[choice%12]
		options.MaxCells = 100_000
		m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", options)
		if err != nil {
			if !strings.Contains(err.Error(), "x.csv") && !strings.HasPrefix(err.Error(), "--") {
				t.Errorf("neither file nor flag is named in: %v", err)
			}
			return
		}
		_, err = data.New(m.Assets, m.Relatives)
		expect.NoError(t, err)
		var exported strings.Builder
		expect.NoError(t, m.Export(&exported))
		again := read(t, exported.String(), data.Options{})
		expect.AllNear(t, "the export", again.Relatives, m.Relatives, 0)
		if !slices.Equal(again.Halts, m.Halts) {
			t.Errorf("the halts %v came back as %v", m.Halts, again.Halts)
		}
	})
}
