package clitest

import (
	"os"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// Generated checks the part of a page that is made from some source, and with -update rewrites it.
// Two comments in the page mark that part.
func Generated(t *testing.T, page, source, want string) {
	t.Helper()
	opening, closing := "<!-- Generated from "+source+". Edit it there. -->\n", "\n<!-- End of what is generated. -->\n"
	content, err := os.ReadFile(page)
	expect.NoError(t, err)
	before, rest, _ := strings.Cut(strings.ReplaceAll(string(content), "\r\n", "\n"), opening)
	got, after, found := strings.Cut(rest, closing)
	switch {
	case !found:
		t.Errorf("%s lacks the lines\n%s%s", page, opening, closing)
	case got == want:
	case *update:
		expect.NoError(t, os.WriteFile(page, []byte(before+opening+want+closing+after), 0o600))
	default:
		t.Errorf("%s is behind %s; rewrite it with go test -run %s -update", page, source, t.Name())
	}
}
