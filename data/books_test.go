package data_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// workbook is written by a spreadsheet library. Each sheet is its name, then its rows. A cell
// is a date, a number, a percentage, a formula or a text, going by how it is spelled.
func workbook(t *testing.T, sheets ...string) string {
	t.Helper()
	book := excelize.NewFile()
	percent, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("0.0%")})
	expect.NoError(t, err)
	for _, sheet := range sheets {
		name, rows, _ := strings.Cut(sheet, "\n")
		_, err := book.NewSheet(name)
		expect.NoError(t, err)
		for r, row := range strings.Split(rows, "\n") {
			for c, cell := range strings.Split(row, ",") {
				at, number := fmt.Sprintf("%c%d", 'A'+c, r+1), 0.0
				_, notNumber := fmt.Sscan(cell, &number)
				switch {
				case !day(cell).IsZero():
					err = book.SetCellValue(name, at, day(cell))
				case strings.HasPrefix(cell, "="):
					err = book.SetCellFormula(name, at, cell[1:])
				case strings.HasSuffix(cell, "%"):
					err = errors.Join(book.SetCellValue(name, at, number/100), book.SetCellStyle(name, at, at, percent))
				case notNumber == nil:
					err = book.SetCellValue(name, at, number)
				default:
					err = book.SetCellValue(name, at, cell)
				}
				expect.NoError(t, err)
			}
		}
	}
	var out strings.Builder
	expect.NoError(t, errors.Join(book.Write(&out), book.Close()))
	return out.String()
}

// bare is a workbook of one sheet, from the XML of its rows and of its shared strings.
func bare(tb testing.TB, rows, shared string, unused int) string {
	tb.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="s.xml"/></Relationships>`,
		"xl/s.xml":                   "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
		"xl/sharedStrings.xml":       "<sst>" + shared + "</sst>",
	} {
		w, err := archive.Create(name)
		expect.NoError(tb, err)
		_, err = io.WriteString(w, content)
		expect.NoError(tb, err)
	}
	// The directory claims the size, and nothing may find out that the bytes are missing.
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/media/film.mp4", UncompressedSize64: uint64(unused)})
	expect.NoError(tb, errors.Join(err, archive.Close()))
	return out.String()
}

const (
	bareRows = `<row><c t="s"><v>0</v></c></row><row r="3"><c r="A3"><v>100</v></c></row><row><c><f>A3*1.1</f><v>110</v></c></row>`
	xmlBook  = "\ufeff\ufeff" + `<?xml version="1.0" encoding="windows-1252"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>
<Worksheet ss:Name="About"><Table><Row><Cell><Data ss:Type="String">Notes</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Returns"><Table><Row><Cell><Data ss:Type="String">Date</Data></Cell><Cell ss:Index="3"><Data ss:Type="String">S&P</Data></Cell></Row>
<Row><Cell ss:MergeAcross="1"><Data ss:Type="DateTime">2024-01-31T00:00:00.000</Data></Cell><Cell ss:StyleID="p"><Data ss:Type="Number">1.5</Data></Cell></Row>
<Row><Cell><Data ss:Type="DateTime">2024-02-29T00:00:00.000</Data></Cell><Cell ss:Index="3" ss:StyleID="p"><Data ss:Type="Number">0.2</Data></Cell></Row>
</Table></Worksheet></Workbook>`
)

func TestWorkbooks(t *testing.T) {
	const about, oak = "About\nEdition,2\nMade by us", "Oak\nDate,Close\n2024-01-02,10\n2024-01-03,11"
	holds(t, read(t, workbook(t, about, oak, "Elm\nDate,Close\n2024-01-02,10\n2024-01-03,12"), data.Options{}), "Oak|Elm", 1.1, 1.2)
	holds(t, read(t, workbook(t, "Weights\nA,0.5,1\nB,0.5,2", "Prices\nDate,A,B\n2024-01-02,10,20\n2024-01-03,11,20"), data.Options{}), "A|B", 1.1)
	holds(t, read(t, workbook(t, "R\nDate,A\n2021-12-31,122%\n2022-12-31,0.5\n2023-12-31,200%"), data.Options{}), "A", 2.22*1.5*3)
	holds(t, read(t, xmlBook, data.Options{}), "S&P", 3)
	holds(t, read(t, bare(t, bareRows, "<si><r><t>O</t></r><r><t>ak</t></r><rPh><t>oku</t></rPh></si><si><broken", 5<<30), data.Options{}), "Oak", 1.1)

	formulas := bare(t, `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>`+strings.Repeat(`<row><c><v>10</v></c><c><f>A2*2</f></c></row>`, 2), "<si><t>A</t></si><si><t>B</t></si>", 0)
	holds(t, read(t, formulas, data.Options{Assets: []string{"A"}}), "A", 1)
	for file, message := range map[string]string{
		formulas: "line 2, column 2 (B): has a formula with no stored value",
		bare(t, bareRows+"<row><c><v>1</c></row>"+bareRows, "<si><t>A</t></si>", 0): "damaged",
		xmlBook[:len(xmlBook)-60]: "damaged",
		bare(t, bareRows, "<si><t>"+strings.Repeat("a", 17<<20)+"</t></si>", 0): "limit of 16 MiB",
		bare(t, bareRows, strings.Repeat("<si><t>a</t></si>", 4<<20), 0):        "limit of 64 MiB",
		bare(t, `<row><c r="ZZZZ1"><v>1</v></c></row>`, "", 0):                  "out of place",
	} {
		_, err := data.Read(t.Context(), strings.NewReader(file), "x.xlsx", data.Options{})
		expect.Error(t, err, "x.xlsx: ", message)
	}
}

func parquetOf[T any](tb testing.TB, rows []T, options ...parquet.WriterOption) string {
	tb.Helper()
	var out strings.Builder
	expect.NoError(tb, parquet.Write(&out, rows, options...))
	return out.String()
}

// wideParquet has the columns and metadata that pandas gives a frame with a zoned index.
func wideParquet(tb testing.TB) string {
	tb.Helper()
	type row struct {
		Oak   *float64  `parquet:"Oak,optional,snappy"`
		Elm   float32   `parquet:"Elm"`
		Index time.Time `parquet:"__index_level_0__,timestamp(nanosecond)"`
	}
	tokyo := func(date string) time.Time { return day(date).Add(-9 * time.Hour) }
	return parquetOf(tb, []row{{nil, 1.234, tokyo("2024-01-31")}, {new(10.0), 2.468, tokyo("2024-02-29")}, {new(11.0), 3.702, tokyo("2024-03-31")}},
		parquet.MaxRowsPerRowGroup(2),
		parquet.KeyValueMetadata("pandas", `{"columns": [{"field_name": "Oak", "metadata": null}, {"field_name": "__index_level_0__", "metadata": {"timezone": "Asia/Tokyo"}}]}`))
}

func TestParquet(t *testing.T) {
	m := read(t, wideParquet(t), data.Options{})
	holds(t, m, "Oak|Elm", 1.1, 3)
	expect.Contains(t, m.Label(1), "2024-03-31")

	type row struct {
		Date   int32  `parquet:"date,date"`
		Ticker string `parquet:"ticker,dict"`
		Close  int64  `parquet:"close,decimal(2:18)"`
	}
	m = read(t, parquetOf(t, []row{{19724, "OAK", 1000}, {19724, "ELM", 500}, {19725, "OAK", 1100}, {19725, "ELM", 450}}), data.Options{})
	holds(t, m, "OAK|ELM", 1.1, 0.9)
	expect.Near(t, "a decimal", m.Listings[1].Price, 4.5, 0)
}

// survives holds whatever is read to a market's rules.
func survives(t *testing.T, file string) {
	t.Helper()
	m, err := data.Read(t.Context(), strings.NewReader(file), "x", data.Options{MaxCells: 100_000})
	if err == nil {
		_, err = data.New(m.Assets, m.Relatives)
		expect.NoError(t, err)
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(bareRows, "<si><t>A</t></si>")
	f.Add(`<row><c t="inlineStr"><is><t>Date</t></is></c><c r="C1" t="s"><v>1</v></c></row><row><c><v>45000</v></c><c r="C2" s="1"><v>1e2</v></c></row>`, "<si/><si><t>B</t></si>")
	f.Fuzz(func(t *testing.T, rows, shared string) { survives(t, bare(t, rows, shared, 0)) })
}

func FuzzContainers(f *testing.F) {
	f.Add(xmlBook)
	f.Add(wideParquet(f))
	f.Add(bare(f, bareRows, "<si><t>A</t></si>", 0))
	f.Fuzz(survives)
}

func FuzzXLS(f *testing.F) {
	f.Add(written(f, "xlwt.xls"))
	f.Fuzz(survives)
}

func TestACellsFormatGivesItsCurrency(t *testing.T) {
	m := read(t, written(t, "xlwt.xls"), data.Options{})
	if oak, elm := m.Listings[0], m.Listings[1]; oak.Currency != "€" || oak.Price != 99 || elm.Currency != "" {
		t.Errorf("the listings are %+v and %+v; want 99 €, and no currency", oak, elm)
	}
}
