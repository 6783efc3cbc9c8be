// Package source is the reader's first stage: bytes. It opens a file or a pipe,
// unpacks it, and decodes UTF-16, as often as later stages need to read it.
package source

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// MaxUnpacked is the most that is unpacked of one member of a zip archive, in bytes.
const MaxUnpacked = 1 << 30

// Container is how a file holds its table.
type Container int

// The containers. [File.Text] reads the first two.
const (
	Delimited Container = iota
	XMLWorkbook
	XLSX
	Parquet
)

// File is an input that can be read many times. Reading it stops when its context ends.
type File struct {
	Container Container
	// Encoding names how Text decodes the bytes, or is empty if it leaves them as they are.
	Encoding string
	// Archive is set for XLSX.
	Archive *zip.Reader

	ctx     context.Context
	at      io.ReaderAt
	size    func() (int64, error)
	close   func() error
	unpack  func() (io.Reader, error)
	decoder func(io.Reader) io.Reader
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
		return inspect(ctx, encoding, &File{at: pipe, size: pipe.size, close: func() error { return errors.Join(pipe.close(), f.Close()) }})
	}
	return inspect(ctx, encoding, &File{at: f, size: func() (int64, error) { return info.Size(), nil }, close: f.Close})
}

// FromReader makes a File of r. Unless r is in memory, what is read of it is kept in
// a temporary file.
func FromReader(ctx context.Context, r io.Reader, encoding string) (*File, error) {
	if memory, ok := r.(interface {
		io.ReaderAt
		Size() int64
		Len() int
	}); ok && int64(memory.Len()) == memory.Size() {
		return inspect(ctx, encoding, &File{at: memory, size: func() (int64, error) { return memory.Size(), nil }, close: func() error { return nil }})
	}
	pipe := &spool{from: patient{ctx, r}}
	return inspect(ctx, encoding, &File{at: pipe, size: pipe.size, close: pipe.close})
}

// Close releases the file. Nothing was written, so there is nothing to report.
func (f *File) Close() { _ = f.close() }

// Raw reads the bytes as they are stored.
func (f *File) Raw() io.Reader { return f.Watch(io.NewSectionReader(f.at, 0, math.MaxInt64)) }

// Random gives the stored bytes in any order, and their number.
func (f *File) Random() (io.ReaderAt, int64, error) {
	size, err := f.size()
	return f.at, size, err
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

// SHA256 is the checksum of the stored bytes.
func (f *File) SHA256() (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, f.Raw())
	return hex.EncodeToString(hash.Sum(nil)), err
}

func inspect(ctx context.Context, encoding string, f *File) (*File, error) {
	f.ctx = ctx
	if err := f.recognise(encoding); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) recognise(encoding string) error {
	f.unpack = func() (io.Reader, error) { return f.Raw(), nil }
	head, err := f.head()
	if err != nil {
		return err
	}
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		f.unpack = func() (io.Reader, error) { return gzip.NewReader(bufio.NewReaderSize(f.Raw(), 1<<16)) }
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		if err := f.openArchive(); err != nil || f.Container == XLSX {
			return err
		}
	case bytes.HasPrefix(head, []byte("PAR1\x15")):
		f.Container = Parquet
		return nil
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("is an old binary .xls workbook, or an encrypted one; save it as .xlsx or CSV")
	}
	if head, err = f.head(); err != nil {
		return err
	}
	return f.chooseDecoder(head, encoding)
}

func (f *File) head() ([]byte, error) {
	r, err := f.unpack()
	if err != nil {
		return nil, Damaged(err)
	}
	head, err := io.ReadAll(io.LimitReader(r, 4096))
	return head, Damaged(err)
}

// Damaged explains an error from reading; nil stays nil.
func Damaged(err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fmt.Errorf("cannot be read to its end (%w); it may be damaged or cut short", err)
}

// openArchive accepts a workbook, or a zip archive of one file.
func (f *File) openArchive() error {
	size, err := f.size()
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(f.at, size)
	if err != nil {
		return Damaged(err)
	}
	var members []*zip.File
	for _, member := range archive.File {
		if member.Name == "xl/workbook.xml" {
			f.Container, f.Archive = XLSX, archive
			return nil
		}
		if !member.FileInfo().IsDir() && !strings.HasPrefix(path.Base(member.Name), ".") {
			members = append(members, member)
		}
	}
	if len(members) != 1 {
		return fmt.Errorf("is a zip archive of %d files, not an .xlsx workbook; unpack it, or save it as .xlsx or CSV", len(members))
	}
	f.unpack = func() (io.Reader, error) { return members[0].Open() }
	return CheckSize(members[0], MaxUnpacked)
}

// CheckSize refuses a member that unpacks to more than a limit. The size in the archive's
// directory can be trusted, because archive/zip fails a member that exceeds its own.
func CheckSize(member *zip.File, limit uint64) error {
	if member.UncompressedSize64 > limit {
		return fmt.Errorf("its part %s unpacks to more than the limit of %d MiB; save the table as CSV", text.Quote(member.Name), limit>>20)
	}
	return nil
}
