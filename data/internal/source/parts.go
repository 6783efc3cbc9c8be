package source

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// This file finds a Parquet table that Spark, Dask, pyarrow, polars or DuckDB stored as a folder.

// Part is one file of such a table.
type Part struct {
	Path string
	// Partitions are the columns that the file's folders give, as ticker=AAA does.
	Partitions []Partition
}

// Partition is a column that has one value throughout a part.
type Partition struct{ Column, Value string }

// partStem is how those writers name a part: part-00000-…, part.0, 00000000, or a random
// number in hexadecimal. DuckDB counts from data_0, where a person would start at data_1.
var (
	duckDBStem = regexp.MustCompile(`^data_\d+$`)
	partStem   = regexp.MustCompile(`^(part[-._](r-|m-)?\d+([-._].*)?|0{4}\d{4}|[0-9a-f]{32}(-\d+)?|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}.*)$`)
)

// parquetStem is a Parquet file's name without its ending.
func parquetStem(name string) (stem string, ok bool) {
	ending := filepath.Ext(name)
	return strings.TrimSuffix(name, ending), slices.Contains([]string{".parquet", ".parq", ".pq"}, strings.ToLower(ending))
}

// IsPart reports whether a file is named as a part of a Parquet table.
func IsPart(path string) bool {
	stem, ok := parquetStem(filepath.Base(path))
	if ok && duckDBStem.MatchString(stem) {
		_, err := os.Stat(filepath.Join(filepath.Dir(path), "data_0"+filepath.Ext(path)))
		return err == nil
	}
	return ok && partStem.MatchString(stem)
}

// TableFolder is the folder of the table to which a part belongs: the nearest that is no partition.
func TableFolder(part string) string {
	dir := filepath.Dir(part)
	for strings.Contains(filepath.Base(dir), "=") {
		dir = filepath.Dir(dir)
	}
	return dir
}

// FindParts returns the files of a folder that is one Parquet table, or nil for any other folder.
// A folder is one table if it has partitions, or its files are named as parts, or it is itself
// named as a Parquet file.
func FindParts(folder string) (paths []string, err error) {
	partitioned, allParts := false, true
	err = fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == "." {
			return err
		}
		name := entry.Name()
		_, isParquet := parquetStem(name)
		switch {
		case name == "_delta_log":
			return errors.New("is a Delta table, whose files include old versions of its rows; save the table as Parquet")
		case entry.IsDir() && !strings.Contains(name, "="):
			return fs.SkipDir
		case !entry.IsDir() && isParquet && !hasPrefix([]byte(name), ".", "_"):
			paths = append(paths, filepath.Join(folder, path))
			partitioned, allParts = partitioned || path != name, allParts && IsPart(filepath.Join(folder, path))
		}
		return nil
	})
	if _, namedAsFile := parquetStem(filepath.Clean(folder)); err != nil || !partitioned && !allParts && !namedAsFile {
		return nil, err
	}
	return paths, nil
}

// OpenParts makes one file of the parts in a folder, in the order of the numbers in their names.
func OpenParts(ctx context.Context, folder string, paths []string) *File {
	f := &File{Container: Parquet, ctx: ctx, close: func() error { return nil }}
	for _, path := range slices.SortedFunc(slices.Values(paths), compareNumbered) {
		part := Part{Path: path}
		below, _ := filepath.Rel(folder, filepath.Dir(path))
		for name := range strings.SplitSeq(filepath.ToSlash(below), "/") {
			if column, value, found := strings.Cut(name, "="); found {
				part.Partitions = append(part.Partitions, Partition{unescape(column), unescape(value)})
			}
		}
		f.Parts = append(f.Parts, part)
	}
	return f
}

// unescape reads a column or a value in a folder's name, as Hive writes them.
func unescape(written string) string {
	if written == "__HIVE_DEFAULT_PARTITION__" {
		return ""
	}
	plain, _ := url.PathUnescape(written)
	return cmp.Or(plain, written)
}

var digitRun = regexp.MustCompile(`\d+`)

// compareNumbered puts part.2 before part.10.
func compareNumbered(a, b string) int {
	pad := func(digits string) string { return strings.Repeat("0", max(0, 20-len(digits))) + digits }
	return cmp.Compare(digitRun.ReplaceAllStringFunc(a, pad), digitRun.ReplaceAllStringFunc(b, pad))
}

// OpenPart gives the bytes of one of the file's parts, and their number. Only the part that
// was read last is kept open, so a table may have any number of them.
func (f *File) OpenPart(part Part) (io.ReaderAt, int64, error) {
	info, err := os.Stat(part.Path)
	if err != nil {
		return nil, 0, err
	}
	return partReader{f, part.Path}, info.Size(), nil
}

// partReader reads a part, and opens it if another was read last.
type partReader struct {
	file *File
	path string
}

func (r partReader) ReadAt(p []byte, offset int64) (int, error) {
	f := r.file
	if f.openPart == nil || f.openPart.Name() != r.path {
		opened, err := os.Open(r.path)
		if err != nil {
			return 0, err
		}
		f.Close()
		f.openPart, f.close = opened, opened.Close
	}
	return f.openPart.ReadAt(p, offset)
}

func (f *File) copyParts(w io.Writer) error {
	for _, part := range f.Parts {
		if _, err := io.Copy(w, f.stream(section{ReaderAt: partReader{f, part.Path}})); err != nil {
			return err
		}
	}
	return nil
}
