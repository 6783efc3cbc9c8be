// Package source is the reader's first stage: bytes. It opens a file or a pipe,
// unpacks it, and decodes UTF-16, as often as later stages need to read it.
package source

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"strings"
)

// MaxUnpacked is the most that a workbook or a zip archive may hold, in bytes.
const MaxUnpacked = 1 << 30

// File is an input that can be read many times.
type File struct {
	// Workbook is set for an .xlsx file, which Raw reads and Text does not.
	Workbook bool
	// Encoding is "UTF-16" or, for all that is read byte by byte, empty.
	Encoding string

	at      io.ReaderAt
	size    func() (int64, error)
	close   func() error
	unpack  func() (io.Reader, error)
	decoder func(io.Reader) io.Reader
}

// Open opens the file at name.
func Open(name string) (*File, error) {
	f, err := os.Open(name)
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
		pipe := &spool{from: f}
		return inspect(&File{at: pipe, size: pipe.size, close: func() error { return errors.Join(pipe.close(), f.Close()) }})
	}
	return inspect(&File{at: f, size: func() (int64, error) { return info.Size(), nil }, close: f.Close})
}

// FromReader makes a File of r. Unless r is in memory, what is read of it is kept in
// a temporary file.
func FromReader(r io.Reader) (*File, error) {
	if memory, ok := r.(interface {
		io.ReaderAt
		Size() int64
		Len() int
	}); ok && int64(memory.Len()) == memory.Size() {
		return inspect(&File{at: memory, size: func() (int64, error) { return memory.Size(), nil }, close: func() error { return nil }})
	}
	pipe := &spool{from: r}
	return inspect(&File{at: pipe, size: pipe.size, close: pipe.close})
}

// Close releases the file. Nothing was written, so there is nothing to report.
func (f *File) Close() { _ = f.close() }

// Raw reads the bytes as they are stored.
func (f *File) Raw() io.Reader { return io.NewSectionReader(f.at, 0, math.MaxInt64) }

// Text reads the unpacked text from its start, without a byte-order mark.
func (f *File) Text() (io.Reader, error) {
	r, err := f.unpack()
	if err != nil {
		return nil, err
	}
	return f.decoder(r), nil
}

// SHA256 is the checksum of the stored bytes.
func (f *File) SHA256() (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, f.Raw())
	return hex.EncodeToString(hash.Sum(nil)), err
}

func inspect(f *File) (*File, error) {
	if err := f.recognise(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) recognise() error {
	f.unpack = func() (io.Reader, error) { return f.Raw(), nil }
	head, err := f.head()
	if err != nil {
		return err
	}
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		f.unpack = func() (io.Reader, error) { return gzip.NewReader(bufio.NewReaderSize(f.Raw(), 1<<16)) }
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		if err := f.openArchive(); err != nil || f.Workbook {
			return err
		}
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("is an old binary .xls workbook, or an encrypted one; save it as .xlsx or CSV")
	}
	if head, err = f.head(); err != nil {
		return err
	}
	return f.chooseDecoder(head)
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
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot be read to its end (%w); it may be damaged or cut short", err)
}

// openArchive accepts a workbook, or a zip archive of one file. The sizes in the
// archive's directory can be trusted, because archive/zip fails a member that exceeds its own.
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
	total := uint64(0)
	for _, member := range archive.File {
		if total += min(member.UncompressedSize64, MaxUnpacked+1); total > MaxUnpacked {
			return errors.New("unpacks to more than the limit of 1 GiB for workbooks and zip archives; save it as CSV")
		}
		f.Workbook = f.Workbook || member.Name == "xl/workbook.xml"
		if !member.FileInfo().IsDir() && !strings.HasPrefix(path.Base(member.Name), ".") {
			members = append(members, member)
		}
	}
	if f.Workbook {
		return nil
	}
	if len(members) != 1 {
		return fmt.Errorf("is a zip archive of %d files, not an .xlsx workbook; unpack it, or save it as .xlsx or CSV", len(members))
	}
	f.unpack = func() (io.Reader, error) { return members[0].Open() }
	return nil
}
