package source

import (
	"errors"
	"io"
	"os"
)

var errSpoolFull = errors.New("is larger than the limit of 1 GiB for a binary file that is packed or in a pipe; give it as a file, unpacked")

// spool lets a pipe or a packed file be read again: it copies the stream to a temporary file,
// but only as far as it is asked to, so an endless one still meets the limits.
type spool struct {
	from    io.Reader
	file    *os.File
	length  int64
	drained bool
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	if err := s.fill(offset + int64(len(p))); err != nil {
		return 0, err
	}
	return s.file.ReadAt(p, offset)
}

func (s *spool) fill(length int64) (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp("", "backtest-*")
		if err != nil {
			return err
		}
		// Where an open file can be unlinked, not even a kill leaves it behind.
		_ = os.Remove(s.file.Name())
	}
	if s.drained || length <= s.length {
		return nil
	}
	n, err := io.CopyN(s.file, s.from, length-s.length)
	s.length += n
	s.drained = errors.Is(err, io.EOF)
	if s.drained {
		return nil
	}
	return err
}

func (s *spool) size() (int64, error) {
	if err := s.fill(MaxUnpacked); err != nil || s.drained {
		return s.length, err
	}
	return 0, errSpoolFull
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	return errors.Join(s.file.Close(), os.Remove(s.file.Name()))
}
