package cell

import (
	"bytes"
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/data/internal/source"
)

// lines splits a stream at LF, CRLF or CR.
type lines struct {
	r      io.Reader
	buffer []byte
	rest   []byte // the unread part of buffer
	done   bool
	number int
	// noLF and noCR count the bytes of rest known to lack that character, so that a
	// file with only one of them is not searched for the other again and again.
	noLF, noCR int
}

func (l *lines) next() ([]byte, error) {
	for {
		l.noLF, l.noCR = skipTo(l.rest, l.noLF, '\n'), skipTo(l.rest, l.noCR, '\r')
		end := min(l.noLF, l.noCR)
		if end > source.MaxLine {
			return nil, source.LongLine(l.number + 1)
		}
		if end+1 < len(l.rest) || l.done && len(l.rest) > 0 {
			line, used := l.rest[:end:end], min(end+1, len(l.rest))
			if l.noLF == end+1 && used < len(l.rest) {
				used++
			}
			l.rest, l.noLF, l.noCR = l.rest[used:], max(0, l.noLF-used), max(0, l.noCR-used)
			l.number++
			return line, nil
		}
		if l.done {
			return nil, io.EOF
		}
		if err := l.fill(); err != nil {
			return nil, err
		}
	}
}

func skipTo(b []byte, from int, c byte) int {
	if at := bytes.IndexByte(b[from:], c); at >= 0 {
		return from + at
	}
	return len(b)
}

func (l *lines) fill() error {
	if 2*len(l.rest) >= len(l.buffer) {
		l.buffer = make([]byte, max(64<<10, min(4*len(l.rest), source.MaxLine+4096)))
	}
	n := copy(l.buffer, l.rest)
	var err error
	for read := 0; n < len(l.buffer) && err == nil; n += read {
		read, err = l.r.Read(l.buffer[n:])
	}
	l.rest, l.done = l.buffer[:n], errors.Is(err, io.EOF)
	if l.done {
		return nil
	}
	return source.Damaged(err)
}
