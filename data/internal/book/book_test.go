package book

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// firstSheet prints the rows of a file's first sheet, each after its line.
func firstSheet(t *testing.T, stored string) (string, error) {
	t.Helper()
	file, err := source.FromReader(t.Context(), strings.NewReader(stored), "")
	if err != nil {
		return "", err
	}
	defer file.Close()
	b, err := Open(file)
	if err != nil {
		return "", err
	}
	rows, err := b.Open(0)
	if err != nil {
		return "", err
	}
	var lines []string
	for {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return strings.Join(lines, "\n"), nil
		} else if err != nil {
			return "", err
		}
		lines = append(lines, fmt.Sprintf("%d %s", row.Line, bytes.Join(rows.Cells(row), []byte("|"))))
	}
}

func reads(t *testing.T, stored string, want ...string) {
	t.Helper()
	got, err := firstSheet(t, stored)
	expect.NoError(t, err)
	if got != strings.Join(want, "\n") {
		t.Errorf("the rows are\n%s\nwant\n%s", got, strings.Join(want, "\n"))
	}
}

// xlsxOf has no part under its usual name, and its strings in UTF-16. Style 0 is plain, 1 a date and 2 pounds.
func xlsxOf(t *testing.T, sheet, shared string) string {
	t.Helper()
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("<sst>" + shared + "</sst>")
	expect.NoError(t, err)
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"_rels/.rels": `<Relationships><Relationship Id="a" Type="x/officeDocument" Target="/w/Book.xml"/></Relationships>`,
		`w\book.xml`:  `<workbook><sheet name="Old" state="veryHidden" r:id=""/><sheet name="S" r:id="s"/><calcPr fullCalcOnLoad="1"/></workbook>`,
		"w/_rels/book.xml.rels": `<Relationships><Relationship Id="s" Type="x/worksheet" Target="../my%20sheet.xml"/>
			<Relationship Id="t" Type="x/sharedStrings" Target="t.xml"/><Relationship Id="u" Type="x/styles" Target="u.xml"/></Relationships>`,
		"my sheet.xml": "<worksheet>" + sheet + "</worksheet>",
		"w/t.xml":      wide,
		"w/u.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="&quot;£&quot;0.00"/></numFmts><cellXfs><xf/>
			<AlternateContent><Choice><xf/></Choice><Fallback><xf numFmtId="14"/></Fallback></AlternateContent><xf numFmtId="164"/></cellXfs></styleSheet>`,
	} {
		w, err := archive.Create(name)
		expect.NoError(t, err)
		_, err = io.WriteString(w, content)
		expect.NoError(t, err)
	}
	expect.NoError(t, archive.Close())
	return out.String()
}

func TestXLSXCells(t *testing.T) {
	reads(t, xlsxOf(t, `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>_x005F_x0041_ _xD83C__xDF33_</t></is></c></row>
		<row><c s="1"><v>-10576</v></c><c s="2"><v>-1.234</v></c><c><f>1-1</f><v>0</v></c><c><f>B2</f><v>0</v></c></row>
		<row><c s="1"><v>0.5</v></c><c t="b"><v>1</v></c><c><f>1+1</f><v>2</v></c><c><f>B3</f><v>0</v></c></row>`,
		"<si>\n <r><t>O</t></r>\n <r><t>ak_x000D_</t></r></si>"),
		"1 Oak|_x0041_ 🌳", "2 1871-01-15|-1.2340 £|0|=formula", "3 12:00:00|true|2|=formula")
}

func TestOnlyMergedLabelsAreRepeated(t *testing.T) {
	reads(t, xlsxOf(t, `<sheetData><row><c><v>2020</v></c><c><v>1</v></c><c><v>0.5</v></c><c><v>7</v></c><c t="str"><v>note</v></c></row>
		<row><c r="B2"><v>2</v></c><c r="D2"><v>8</v></c><c/></row><row><c r="B3"><v>3</v></c></row><row><c r="B4"><v>4</v></c></row></sheetData>
		<mergeCells><x:mergeCell ref="A1:A3"/><mergeCell ref="C1:C2"/><mergeCell ref="E1:F4"/></mergeCells>`, ""),
		"1 2020|1|0.5|7|note", "2 2020|2||8|", "3 2020|3", "4 |4")
}

func TestExcelXML(t *testing.T) {
	const stored = `<?xml version="1.0" encoding="windows-1252"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook><Date1904/></ExcelWorkbook>
<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style><Style ss:ID="bold" ss:Parent="p"/>
<Style ss:ID="e"><NumberFormat ss:Format="Euro Currency"/></Style><Style ss:ID="d"><NumberFormat ss:Format="Short Date"/></Style></Styles>
<Worksheet ss:Name="Draft"><Table/><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
<Worksheet ss:Name="S"><Table><Column ss:Index="2" ss:Span="1" ss:StyleID="bold"/><Row ss:Span="1"/>
<Row><Cell ss:MergeDown="1"><Data ss:Type="String">Ch` + "\xea" + `ne</Data></Cell><Cell><Data ss:Type="Number">0.07</Data></Cell>
<Cell ss:StyleID="d"><Data ss:Type="Number">1</Data></Cell><Cell><Data ss:Type="Boolean">1</Data></Cell></Row>
<Row ss:StyleID="e"><Cell ss:Index="2"><Data ss:Type="Number">5</Data></Cell><Cell><Data ss:Type="DateTime">1899-12-31T09:30:00.000</Data></Cell></Row>
</Table></Worksheet></Workbook>`
	want := []string{"1 ", "3 Chêne|7%|1904-01-02|true", "4 Chêne|5 €|09:30:00.000"}
	reads(t, stored, want...)
	reads(t, strings.Replace(stored, "\xea", "ê", 1), want...)
}

// biff writes a record. An int takes 2 bytes, a string its own, and any other field its size.
func biff(kind int, fields ...any) string {
	var data []byte
	for _, field := range fields {
		switch field := field.(type) {
		case int:
			data = binary.LittleEndian.AppendUint16(data, uint16(field))
		case string:
			data = append(data, field...)
		default:
			data, _ = binary.Append(data, binary.LittleEndian, field)
		}
	}
	return string([]byte{byte(kind), byte(kind >> 8), byte(len(data)), byte(len(data) >> 8)}) + string(data)
}

// xlsOf is a bare workbook of one sheet. Style 0 is plain, and 1 percent.
func xlsOf(globals, sheet string) string {
	start, end := biff(recordBOF, 0x600, 5, [12]byte{}), biff(recordEOF)
	head := func(sheetAt int) string {
		return start + biff(recordXF, 0, 0) + biff(recordXF, 0, 10) + biff(recordBoundSheet, uint32(sheetAt), 0, "\x01\x00S") + globals + end
	}
	return head(len(head(0))) + start + sheet + end
}

// The first string has a run of formatting, and widens from one byte a character to two where its record ends.
var (
	xlsStrings = biff(recordSST, uint32(2), uint32(2), 3, "\x08", 1, "Oa") + biff(recordContinue, "\x01", 0x03BA, uint32(0)) + biff(recordContinue, 3, "\x00Elm")
	xlsCells   = biff(recordNumber, 2, 0, 1, 0.125) + biff(recordLabelSST, 0, 1, 0, uint32(1)) + biff(recordLabelSST, 0, 0, 0, uint32(0)) +
		biff(recordMulRk, 1, 0, 0, int32(-7<<2|2), 0, uint32(1234<<2|3), 0, uint32(0x3FF80000), 2) +
		biff(recordBOF, 0x600, 0x20) + biff(recordNumber, 0, 0, 0, 99.0) + biff(recordEOF) + // a chart's own cell
		biff(recordFormula, 2, 1, 0, 2.5, 0) + biff(recordFormula, 2, 2, 0, 0.0, 2) + biff(recordFormula, 3, 1, 0, 0.0, 2) +
		biff(recordFormula, 3, 2, 0, 0, 0, 0, 0xFFFF, 0) + biff(recordShrFmla) + biff(recordString, 3, "\x00Ash") +
		biff(recordBoolErr, 3, 3, 0, "\x2A\x01") + biff(recordLabel, 3, 4, 0, 3, "\x00Fir") + biff(recordMergeCells, 1, 2, 3, 0, 0)
)

func TestXLSRecords(t *testing.T) {
	reads(t, xlsOf(xlsStrings, xlsCells), "1 Oaκ|Elm", "2 -7|12.34|1.5", "3 12.5%|2.5|=formula", "4 12.5%|0|Ash|#N/A|Fir")
	whole := xlsOf(xlsStrings, xlsCells)
	for stored, message := range map[string]string{
		xlsOf(biff(recordFilePass, 1), ""):      "password",
		biff(recordBOF, 0x500, 5, uint32(0)):    "Excel 95",
		xlsOf("", xlsCells):                     "refers to no string",
		whole[:len(whole)-len(biff(recordEOF))]: "cut short",
	} {
		_, err := firstSheet(t, stored)
		expect.Error(t, err, message)
	}
}

func FuzzXLSRecords(f *testing.F) {
	f.Add(xlsStrings, xlsCells)
	f.Fuzz(func(t *testing.T, globals, sheet string) {
		if rows, err := firstSheet(t, xlsOf(globals, sheet)); err == nil && strings.ToValidUTF8(rows, "") != rows {
			t.Errorf("%q is not UTF-8", rows)
		}
	})
}
