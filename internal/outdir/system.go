package outdir

import (
	"errors"
	"os"
	"runtime"
	"syscall"
)

// system is what differs between operating systems, so that a test can play another.
type system struct {
	name   string
	open   func(path string) (*os.File, error)
	rename func(from, to string) error
}

var host = system{name: runtime.GOOS, open: os.Open, rename: os.Rename}

// Windows gives these for a file that another program has open.
const (
	errorAccessDenied     syscall.Errno = 5
	errorSharingViolation syscall.Errno = 32
	errorLockViolation    syscall.Errno = 33
)

var errInUse = errors.New("another program, such as Excel, seems to have it open; close it there, and run again")

// explain turns the error of opening or renaming a file into [errInUse], if that is its likely cause.
func (s system) explain(err error) error {
	code, _ := errors.AsType[syscall.Errno](err)
	isRefusal := code == errorAccessDenied || code == errorSharingViolation || code == errorLockViolation
	if s.name == "windows" && isRefusal {
		return errInUse
	}
	return err
}

// inUse reports whether another program keeps a file even from being read.
func (s system) inUse(path string) bool {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := s.open(path)
	if err == nil {
		_ = file.Close()
	}
	return errors.Is(s.explain(err), errInUse)
}

// keepAside gives a file a second name, so that its first is never missing. Where that cannot be
// done, it moves the file. On Windows it always does: a link to an open file could not be removed again.
func (s system) keepAside(path, aside string) error {
	if s.name != "windows" && os.Link(path, aside) == nil {
		return nil
	}
	return s.rename(path, aside)
}
