package shell

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestWhichShell(t *testing.T) {
	for _, c := range []struct {
		system, variable string
		want             Shell
	}{
		{"linux", "PROMPT", POSIX}, {"darwin", "", POSIX},
		{"windows", "", PowerShell}, {"windows", "PROMPT", Cmd}, {"windows", "MSYSTEM", POSIX},
	} {
		getenv := func(name string) string { return map[string]string{c.variable: "set"}[name] }
		if got := on(c.system, getenv); got != c.want {
			t.Errorf("on %s with %q the shell is %d, want %d", c.system, c.variable, got, c.want)
		}
	}
}

func TestQuoting(t *testing.T) {
	for _, c := range []struct{ word, posix, powerShell, cmd string }{
		{"--no-report", "--no-report", "--no-report", "--no-report"},
		{"", "''", `""`, `""`},
		{`C:\data\a.csv`, `'C:\data\a.csv'`, `C:\data\a.csv`, `C:\data\a.csv`},
		{"crp:A=60%,B=40%", "crp:A=60%,B=40%", `"crp:A=60%,B=40%"`, `"crp:A=60%,B=40%"`},
		{"-o.out", "-o.out", `"-o.out"`, `"-o.out"`},
		{"it's $1,000", `'it'\''s $1,000'`, `'it''s $1,000'`, `"it's $1,000"`},
		{`my data\`, `'my data\'`, `"my data\"`, `"my data\\"`},
		{`a "b & c`, `'a "b & c'`, `'a "b & c'`, `"a "\^""b & c"`},
		{"%PATH%.csv", "%PATH%.csv", `"%PATH%.csv"`, `"%"^PATH%".csv"`},
	} {
		for shell, want := range []string{POSIX: c.posix, PowerShell: c.powerShell, Cmd: c.cmd} {
			if got := Shell(shell).Line([]string{c.word}); got != want {
				t.Errorf("shell %d gets %s, want %s", shell, got, want)
			}
		}
	}
}

func TestARealShellReadsTheWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	words := []string{"it's $mine.csv", "", `a\"b`, "*", "~", "é;`x`", "A=60%,B=40%"}
	out, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\n' `+POSIX.Line(words)).Output()
	expect.NoError(t, err)
	if want := strings.Join(words, "\n") + "\n"; string(out) != want {
		t.Errorf("sh read %q, want %q", out, want)
	}
}
