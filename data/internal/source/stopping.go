package source

import (
	"context"
	"io"
	"os"
)

// watched is a reader that stops between reads once its context ends.
type watched struct {
	ctx context.Context
	r   io.Reader
}

func (w watched) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.r.Read(p)
}

// patient is a reader that also stops in the middle of a read, as from a stalled pipe.
type patient watched

func (w patient) Read(p []byte) (int, error) {
	buffer := make([]byte, len(p)) // the read may outlive the call
	n, err := await(w.ctx, func() (int, error) { return w.r.Read(buffer) })
	return copy(p, buffer[:n]), err
}

// openFile does not wait past ctx for a named pipe to get its writer.
func openFile(ctx context.Context, name string) (*os.File, error) {
	if info, err := os.Stat(name); err != nil || info.Mode().IsRegular() {
		return os.Open(name)
	}
	return await(ctx, func() (*os.File, error) { return os.Open(name) })
}

// await gives up on a call that blocks, and leaves it behind, when ctx ends.
func await[T any](ctx context.Context, call func() (T, error)) (zero T, _ error) {
	type outcome struct {
		value T
		err   error
	}
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := call()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}
