package cell

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// dump lists each row as its line and its cells.
func dump(t *testing.T, r io.Reader) (rows string) {
	t.Helper()
	reader, err := FromText(r, Hints{})
	for err == nil {
		var row Row
		row, err = reader.Next()
		if err == nil {
			for _, c := range reader.Cells(row) {
				if !utf8.Valid(c) {
					t.Errorf("the cell %q is not UTF-8", c)
				}
			}
			if cells := fmt.Sprintf("%q", reader.Cells(row)); cells != `[""]` {
				rows += fmt.Sprint(row.Line, cells)
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		expect.NoError(t, err)
	}
	return rows
}

var files = map[string]string{
	"A,B\r\n1,5\r\n":                `1["A" "B"]2["1" "5"]`,
	"A\r1,5\r":                      `1["A"]2["1,5"]`,
	"A;B\n\n 1,5 ; 2 \n":            `1["A" "B"]3["1,5" "2"]`,
	"\"A\nB\",\"C\"\"D\"\n1,=\"2\"": `1["A B" "C\"D"]3["1" "2"]`,
	"\"A,B\"\n\"1.5,2.5\"":          `1["A" "B"]2["1.5" "2.5"]`,
	"  A   B\n 1.5  2.5":            `1["A" "B"]2["1.5" "2.5"]`,
	"Caf\xe9|B\n1|2\x1a":            `1["Café" "B"]2["1" "2"]`,
	"\"A,B\n1.5,2.5\n3.5,4.5\n":     `1["\"A" "B"]2["1.5" "2.5"]3["3.5" "4.5"]`,
}

func TestRows(t *testing.T) {
	for file, want := range files {
		if got := dump(t, strings.NewReader(file)); got != want {
			t.Errorf("%q gave %s, want %s", file, got, want)
		}
	}
}

func FuzzRows(f *testing.F) {
	for file := range files {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if dump(t, strings.NewReader(file)) != dump(t, iotest.OneByteReader(strings.NewReader(file))) {
			t.Error("the rows depend on how the bytes arrive")
		}
	})
}
