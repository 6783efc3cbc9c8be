// Package child talks to a child process a line at a time, and leaves none behind.
package child

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"sync/atomic"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
)

const (
	longestLine = 64 << 20
	// parting is how long a child has to end by itself once its input has.
	parting = 2 * time.Second
)

// Process is a running child.
type Process struct {
	command *exec.Cmd
	in      io.WriteCloser
	out     *bufio.Scanner
	// stop kills the child and its own children, and ends any wait for them.
	stop    context.CancelFunc
	timeout time.Duration
	alarm   *time.Timer
	silent  atomic.Bool
}

// Start starts a command. A timeout of zero is none.
func Start(ctx context.Context, command []string, timeout time.Duration, stderr io.Writer) (*Process, error) {
	if len(command) == 0 {
		return nil, errors.New("there is no command; write exec:python3 mine.py")
	}
	ctx, stop := context.WithCancel(ctx)
	p := &Process{command: exec.CommandContext(ctx, command[0], command[1:]...), stop: stop, timeout: timeout}
	p.command.Stderr, p.command.WaitDelay = stderr, parting/10
	isolate(p.command)
	in, inErr := p.command.StdinPipe()
	out, outErr := p.command.StdoutPipe()
	err := errors.Join(inErr, outErr)
	p.command.Cancel = func() error { return errors.Join(killAll(p.command.Process), in.Close(), out.Close()) }
	if err == nil {
		err = p.command.Start()
	}
	if err != nil {
		stop()
		return nil, fmt.Errorf("cannot start the program: %w", err)
	}
	p.in, p.out = in, bufio.NewScanner(out)
	p.out.Buffer(nil, longestLine)
	p.alarm = time.AfterFunc(time.Hour, func() {
		p.silent.Store(true)
		stop()
	})
	p.alarm.Stop()
	return p, nil
}

// Ask sends a line and returns the next one that is not blank, which is valid until the next call.
func (p *Process) Ask(line []byte) ([]byte, error) {
	if p.timeout > 0 {
		p.alarm.Reset(p.timeout)
		defer p.alarm.Stop()
	}
	_, _ = p.in.Write(append(line, '\n')) // a child that has gone may still have answered
	if answer := p.next(); answer != nil {
		return answer, nil
	}
	if p.silent.Load() {
		return nil, message.Errorf("the program was silent for %v; flush its output after each answer, or raise %s",
			p.timeout, message.Setting("ExecTimeout"))
	} else if errors.Is(p.out.Err(), bufio.ErrTooLong) {
		return nil, errors.New("the program wrote a line without end")
	}
	p.Finish()
	return nil, fmt.Errorf("the program ended without an answer (%v); it must answer every line until its input ends", p.command.ProcessState)
}

func (p *Process) next() []byte {
	for p.out.Scan() {
		if line := bytes.TrimSpace(p.out.Bytes()); len(line) > 0 {
			return line
		}
	}
	return nil
}

// Finish ends the child's input, gives it a moment to exit, and kills what is left. It
// returns the first line that nobody asked for.
func (p *Process) Finish() (extra string) {
	_ = p.in.Close()
	p.alarm.Reset(parting)
	defer p.alarm.Stop()
	for line := p.next(); line != nil; line = p.next() {
		if extra == "" {
			extra = string(line)
		}
	}
	_ = p.command.Wait() // how it takes the end of its input is its own affair
	p.Kill()
	return extra
}

// Kill ends the child, and any processes that it started.
func (p *Process) Kill() {
	_ = killAll(p.command.Process)
	p.stop()
	_ = p.command.Wait()
}
