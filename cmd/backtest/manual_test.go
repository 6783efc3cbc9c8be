package main

import (
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/cmd/internal/clitest"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	expect.NoError(t, err)
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN -]`)
)

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages := clitest.Pages(t)
	for path, page := range pages {
		for _, found := range link.FindAllStringSubmatch(page, -1) {
			target, anchor := path, found[2]
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(path), found[1])
			}
			isAnchor := func(h []string) bool {
				return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
			}
			_, err := os.Stat(target)
			if err != nil || anchor != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(pages[target], -1), isAnchor) {
				t.Errorf("%s has the dead link %s", path, found[0])
			}
		}
	}
}

var columnHint = regexp.MustCompile(`<dt>([^<]+)</dt><dd>([^<]+)</dd>`)

func TestTheGlossaryHasThePagesHints(t *testing.T) {
	glossary := readFile(t, "../../docs/reference/words.md")
	result, err := job.Run(t.Context(), job.Spec{
		Strategies: []string{"bsm", "ucrp:leverage=2"}, Frequency: "monthly", NoReport: true,
		Deposit: []string{"100/month"}, Withdraw: []string{"4%/year"}, Guardrails: "20%,10%", Inflation: "2%", Horizon: 5, Paths: 100,
	})
	expect.NoError(t, err)
	var page strings.Builder
	expect.NoError(t, result.Report.WritePage(&page))
	hints := columnHint.FindAllStringSubmatch(page.String(), -1)
	expect.AtMost(t, "the hints expected", 30, float64(len(hints)), 0)
	for _, hint := range hints {
		if row := html.UnescapeString("| " + hint[1] + " | " + hint[2] + " |"); !strings.Contains(glossary, row) {
			t.Errorf("the glossary lacks the row\n%s", row)
		}
	}
}

// The command on the PATH is this test's own program, which testscript puts there.
func TestTheExamplesInPythonAndR(t *testing.T) {
	page := readFile(t, "../../docs/reference/python-r-and-go.md")
	for _, c := range []struct {
		language, needs string
		interpreters    []string
		flag            string
	}{
		{"python", "import pandas", []string{"python3", "/usr/bin/python3"}, "-c"},
		{"r", "1", []string{"Rscript"}, "-e"},
	} {
		t.Run(c.language, func(t *testing.T) {
			works := slices.IndexFunc(c.interpreters, func(name string) bool { return exec.CommandContext(t.Context(), name, c.flag, c.needs).Run() == nil })
			if works < 0 {
				t.Skipf("no %s that can run %q is installed", c.interpreters[0], c.needs)
			}
			_, rest, _ := strings.Cut(page, "```"+c.language+"\n")
			source, _, _ := strings.Cut(rest, "```")
			script := filepath.Join(t.TempDir(), "example")
			expect.NoError(t, os.WriteFile(script, []byte(source), 0o600))
			out, err := exec.CommandContext(t.Context(), c.interpreters[works], script).CombinedOutput()
			if err != nil || !regexp.MustCompile(`ucrp +1\.125 `).Match(out) {
				t.Errorf("%v:\n%s", err, out)
			}
		})
	}
}
