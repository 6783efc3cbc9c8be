package data_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// matFile is big-endian, unlike those that SciPy writes.
func matFile(variables ...string) string {
	return fmt.Sprintf("%-124s\x01\x00MI", "MATLAB 5.0 MAT-file") + strings.Join(variables, "")
}

// matrix is a variable of doubles, given column by column.
func matrix(name string, rows, columns int32, values ...float64) string {
	element := func(kind int32, content []byte) []byte {
		tag, _ := binary.Append(nil, binary.BigEndian, []int32{kind, int32(len(content))})
		return append(append(tag, content...), make([]byte, -len(content)&7)...)
	}
	heading, _ := binary.Append(nil, binary.BigEndian, []int32{6, 8, 6, 0, 5, 8, rows, columns})
	numbers, _ := binary.Append(nil, binary.BigEndian, values)
	return string(element(14, append(append(heading, element(1, []byte(name))...), element(9, numbers)...)))
}

func TestMATLAB(t *testing.T) {
	holds(t, read(t, written(t, "plain.mat"), data.Options{}), "A1|A2", 0.99, 1.2)
	several := written(t, "compressed.mat")
	expect.Contains(t, strings.Join(read(t, several, data.Options{}).Warnings, "\n"), "\"cl\", and left out op (`Sheet`")
	holds(t, read(t, several, data.Options{Sheet: "op"}), "Oak|Elm", 1, 1)

	m := read(t, matFile(matrix("X", 3, 2, 739343, 739344, 739345, 10, 12, 15)), data.Options{})
	holds(t, m, "x", 1.5)
	dated(t, m, "2024-04-02 2024-04-03")
	m = read(t, matFile(matrix("volume", 3, 1, 500, 900, 700), matrix("close", 1, 3, 10, 12, 15), matrix("t", 3, 1, 20240401, 20240402, 20240403)), data.Options{})
	holds(t, m, "x", 1.5)
	dated(t, m, "2024-04-02 2024-04-03")
	// Prices in won can be as large as serial days, and the variable without a name is no table.
	holds(t, read(t, matFile(matrix("", 9, 1, make([]float64, 9)...), matrix("X", 3, 2, 7e5, 7.1e5, 7.7e5, 10, 12, 15)), data.Options{}), "A1|A2", 1.1, 1.5)

	refuses(t, matFile(matrix("fee", 1, 1, 0.01)), data.Options{}, "no matrix of real numbers, only fee")
	refuses(t, matFile(matrix("X", 3, 2, 1, 2, 3)), data.Options{}, "damaged")
	refuses(t, matFile(matrix("X", 40_000, 40_000, 1)), data.Options{}, "`MaxCells`")
}

func FuzzMATLAB(f *testing.F) {
	f.Add(written(f, "plain.mat"))
	f.Add(written(f, "compressed.mat"))
	f.Add(matFile(matrix("t", 2, 1, 739343, 739344), matrix("X", 2, 2, 1, 2, 3, 4)))
	f.Fuzz(survives)
}
