package config

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestEncodings(t *testing.T) {
	for _, saved := range []string{"é\n", "\xef\xbb\xbfé\n", "\xff\xfe\xe9\x00\n\x00", "\xfe\xff\x00\xe9\x00\n"} {
		if got, err := toUTF8([]byte(saved)); string(got) != "é\n" || err != nil {
			t.Errorf("%q is read as %q, %v", saved, got, err)
		}
	}
	_, err := toUTF8([]byte("a\n\xe9\n")) // windows-1252
	expect.Error(t, err, "line 2", "UTF-8")
	_, err = toUTF8([]byte("a\x00\n\x00")) // UTF-16 without its mark
	expect.Error(t, err, "line 1", "UTF-8")
}
