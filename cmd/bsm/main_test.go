package main

import (
	"context"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/cmd/internal/clitest"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"bsm": main}) }

func TestScripts(t *testing.T) { clitest.Scripts(t, "bsm") }

func TestManual(t *testing.T) { clitest.Manual(t, "bsm", run) }

func TestAnInterruptGivesTheBracket(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out strings.Builder
	streams := cli.Streams{In: strings.NewReader("3 3 1 2 2 2 1 2 2 2 3 2 1 3"), Out: &out, Err: &out}
	if status := cli.Run(ctx, "bsm", run, []string{"cover", "-", "--json", "--delta", "1e-9"}, streams); status != 0 {
		t.Errorf("the status is %d", status)
	}
	expect.Contains(t, out.String(), "stopped by an interrupt", `"converged": false`, `"packing"`)
}
