package get

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"
)

const (
	retries = 2
	// firstPause comes before the first retry, unless the source names a time. It then doubles.
	firstPause = 2 * time.Second
	// longestPause is the most that a source can make a user wait.
	longestPause = 2 * time.Minute
)

// pace allows so many requests within a time. The zero value sets no limit.
type pace struct {
	requests int
	within   time.Duration
}

// clock lets a test pass over the waits.
type clock interface {
	now() time.Time
	after(time.Duration) <-chan time.Time
}

type wallClock struct{}

func (wallClock) now() time.Time                         { return time.Now() }
func (wallClock) after(d time.Duration) <-chan time.Time { return time.After(d) }

// busyError is a failure that may pass. Its pause is zero unless the source is known to need one.
type busyError struct {
	error
	pause time.Duration
}

// get sends a request when its turn has come, and hands the reply to read. It tries again if
// that returns a [busyError].
func (c *client) get(ctx context.Context, r request, read func(reply) error) error {
	var pause time.Duration
	for attempt := 0; ; attempt++ {
		if err := c.wait(ctx, max(pause, c.untilNextTurn())); err != nil {
			return err
		}
		answer, err := c.send(ctx, r)
		c.ended = append(c.ended, c.clock.now())
		if err == nil {
			err = read(answer)
		}
		busy, mayPass := errors.AsType[busyError](err)
		if !mayPass || attempt == retries {
			return err
		}
		pause = max(busy.pause, firstPause<<attempt)
		if asked, ok := c.retryAfter(answer.header); ok {
			pause = asked
		}
		if pause > longestPause {
			return generalError{err}
		}
	}
}

// getFile is [client.get] for a source that says all by its status.
func (c *client) getFile(ctx context.Context, address string) (body []byte, err error) {
	err = c.get(ctx, request{address: address}, func(r reply) error {
		body = r.body
		return r.check()
	})
	return body, err
}

func (c *client) untilNextTurn() time.Duration {
	p := c.source.pace
	if p.requests == 0 || len(c.ended) < p.requests {
		return 0
	}
	return c.ended[len(c.ended)-p.requests].Add(p.within).Sub(c.clock.now())
}

// retryAfter reads the header Retry-After, which has seconds or a date.
func (c *client) retryAfter(header http.Header) (_ time.Duration, ok bool) {
	written := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(written, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second, true
	}
	at, err := http.ParseTime(written)
	return at.Sub(c.clock.now()), err == nil
}

// wait shows the seconds go by.
func (c *client) wait(ctx context.Context, whole time.Duration) error {
	for waited := time.Duration(0); waited < whole; waited += time.Second {
		c.progress("Waiting, as "+c.source.Name+" asks", int(waited.Seconds()), int(whole.Seconds()))
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-c.clock.after(min(time.Second, whole-waited)):
		}
	}
	return nil
}
