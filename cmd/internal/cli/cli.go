// Package cli has what the commands share: exit statuses, signals, flag values, the
// version and progress on a terminal.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/bsm-backtest/backtest/internal/text"
)

// release is the version of a build that the Go toolchain has not stamped.
const release = "v0.1.0"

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

// Usage marks err, which may be nil, as a fault in the command line.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return UsageError{err}
}

// Main runs the command as the process, and exits.
func Main(name string, command Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	os.Exit(Run(ctx, name, command, os.Args[1:], Streams{In: interruptible{ctx, os.Stdin}, Out: os.Stdout, Err: os.Stderr}))
}

// Run runs the command, prints its error if it has one, and returns the exit status.
func Run(ctx context.Context, name string, command Command, args []string, streams Streams) int {
	err := command(ctx, args, streams)
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted; no file was changed")
	}
	fmt.Fprintf(streams.Err, "%s: %s\n", name, text.Clean(err.Error()))
	if _, usage := errors.AsType[UsageError](err); usage {
		fmt.Fprintf(streams.Err, "See %s --help.\n", name)
		return statusUsage
	}
	return statusFailure
}

// Warn prints warnings.
func (s Streams) Warn(warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(s.Err, "warning:", text.Clean(warning))
	}
}

// Version is the module's version.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return release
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
