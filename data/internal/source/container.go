package source

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// This file tells a file's container by its first bytes, whatever its name.

const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
	// CompoundMagic starts the compound file that holds a binary workbook.
	CompoundMagic = "\xd0\xcf\x11\xe0"
	// mostLayers is how often a file may be packed. A workbook is itself a zip archive.
	mostLayers = 3
)

// refusals are the formats that are not read, each with what to save instead.
var refusals = []struct {
	starts func(head []byte) bool
	advice string
}{
	{prefixes("ARROW1\x00", "FEA1\x00", "\xff\xff\xff\xff"), "is a Feather or Arrow file; save the table as Parquet or CSV, as with to_parquet in pandas or write_parquet in R and polars"},
	{isStata, `is a Stata file; save the table as CSV, with "export delimited" in Stata, or with read_stata and to_csv in pandas`},
	{isMATLABInHDF5, `is a MATLAB file of version 7.3, in HDF5; save it again with "save -v7", or as CSV`},
	{isOctave, `is in Octave's own format; save it again with "save -v7", or as CSV with csvwrite`},
	{prefixes("\x89HDF"), "is an HDF5 file; save the table as Parquet or CSV"},
	{prefixes("PARE\x15", "PARE\x00"), "is an encrypted Parquet file; save it without encryption"},
	{prefixes("\x80\x02", "\x80\x03", "\x80\x04\x95", "\x80\x05\x95"), "is a Python pickle; save the table as Parquet or CSV, as with to_parquet in pandas"},
	{prefixes("X\n\x00\x00\x00", "RDX2\n", "RDX3\n"), "is an R data file; save the table as CSV, with write.csv"},
	{prefixes("BZh91AY&SY", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf", "Rar!\x1a"), "is packed with neither gzip nor zip; unpack it"},
}

func prefixes(magics ...string) func([]byte) bool {
	return func(head []byte) bool { return hasPrefix(head, magics...) }
}

func hasPrefix(head []byte, magics ...string) bool {
	return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
}

// isStata knows the tag of Stata 13 and later, and before that a release, a byte order, a 1 and a 0.
func isStata(head []byte) bool {
	older := len(head) > 4 && head[0] >= 102 && head[0] <= 115 && hasPrefix(head[1:], "\x01\x01\x00", "\x02\x01\x00")
	return older || hasPrefix(head, "<stata_dta>")
}

// hasMATVersion looks at the version and the byte order, which stand after a MATLAB file's description.
func hasMATVersion(head []byte, magics ...string) bool {
	const description = 124
	return len(head) > description && hasPrefix(head[description:], magics...)
}

// isMATLABInHDF5 also goes by the version, because early files of that kind call themselves 7.0.
func isMATLABInHDF5(head []byte) bool {
	return hasPrefix(head, "MATLAB 7.3 MAT-file") || hasMATVersion(head, "\x00\x02IM", "\x02\x00MI")
}

// isOctave knows the binary form, and the text in which each variable has a name and a type.
func isOctave(head []byte) bool {
	isText := hasPrefix(head, "# Created by Octave", "# name: ") && bytes.Contains(head, []byte("\n# type: "))
	return isText || hasPrefix(head, "Octave-1-L", "Octave-1-B")
}

// binaryContainer recognises the binary containers but XLSX. For any other file it returns Delimited.
func binaryContainer(head []byte) Container {
	// A binary workbook outside a compound file starts with the record BOF, of one of four versions.
	bareWorkbook := hasPrefix(head, "\x09\x08\x10\x00", "\x09\x08\x08\x00", "\x09\x04\x06\x00", "\x09\x02\x06\x00", "\x09\x00\x04\x00")
	switch {
	case hasPrefix(head, "PAR1\x15"):
		return Parquet
	case hasPrefix(head, CompoundMagic) || bareWorkbook:
		return XLS
	case hasMATVersion(head, "\x00\x01IM", "\x01\x00MI"):
		return MAT
	}
	return Delimited
}

// recognise unpacks the file, layer by layer, until it finds a container or text.
func (f *File) recognise(encoding string) error {
	f.unpack = func() (io.Reader, error) { return f.stream(f.stored), nil }
	for layer := range mostLayers {
		head, err := f.head()
		if err != nil {
			return err
		}
		f.Container = binaryContainer(head)
		if f.Container == Delimited && !hasPrefix(head, gzipMagic, zipMagic) {
			for _, refusal := range refusals {
				if refusal.starts(head) {
					return errors.New(refusal.advice)
				}
			}
			return f.chooseDecoder(head, encoding)
		}
		if layer > 0 {
			if err := f.spoolUnpacked(); err != nil {
				return err
			}
		}
		if f.Container != Delimited {
			return nil
		}
		if packed := f.content; hasPrefix(head, gzipMagic) {
			f.unpack = func() (io.Reader, error) { return gzip.NewReader(bufio.NewReaderSize(f.stream(packed), 1<<16)) }
		} else if err := f.openArchive(); err != nil || f.Container == XLSX {
			return err
		}
	}
	return errors.New("is an archive in an archive in an archive; unpack it")
}

func (f *File) head() ([]byte, error) {
	r, err := f.unpack()
	if err != nil {
		return nil, Damaged(err)
	}
	head, err := io.ReadAll(io.LimitReader(r, 4096))
	return head, Damaged(err)
}

// spoolUnpacked makes the unpacked bytes the content, in a temporary file.
func (f *File) spoolUnpacked() error {
	r, err := f.unpack()
	if err != nil {
		return Damaged(err)
	}
	unpacked, closeOuter := &spool{from: f.Watch(r)}, f.close
	f.content = section{unpacked, unpacked.size}
	f.close = func() error { return errors.Join(unpacked.close(), closeOuter()) }
	_, err = unpacked.size()
	if errors.Is(err, errSpoolFull) {
		return err
	}
	return Damaged(err)
}

// openArchive accepts a workbook, or a zip archive of one file.
func (f *File) openArchive() error {
	at, size, err := f.Random()
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(at, size)
	if err != nil {
		return Damaged(err)
	}
	var members []*zip.File
	for _, member := range archive.File {
		switch name := PartName(member.Name); {
		case name == "_rels/.rels" || name == "xl/workbook.xml":
			f.Container, f.Archive = XLSX, archive
			return nil
		case name == "meta-inf/manifest.xml":
			return errors.New("is an OpenDocument file; save it as .xlsx or CSV")
		case !member.FileInfo().IsDir() && !strings.HasPrefix(path.Base(name), "."):
			members = append(members, member)
		}
	}
	if len(members) != 1 {
		return fmt.Errorf("is a zip archive of %d files, not an .xlsx workbook; unpack it, or save it as .xlsx or CSV", len(members))
	}
	if encrypted := members[0].Flags&1 != 0; encrypted {
		return errors.New("is a zip archive with a password; unpack it")
	}
	f.unpack = func() (io.Reader, error) { return members[0].Open() }
	return CheckSize(members[0], MaxUnpacked)
}

// PartName spells the name of a workbook's part one way. Case does not count, and some
// writers use the backslashes of Windows.
func PartName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

// CheckSize refuses a member that unpacks to more than a limit. The size in the archive's
// directory can be trusted, because archive/zip fails a member that exceeds its own.
func CheckSize(member *zip.File, limit uint64) error {
	if member.UncompressedSize64 > limit {
		return fmt.Errorf("its part %s unpacks to more than the limit of %d MiB; save the table as CSV", text.Quote(member.Name), limit>>20)
	}
	return nil
}
