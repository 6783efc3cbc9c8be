package data_test

import (
	"archive/zip"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// written is a file that testdata/formats/make.py wrote.
func written(tb testing.TB, name string) string {
	tb.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "formats", name))
	expect.NoError(tb, err)
	return string(content)
}

// dated holds a market to the labels of its periods.
func dated(t *testing.T, m *data.Market, want string) {
	t.Helper()
	var labels []string
	for period := range len(m.Relatives) / len(m.Assets) {
		labels = append(labels, m.Label(period))
	}
	if got := strings.Join(labels, " "); got != want {
		t.Errorf("the periods are %s, want %s", got, want)
	}
}

func refuses(t *testing.T, file string, options data.Options, messages ...string) {
	t.Helper()
	_, err := data.Read(t.Context(), strings.NewReader(file), "x", options)
	expect.Error(t, err, messages...)
}

// zipOf packs names and contents, given in turn.
func zipOf(tb testing.TB, members ...string) string {
	tb.Helper()
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		w, err := archive.Create(members[i])
		expect.NoError(tb, err)
		_, err = io.WriteString(w, members[i+1])
		expect.NoError(tb, err)
	}
	expect.NoError(tb, archive.Close())
	return out.String()
}

func gzipOf(tb testing.TB, content string) string {
	tb.Helper()
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, content)
	expect.NoError(tb, errors.Join(err, w.Close()))
	return out.String()
}

// folderOf writes paths and contents, given in turn.
func folderOf(t *testing.T, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(folder, files[i])
		expect.NoError(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(files[i+1]), 0o644)))
	}
	return folder
}

func loadPaths(t *testing.T, paths ...string) *data.Market {
	t.Helper()
	m, err := data.Load(t.Context(), paths, data.Options{Checksums: true})
	expect.NoError(t, err)
	return m
}

func TestFilesOfRealWriters(t *testing.T) {
	const days = "2024-04-02 2024-04-03"
	for name, periods := range map[string]string{
		"pandas-quarters-float16.parquet": "2023-09-30 2023-12-31", // of the year that ends in March 2024
		"pandas-range.parquet":            "2022-12-31 2023-12-31",
		"fastparquet-lz4.parquet":         days,
		"pyarrow-lz4-raw.parquet":         days,
		"polars-berlin.parquet":           "2024-05-01 2024-06-01",
		"pandas-merged.xlsx":              days,
		"xlsxwriter-1899.xlsx":            "1899-12-01 1900-01-01",
		"xlwt.xls":                        days,
		"compressed.mat":                  days,
	} {
		t.Run(name, func(t *testing.T) {
			file := written(t, name)
			for _, stored := range []string{file, zipOf(t, name, file), gzipOf(t, file)} {
				m := read(t, stored, data.Options{Checksums: true})
				holds(t, m, "Oak|Elm", 0.99, 1.2)
				dated(t, m, periods)
				expect.Contains(t, m.Sources[0].SHA256, fmt.Sprintf("%x", sha256.Sum256([]byte(stored))))
			}
			refuses(t, file[:len(file)/2], data.Options{}, "damaged")
			refuses(t, file, data.Options{MaxCells: 3}, "`MaxCells`")
		})
	}
}

func TestArchivesAreNotUnpackedWithoutEnd(t *testing.T) {
	refuses(t, gzipOf(t, gzipOf(t, gzipOf(t, "A\n1\n2"))), data.Options{}, "unpack it")
}

func TestWhichFilesOfAFolderAreRead(t *testing.T) {
	const ash, workbook = "Date,Ash\n2024-04-01,1\n2024-04-02,2\n2024-04-03,3", "xlwt.xls"
	holds(t, loadPaths(t, folderOf(t, "a.csv", ash, "b.xls", written(t, workbook), "settings.json", `{"a": 1}`)), "Ash|Oak|Elm")
	holds(t, loadPaths(t, folderOf(t, "a.csv", ash, "a.xls", written(t, workbook))), "Ash")
	holds(t, loadPaths(t, folderOf(t, "Fir.json", `{"2024-04-01": 10, "2024-04-02": 12, "2024-04-03": 15}`, "m.mat", written(t, "compressed.mat"))), "Fir|Oak|Elm", 1.5)
}
