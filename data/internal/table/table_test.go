package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestShapesGiveOneMatrixAndKeepTheirPlaces(t *testing.T) {
	for file, want := range map[string]string{
		"Date,A,B\n2024-01-31,3,4\n2024-01-30,1,":                                    "wide: line 2, column 3",
		"Symbol,Date,Close\nA,20240131,3\nB,20240131,4\nA,20240130,1":                "long: line 3, column 3",
		",Open,Close,Close\nDate,A,A,B\n\n2024-01-30,9,1,\n2024-01-31,9,3,4\nSum,,4": "field and ticker: line 5, column 4",
	} {
		bytes, err := source.FromReader(t.Context(), strings.NewReader(file), "")
		expect.NoError(t, err)
		tables, err := Read(bytes, Options{MaxCells: 100})
		expect.NoError(t, err)
		got := tables[0]
		expect.Contains(t, fmt.Sprint(got.Names, got.Values), "[A B] [1 NaN 3 4]")
		expect.Contains(t, string(got.Layout.Shape)+got.Errorf(1, 1, "here").Error(), want+" (B on 2024-01-31): here")
	}
}
