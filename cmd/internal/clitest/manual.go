package clitest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

// Pages returns the text of the README and of each page of the manual, by its path from a command's folder.
func Pages(t *testing.T) map[string]string {
	t.Helper()
	pages := map[string]string{}
	for _, pattern := range []string{"../../README.md", "../../docs/*.md", "../../docs/*/*.md"} {
		paths, err := filepath.Glob(pattern)
		expect.NoError(t, err)
		for _, path := range paths {
			content, err := os.ReadFile(path)
			expect.NoError(t, err)
			pages[filepath.Clean(path)] = strings.ReplaceAll(string(content), "\r\n", "\n")
		}
	}
	return pages
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n\\$ (.*?)```")
	shellWord    = regexp.MustCompile(`"[^"]*"|\S+`)
)

// Manual runs the command's examples, each page's in an empty folder. In a console block,
// "$ cat FILE" makes that file, and what is shown under the command must be its output.
// A line "..." stands for any lines. A command that shows no output must succeed.
func Manual(t *testing.T, name string, command cli.Command) {
	t.Helper()
	examples := 0
	for path, page := range Pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			folder := t.TempDir()
			for _, e := range examplesIn(page) {
				switch e.words[0] {
				case "cat":
					expect.NoError(t, os.WriteFile(filepath.Join(folder, e.words[1]), []byte(e.shown), 0o600))
				case name:
					t.Run(e.line, func(t *testing.T) { e.check(t, folder, command) })
				}
			}
		})
		examples += strings.Count(page, "\n$ "+name)
	}
	if examples == 0 {
		t.Errorf("the manual has no example of %s", name)
	}
}

// example is a line that is typed, and the output that is shown for it.
type example struct {
	line, shown string
	words       []string
	// block is the whole block in which it stands.
	block string
}

func examplesIn(page string) (examples []example) {
	for _, block := range consoleBlock.FindAllStringSubmatch(page, -1) {
		for step := range strings.SplitSeq(block[1], "\n$ ") {
			e := example{block: block[1]}
			e.line, e.shown, _ = strings.Cut(step, "\n")
			for _, word := range shellWord.FindAllString(e.line, -1) {
				e.words = append(e.words, strings.Trim(word, `"`))
			}
			examples = append(examples, e)
		}
	}
	return examples
}

func (e example) check(t *testing.T, folder string, command cli.Command) {
	t.Helper()
	e.provide(t, folder)
	t.Chdir(folder)
	var out strings.Builder
	status := cli.Run(t.Context(), e.words[0], command, e.words[1:], cli.Streams{Out: &out, Err: &out})
	failsUnseen := e.shown == "" && status != 0
	if failsUnseen || !shownOutput(e.shown).MatchString(filepath.ToSlash(out.String())) {
		t.Errorf("it no longer prints\n%s\nbut\n%s", e.shown, out.String())
	}
}

// provide gives an example what its reader must bring along, or skips it.
func (e example) provide(t *testing.T, folder string) {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil && strings.Contains(e.block, "exec:python3") {
		t.Skip("python3 is not installed")
	}
	if workbook := "ie_data.xls"; strings.Contains(e.block, workbook) {
		content, err := os.ReadFile(testmarket.Real(t, "downloads/shiller-xls/"+workbook))
		expect.NoError(t, err)
		expect.NoError(t, os.WriteFile(filepath.Join(folder, workbook), content, 0o600))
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
