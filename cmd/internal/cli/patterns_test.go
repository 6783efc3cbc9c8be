package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestExpandPatterns(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"b.csv", "a.csv", "C.CSV", "._a.csv", "~$a.csv", "x [1]/d.csv", "x2/d.csv"} {
		expect.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		expect.NoError(t, os.WriteFile(name, nil, 0o600))
	}
	for _, c := range []struct{ pattern, system, want string }{
		{"*.csv", "linux", "a.csv|b.csv"},
		{"*.csv", "windows", "C.CSV|a.csv|b.csv"},
		{"?.CSV", "darwin", "C.CSV"},
		{"._*", "linux", "._a.csv"},
		{"x [1]/*", "windows", "x [1]/d.csv"},
		{"x*/d.csv", "windows", "x [1]/d.csv|x2/d.csv"},
		{"x?/", "linux", "x2"},
		{"absent.csv", "windows", "absent.csv"},
		{"-", "windows", "-"},
	} {
		files, err := ExpandPatterns([]string{c.pattern}, c.system)
		if got := filepath.ToSlash(strings.Join(files, "|")); got != c.want || err != nil {
			t.Errorf("on %s, %s gives %s and %v, want %s", c.system, c.pattern, got, err, c.want)
		}
	}
	_, err := ExpandPatterns([]string{"a.csv", "*.xlsx"}, "windows")
	expect.Error(t, err, "no file matches *.xlsx")
}
