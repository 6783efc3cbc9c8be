package strategy_test

import (
	"io"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

const (
	fourDays    = "Date,A,B\n2024-01-01,100,100\n2024-01-02,110,100\n2024-01-03,121,60\n2024-01-04,121,90\n2024-01-05,242,90\n"
	threeMonths = "Date,A,B\n2024-01-31,100,100\n2024-02-29,110,100\n2024-03-28,121,100\n2024-04-30,242,100\n"
)

func prepared(tb testing.TB, prices string, settings portfolio.Settings) *portfolio.Backtest {
	tb.Helper()
	m, err := data.Read(tb.Context(), strings.NewReader(prices), "m.csv", data.Options{Kind: data.Prices})
	expect.NoError(tb, err)
	b, err := portfolio.New(tb.Context(), m, settings)
	expect.NoError(tb, err)
	return b
}

func TestFilesOfWeights(t *testing.T) {
	for _, c := range []struct {
		name, prices, weights string
		delay                 int
		wealth                float64
		message               string
	}{
		{"cash, then drift, then half cash", fourDays, "Date,A,B\n2024-01-02,0.5,0.5\n2024-01-04,0.5,0\n", 0, 1.5, ""},
		{"long, in percent", fourDays, "date,asset,weight\n2024-01-02,A,50%\n2024-01-02,B,50%\n2024-01-04,A,50%\n", 0, 1.5, ""},
		{"percent without a sign", fourDays, "Date,A,B\n2023-12-01,100,0\n", 0, 2.42, ""},
		{"a day late", fourDays, "Date,A\n2024-01-01,1\n", 1, 2.2, ""},
		{"just after a month's end", threeMonths, "Date,A\n2024-03-01,1\n", 0, 2.2, ""},
		{"well after it", threeMonths, "Date,A\n2024-03-08,1\n", 0, 2, ""},
		{"overtaken", threeMonths, "Date,A\n2024-03-08,0.1\n2024-03-15,1\n", 0, 2, "1 row is never bought"},
		{"too much", fourDays, "Date,A,B\n2024-01-02,1,0\n2024-01-03,0.7,0.7\n", 0, 0, "line 3"},
		{"short", fourDays, "Date,A,B\n2024-01-02,1.5,-0.5\n", 0, 0, "line 2: the weights hold"},
		{"a stranger", fourDays, "date,asset,weight\n2024-01-02,A,0.5\n2024-01-03,Z,0.5\n", 0, 0, "line 3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			entry := strategy.Weights("-", data.Options{Stdin: strings.NewReader(c.weights)})
			r, err := prepared(t, c.prices, portfolio.Settings{Delay: c.delay}).Run(t.Context(), entry)
			if c.wealth == 0 {
				expect.Error(t, err, c.message)
				return
			}
			expect.NoError(t, err)
			expect.Near(t, "wealth", math.Exp(r.LogWealth), c.wealth, 1e-12)
			expect.Contains(t, strings.Join(r.Targets.Warnings, ""), c.message)
		})
	}
}

func python(tb testing.TB, source string, timeout time.Duration, stderr io.Writer) portfolio.Entry {
	tb.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		tb.Skip("python3 is not installed")
	}
	return strategy.Program(tb.Context(), []string{"python3", "-c", source}, timeout, stderr)
}

func manualsExample(tb testing.TB) portfolio.Entry {
	tb.Helper()
	manual, err := os.ReadFile("../../docs/reference/own-strategy.md")
	expect.NoError(tb, err)
	return python(tb, regexp.MustCompile("(?s)```python\n(.*?)```").FindStringSubmatch(string(manual))[1], time.Minute, os.Stderr)
}

func TestTheManualsPythonExample(t *testing.T) {
	// Half of each, and then all in the last loser: B, B and A.
	r, err := prepared(t, fourDays, portfolio.Settings{}).Run(t.Context(), manualsExample(t))
	expect.NoError(t, err)
	expect.Near(t, "wealth", math.Exp(r.LogWealth), 1.05*0.6*1.5*2, 1e-12)
}

func TestAProgramsFaultsNameThePeriod(t *testing.T) {
	const opening = "import sys, time\nprint('note', file=sys.stderr)\ninput()\nprint([1, 0], flush=True)\ninput()\n"
	for rest, message := range map[string]string{
		"print('hello')":     `for period 2, after 2024-01-02, the program answered "hello"`,
		"print([0.9, 0.9])":  "sum to 1.8",
		"print('[null, 1]')": "weight 1 is not a number",
		"sys.exit(3)":        "exit status 3",
		"time.sleep(600)":    "silent for 2s",
		"while True: print([1, 0], [0, 1], sep='\\n', flush=True); input()": "more answers",
	} {
		var stderr strings.Builder
		_, err := prepared(t, fourDays, portfolio.Settings{}).Run(t.Context(), python(t, opening+rest, 2*time.Second, &stderr))
		expect.Error(t, err, message)
		expect.Contains(t, stderr.String(), "note")
	}
}

// A process that had lived on would keep the pipe open, and the read would not end.
func TestNoChildOutlivesTheRun(t *testing.T) {
	const source = "import subprocess, sys\nsubprocess.Popen([sys.executable, '-c', 'import time; time.sleep(3600)'], stdout=subprocess.DEVNULL)\n" +
		"for line in sys.stdin: print([1, 0], flush=True)"
	reader, writer, err := os.Pipe()
	expect.NoError(t, err)
	if reader.SetDeadline(time.Now().Add(time.Minute)) != nil {
		t.Skip("this system has no process groups")
	}
	_, err = prepared(t, fourDays, portfolio.Settings{}).Run(t.Context(), python(t, source, time.Minute, writer))
	expect.NoError(t, err)
	expect.NoError(t, writer.Close())
	_, err = io.ReadAll(reader)
	expect.NoError(t, err)
}

func BenchmarkPythonOnNYSE(b *testing.B) {
	backtest, err := portfolio.New(b.Context(), classic(b, "nyse-o"), portfolio.Settings{})
	expect.NoError(b, err)
	for entry := manualsExample(b); b.Loop(); {
		_, err := backtest.Run(b.Context(), entry)
		expect.NoError(b, err)
	}
}
