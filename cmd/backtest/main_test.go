package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/cmd/internal/clitest"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"backtest": main}) }

func TestScripts(t *testing.T) { clitest.Scripts(t, "backtest") }

func TestManual(t *testing.T) { clitest.Manual(t, "backtest", run) }

func TestEveryFlagIsInTheReference(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	expect.NoError(t, err)
	var reference []byte
	for _, page := range pages {
		content, err := os.ReadFile(page)
		expect.NoError(t, err)
		reference = append(reference, content...)
	}
	for _, group := range newFlags().groups() {
		group.VisitAll(func(f *pflag.Flag) { expect.Contains(t, string(reference), "--"+f.Name) })
	}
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

func TestHelpFitsEightyColumns(t *testing.T) {
	for _, topic := range []string{"run", "best", "inspect", "next", "sweep", "strategies", "plan"} {
		var out strings.Builder
		expect.NoError(t, run(t.Context(), []string{"help", topic}, cli.Streams{Out: &out, Err: io.Discard}))
		for line := range strings.Lines(out.String()) {
			expect.AtMost(t, line, float64(len(line)-1), 80, 0)
		}
	}
}
