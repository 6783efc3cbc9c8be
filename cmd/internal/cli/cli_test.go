package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// TestMain is also a command that hangs halfway through a file, deaf to its context.
func TestMain(m *testing.M) {
	if dir := os.Getenv("HANG_IN"); dir != "" {
		Main("deaf", func(ctx context.Context, _ []string, s Streams) error {
			return outdir.WriteFile(ctx, filepath.Join(dir, "new", "file"), func(io.Writer) error {
				fmt.Fprintln(s.Out, "writing")
				time.Sleep(time.Minute)
				return nil
			}, nil)
		})
	}
	m.Run()
}

func TestASignalEndsACommandThatDoesNotListen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send the signal")
	}
	dir, stderr := t.TempDir(), &strings.Builder{}
	child := exec.Command(os.Args[0])
	child.Env, child.Stderr = append(os.Environ(), "HANG_IN="+dir), stderr
	out, err := child.StdoutPipe()
	expect.NoError(t, err)
	expect.NoError(t, child.Start())
	_, err = bufio.NewReader(out).ReadString('\n')
	expect.NoError(t, err)
	expect.NoError(t, child.Process.Signal(syscall.SIGTERM))
	defer time.AfterFunc(30*time.Second, func() { _ = child.Process.Kill() }).Stop()
	expect.Error(t, child.Wait(), "exit status 1")
	expect.Contains(t, stderr.String(), "no file was changed")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestProgressMovesWithoutBeingTold(t *testing.T) {
	screen, terminal := io.Pipe()
	p := &Progress{out: terminal, start: time.Now().Add(-time.Second)}
	p.Show("Writing", 0, 0)
	defer time.AfterFunc(30*time.Second, func() { _ = terminal.Close() }).Stop()
	for frames, lines := 0, bufio.NewReader(screen); frames < 4; {
		line, err := lines.ReadString('\r')
		expect.NoError(t, err)
		frames += strings.Count(line, "Writing")
	}
	expect.NoError(t, screen.Close())
	p.Clear()
}
