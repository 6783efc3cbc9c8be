package main

import (
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bsm-backtest/backtest/cmd/backtest/internal/get/gettest"
	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/cmd/internal/clitest"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/text"
)

// TestMain also begins each command that a script runs.
func TestMain(m *testing.M) {
	gettest.KeepLocal()
	testscript.Main(m, map[string]func(){"backtest": main})
}

func TestScripts(t *testing.T) { clitest.Scripts(t, "backtest", gettest.Serve(t)...) }

func TestManual(t *testing.T) {
	gettest.Use(t)
	clitest.Manual(t, "backtest", run)
}

func TestAnInterruptWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	dir := t.TempDir()
	status := cli.Run(ctx, "backtest", run, []string{"-o", dir}, cli.Streams{Out: io.Discard, Err: &stderr})
	if files, err := os.ReadDir(dir); status != 1 || len(files) > 0 || err != nil {
		t.Errorf("status %d, files %v, %v", status, files, err)
	}
	expect.Contains(t, stderr.String(), "interrupted")
}

func helpOn(t *testing.T, word string) string {
	t.Helper()
	var out strings.Builder
	expect.NoError(t, run(t.Context(), []string{"help", word}, cli.Streams{Out: &out, Err: io.Discard}))
	return out.String()
}

func TestHelpSaysThatATopicIsUnknown(t *testing.T) {
	var out strings.Builder
	status := cli.Run(t.Context(), "backtest", run, []string{"help", "tax"}, cli.Streams{Out: &out, Err: &out})
	expect.Near(t, "the exit status", float64(status), 2, 0)
	expect.Contains(t, out.String(), `there is no help on "tax"`)
}

func TestHelpFitsEightyColumns(t *testing.T) {
	var words []string
	for _, c := range commands {
		words = append(words, string(c.name))
	}
	for _, topic := range topics {
		words = append(words, topic.name)
	}
	for _, word := range words {
		for line := range strings.Lines(helpOn(t, word)) {
			expect.AtMost(t, line, float64(text.Width(line)), 80, 0)
		}
	}
}

func TestTheMainHelpFitsTwoScreens(t *testing.T) {
	expect.AtMost(t, "its lines", float64(strings.Count(helpOn(t, "run"), "\n")), 48, 0)
}
