// Package cli has what the commands share: exit statuses, signals, flags, the
// version and progress on a terminal.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/text"
)

const interrupted = "interrupted; no file was changed"

// The exit statuses besides 0.
const (
	statusFailure = 1 // bad data, a failed write or an interrupt
	statusUsage   = 2
)

// Streams are a command's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Command is the body of a program. Its context ends on an interrupt.
type Command func(ctx context.Context, args []string, streams Streams) error

// UsageError is a fault in the command line.
type UsageError struct{ error }

// Unwrap returns the fault.
func (e UsageError) Unwrap() error { return e.error }

// Usage marks err, which may be nil, as a fault in the command line.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return UsageError{err}
}

// grace is how long a command has to stop by itself after a signal.
const grace = 600 * time.Millisecond

var lastWork atomic.Pointer[func()]

// BeforeExit sets what must be done even if the process is ended before its command has returned.
func BeforeExit(work func()) { lastWork.Store(&work) }

// Main runs the command as the process, and exits. A signal ends the command's context, and
// after a moment's grace, or at a second signal, the process, with no file half written.
func Main(name string, command Command) {
	memory.Economise()
	ctx, cancel := context.WithCancel(context.Background())
	signals, status := make(chan os.Signal, 2), make(chan int)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		status <- Run(ctx, name, command, os.Args[1:], Streams{In: interruptible{ctx, os.Stdin}, Out: os.Stdout, Err: os.Stderr})
	}()
	select {
	case code := <-status:
		os.Exit(code)
	case <-signals:
		cancel()
	}
	select {
	case code := <-status:
		os.Exit(code)
	case <-signals:
	case <-time.After(grace):
	}
	if work := lastWork.Load(); work != nil {
		(*work)()
	}
	outcome := interrupted
	if outdir.Abandon() {
		outcome = "interrupted after the files were written"
	}
	time.AfterFunc(grace/6, func() { os.Exit(statusFailure) }) // standard error may be a full pipe
	if isTerminal(os.Stderr) {
		eraseLine(os.Stderr)
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", name, outcome)
	os.Exit(statusFailure)
}

// Run runs the command, prints its error if it has one, and returns the exit status.
func Run(ctx context.Context, name string, command Command, args []string, streams Streams) int {
	err := command(ctx, args, streams)
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New(interrupted)
	}
	streams.Fail(name, err)
	if _, usage := errors.AsType[UsageError](err); usage {
		fmt.Fprintf(streams.Err, "See %s --help.\n", name)
		return statusUsage
	}
	return statusFailure
}

// Fail prints an error after the program's name.
func (s Streams) Fail(name string, err error) { say(s.Err, name+": "+message.Flags.Text(err)) }

// Warn prints warnings.
func (s Streams) Warn(warnings ...string) {
	for _, warning := range warnings {
		say(s.Err, "warning: "+warning)
	}
}

// say prints a message: wrapped on a terminal, and in one line for a program or a log.
func say(w io.Writer, line string) {
	line = text.Clean(line)
	if isTerminal(w) {
		line = strings.Join(text.Wrap(line, screenWidth-2), "\n  ")
	}
	fmt.Fprintln(w, line)
}

// interruptible is a reader that stops waiting when its context ends.
type interruptible struct {
	ctx context.Context
	r   io.Reader
}

func (i interruptible) Read(p []byte) (int, error) {
	var n int
	buffer, done := make([]byte, len(p)), make(chan error, 1)
	go func() {
		var err error
		n, err = i.r.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, buffer[:n]), err
	case <-i.ctx.Done():
		return 0, i.ctx.Err()
	}
}
