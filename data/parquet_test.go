package data_test

import (
	"path/filepath"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestAFolderOfPartsIsOneTable(t *testing.T) {
	type quote struct {
		Date  int32   `parquet:"date,date"`
		Close float64 `parquet:"close"`
	}
	oak, elm := parquetOf(t, []quote{{19724, 10}, {19725, 11}}), parquetOf(t, []quote{{19724, 10}, {19725, 9}})
	partitioned := folderOf(t, "ticker=BRK%2FB/a.parquet", oak, "ticker=ELM/a.parquet", elm, "_SUCCESS", "", "_temporary/part-9.parquet", "rubbish")
	holds(t, loadPaths(t, partitioned), "BRK/B|ELM", 1.1, 0.9)
	for _, assets := range [][2]string{{"ASH", "ELM"}, {"000001", "000002"}, {"data_1", "data_2"}} {
		holds(t, loadPaths(t, folderOf(t, assets[0]+".parquet", oak, assets[1]+".parquet", elm)), assets[0]+"|"+assets[1], 1.1, 0.9)
	}

	type early struct{ Oak float64 }
	type late struct{ Elm, Oak float64 }
	parts := folderOf(t, "part.2.parquet", parquetOf(t, []early{{10}, {20}}), "part.10.parquet", parquetOf(t, []late{{50, 30}, {60, 40}}))
	holds(t, loadPaths(t, parts), "Oak|Elm", 4, 1.2)
	holds(t, loadPaths(t, filepath.Join(parts, "part.10.parquet"), filepath.Join(parts, "part.2.parquet")), "Oak|Elm", 4, 1.2)

	for message, folder := range map[string]string{
		"part-1.parquet: cannot be read": folderOf(t, "part-0.parquet", oak, "part-1.parquet", elm[:50]),
		"Delta table":                    folderOf(t, "part-0.parquet", oak, "_delta_log/0.json", "{}"),
	} {
		_, err := data.Load(t.Context(), []string{folder}, data.Options{})
		expect.Error(t, err, message)
	}
}

func TestParquetTypes(t *testing.T) {
	type row struct {
		Date   int64  `parquet:"date,decimal(0:18)"`
		Minute int32  `parquet:"time,time(millisecond)"`
		Oak    uint32 `parquet:"Oak"`
	}
	m := read(t, parquetOf(t, []row{{20240102, 34_200_000, 2e9}, {20240102, 34_260_000, 3e9}, {20240102, 34_320_000, 4e9}}), data.Options{})
	holds(t, m, "Oak", 2)
	expect.Contains(t, m.Label(1), "2024-01-02", "09:32")

	type numbered struct {
		A float64 `parquet:"7203"`
		B float64 `parquet:"6758"`
	}
	holds(t, read(t, parquetOf(t, []numbered{{10.5, 20}, {21, 30}, {42, 10}}), data.Options{}), "7203|6758", 4, 0.5)
}

func FuzzParquet(f *testing.F) {
	for _, name := range []string{"pandas-quarters-float16", "pandas-range", "fastparquet-lz4", "pyarrow-lz4-raw", "polars-berlin"} {
		f.Add(written(f, name+".parquet"))
	}
	f.Fuzz(survives)
}

func TestAFooterThatClaimsBillionsOfColumnsIsRefused(t *testing.T) {
	const footer = "\x15\x02\x19\xfc\xff\xff\xff\xff\x07" // version 1, then a schema of 2³¹−1 elements
	refuses(t, "PAR1"+footer+"\x09\x00\x00\x00PAR1", data.Options{}, "a list in its footer breaks off")
}
