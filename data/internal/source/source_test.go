package source

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func zipped(t *testing.T, names ...string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range names {
		w, err := archive.Create(name)
		expect.NoError(t, err)
		_, err = io.WriteString(w, "A\n1")
		expect.NoError(t, err)
	}
	expect.NoError(t, archive.Close())
	return out.String()
}

func TestAPipeReadsTwiceAsTheSameText(t *testing.T) {
	for _, stored := range []string{"A\n1", "\xef\xbb\xbfA\n1", "\xff\xfeA\x00\n\x001\x00", "\x00A\x00\n\x001", zipped(t, "a.csv", ".hidden")} {
		file, err := FromReader(t.Context(), iotest.OneByteReader(strings.NewReader(stored)), "")
		expect.NoError(t, err)
		lines, countErr := file.CountLines(10)
		r, err := file.Text()
		expect.NoError(t, errors.Join(countErr, err))
		if got, err := io.ReadAll(r); string(got) != "A\n1" || lines != 2 || err != nil {
			t.Errorf("%q is %q in %d lines, %v", stored, got, lines, err)
		}
		file.Close()
	}
}

func TestRefusals(t *testing.T) {
	for stored, message := range map[string]string{
		zipped(t, "a.csv", "b.csv"):                    "zip archive of 2 files",
		zipped(t, "mimetype", "META-INF/manifest.xml"): "OpenDocument",
		"ARROW1\x00\x00":                               "Feather or Arrow file; save the table as Parquet or CSV",
		"<stata_dta><header>":                          "export delimited",
		"\x72\x02\x01\x00\x03\x00":                     "Stata",
		"MATLAB 7.3 MAT-file, Platform":                "save -v7",
		"\x1f\x8b\x08":                                 "damaged",
		"%PDF-1.7":                                     "binary",
		"<!DOCTYPE html>":                              "web page",
	} {
		_, err := FromReader(t.Context(), strings.NewReader(stored), "")
		expect.Error(t, err, message)
	}
}

func TestTextThatOnlyStartsWithABracketIsNoJSON(t *testing.T) {
	for stored, want := range map[string]Container{
		"[Prices]\nA\n1": Delimited, "[1] 1.5 2.5": Delimited, "[1,] 1.5 2.5": Delimited, "{Oak},{Elm}\n1,2": Delimited,
		"\ufeff [\r\n {": JSON, "[[1": JSON, "[1.5, 2": JSON, "{ \"a": JSON,
	} {
		file, err := FromReader(t.Context(), strings.NewReader(stored), "")
		expect.NoError(t, err)
		if file.Container != want {
			t.Errorf("%q is container %d, want %d", stored, file.Container, want)
		}
	}
}
