// Package clitest runs a command as its users do: from scripts, and from the manual.
package clitest

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

var update = flag.Bool("update", false, "rewrite the golden files, and what is generated in the manual")

// Scripts runs testdata/*.txtar. In them, "status N ARGS" runs the command and wants
// that exit status. The environment is added to each script's, as NAME=value.
func Scripts(t *testing.T, name string, environment ...string) {
	t.Helper()
	testscript.Run(t, testscript.Params{
		Dir: "testdata", UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, environment...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				status := 0
				if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(name, args[1:]...)); ok {
					status = exit.ExitCode()
				}
				if strconv.Itoa(status) != args[0] {
					ts.Fatalf("the exit status is %d", status)
				}
			},
		},
	})
}

var consoleBlock = regexp.MustCompile("(?s)```console\n\\$ (.*?)```")

// Manual runs the command's examples in the README and docs. In a console block,
// "$ cat FILE" makes that file, and what is shown under the command must be its output.
// A line "..." stands for any lines. A command that shows no output must succeed.
func Manual(t *testing.T, name string, command cli.Command) {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	expect.NoError(t, err)
	var manual []byte
	for _, page := range append(pages, "../../README.md") {
		content, err := os.ReadFile(page)
		expect.NoError(t, err)
		manual = append(manual, content...)
	}
	t.Chdir(t.TempDir())
	examples := 0
	for _, block := range consoleBlock.FindAllStringSubmatch(strings.ReplaceAll(string(manual), "\r\n", "\n"), -1) {
		for step := range strings.SplitSeq(block[1], "\n$ ") {
			line, shown, _ := strings.Cut(step, "\n")
			switch words := strings.Fields(line); words[0] {
			case "cat":
				expect.NoError(t, os.WriteFile(words[1], []byte(shown), 0o600))
			case name:
				var out strings.Builder
				status := cli.Run(t.Context(), name, command, words[1:], cli.Streams{Out: &out, Err: &out})
				failsUnseen := shown == "" && status != 0
				if failsUnseen || !shownOutput(shown).MatchString(filepath.ToSlash(out.String())) {
					t.Errorf("%s no longer prints\n%s\nbut\n%s", line, shown, out.String())
				}
				examples++
			}
		}
	}
	if examples == 0 {
		t.Errorf("the manual has no example of %s", name)
	}
}

// shownOutput matches the output that an example shows. An example that shows none matches any.
func shownOutput(shown string) *regexp.Regexp {
	pattern := `\A`
	for line := range strings.Lines(shown) {
		line = strings.TrimSuffix(line, "\n")
		if line == "..." {
			pattern += `(.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line) + `\n`
		}
	}
	if shown != "" {
		pattern += `\z`
	}
	return regexp.MustCompile(pattern)
}
