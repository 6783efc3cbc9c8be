// Package source is the reader's first stage: bytes. It opens a file or a pipe,
// unpacks it, and decodes UTF-16, as often as later stages need to read it.
package source

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// MaxUnpacked is the most that is unpacked of one member of a zip archive, or held in
// memory of one file, in bytes.
const MaxUnpacked = 1 << 30

// Container is how a file holds its table.
type Container int

// The containers. [File.Text] reads the first three, and [File.Random] the others.
const (
	Delimited Container = iota
	XMLWorkbook
	JSON
	XLSX
	XLS
	Parquet
	MAT
)

// File is an input that can be read many times. Reading it stops when its context ends.
type File struct {
	Container Container
	// Encoding names how Text decodes the bytes, or is empty if it leaves them as they are.
	Encoding string
	// Archive is set for XLSX.
	Archive *zip.Reader
	// Parts is set for a Parquet table that is stored in several files.
	Parts []Part
	// MaxValues, if not zero, is the most values of a table that must be held whole to be read.
	MaxValues int
	// SideTables names the tables that are read only when asked for. Package book sets it.
	SideTables []string

	ctx context.Context
	// stored are the bytes as they were given. Content is the same, or the binary file that
	// was unpacked from them.
	stored, content section
	openPart        *os.File

	close   func() error
	unpack  func() (io.Reader, error)
	decoder func(io.Reader) io.Reader
}

// section is some bytes that can be read in any order. A pipe's size is known only once it is drained.
type section struct {
	io.ReaderAt
	size func() (int64, error)
}

func sized(at io.ReaderAt, size int64) section {
	return section{at, func() (int64, error) { return size, nil }}
}

// Open opens the file at name. An encoding, if given, is that of its text.
func Open(ctx context.Context, name, encoding string) (*File, error) {
	f, err := openFile(ctx, name)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("cannot be opened: %w", err)
	}
	info, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	if !info.Mode().IsRegular() {
		pipe := &spool{from: patient{ctx, f}}
		return inspect(ctx, encoding, &File{stored: section{pipe, pipe.size}, close: func() error { return errors.Join(pipe.close(), f.Close()) }})
	}
	return inspect(ctx, encoding, &File{stored: sized(f, info.Size()), close: f.Close})
}

// FromReader makes a File of r. Unless r is in memory, what is read of it is kept in
// a temporary file.
func FromReader(ctx context.Context, r io.Reader, encoding string) (*File, error) {
	if held, ok := r.(interface {
		io.ReaderAt
		Size() int64
		Len() int
	}); ok && int64(held.Len()) == held.Size() {
		return inspect(ctx, encoding, &File{stored: sized(held, held.Size()), close: func() error { return nil }})
	}
	pipe := &spool{from: patient{ctx, r}}
	return inspect(ctx, encoding, &File{stored: section{pipe, pipe.size}, close: pipe.close})
}

// Close releases the file. Nothing was written, so there is nothing to report.
func (f *File) Close() { _ = f.close() }

// stream reads a section from its start.
func (f *File) stream(s section) io.Reader { return f.Watch(io.NewSectionReader(s, 0, math.MaxInt64)) }

// Random gives the bytes of a binary container in any order, and their number.
func (f *File) Random() (io.ReaderAt, int64, error) {
	size, err := f.content.size()
	return f.content, size, err
}

// CheckValues refuses a table that must be held whole, if it is past the limit or the free memory.
// Each value takes that many bytes.
func (f *File) CheckValues(values, bytesEach int) error {
	if f.MaxValues > 0 && values > f.MaxValues {
		return message.Errorf("has more than the limit of %s; raise it with %s if there is memory for %d bytes a value",
			text.Count(f.MaxValues, "value"), message.Setting("MaxCells"), bytesEach+8)
	}
	return CheckMemory(int64(values) * int64(bytesEach))
}

// CheckMemory refuses to hold that many bytes of a file, if they are not free.
func CheckMemory(size int64) error {
	if memory.Check(int(min(size/8, math.MaxInt32))) != nil {
		return fmt.Errorf("needs %s MB of memory to be read, which is not free; save the table as CSV, or use a larger machine", text.Grouped(int(size/1e6)))
	}
	return nil
}

// Stopped returns the error of the file's context.
func (f *File) Stopped() error { return f.ctx.Err() }

// Watch makes a reader stop when the file's context ends.
func (f *File) Watch(r io.Reader) io.Reader { return watched{f.ctx, r} }

// Text reads the unpacked text from its start, without a byte-order mark.
func (f *File) Text() (io.Reader, error) {
	r, err := f.unpack()
	if err != nil {
		return nil, err
	}
	return f.decoder(f.Watch(r)), nil
}

// SHA256 is the checksum of the stored bytes, or of those of all parts in their order.
func (f *File) SHA256() (string, error) {
	hash := sha256.New()
	if f.Parts != nil {
		err := f.copyParts(hash)
		return hex.EncodeToString(hash.Sum(nil)), err
	}
	_, err := io.Copy(hash, f.stream(f.stored))
	return hex.EncodeToString(hash.Sum(nil)), err
}

func inspect(ctx context.Context, encoding string, f *File) (*File, error) {
	f.ctx, f.content = ctx, f.stored
	if err := f.recognise(encoding); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Damaged explains an error from reading; nil stays nil.
func Damaged(err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fmt.Errorf("cannot be read to its end (%w); it may be damaged or cut short", err)
}

// Survive turns a library's panic on a malformed file into an error. It must be deferred.
func Survive(err *error) {
	if r := recover(); r != nil {
		*err = Damaged(fmt.Errorf("%v", r))
	}
}
