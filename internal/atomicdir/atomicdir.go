// Package atomicdir writes a set of files into a folder: all of them, or none.
package atomicdir

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/internal/parallel"
)

// File is a file's name and the function that writes it.
type File struct {
	Name  string
	Write func(w io.Writer) error
}

// Write writes the files under temporary names, on all cores, and then renames them.
// If anything fails, or ctx ends first, the folder is left as it was. It refuses to
// replace one of the inputs.
func Write(ctx context.Context, dir string, files []File, inputs []string) (err error) {
	staged := make([]stagedFile, len(files))
	for i, file := range files {
		if staged[i], err = plan(dir, file.Name, inputs); err != nil {
			return err
		}
	}
	made, err := makeDir(dir)
	defer func() {
		for _, s := range staged {
			_ = os.Remove(s.fresh)
		}
		for _, folder := range made {
			if err != nil {
				_ = os.Remove(folder)
			}
		}
	}()
	if err != nil {
		return failure(dir, err)
	}
	err = parallel.For(len(files), func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return failure(staged[i].path, staged[i].write(files[i].Write))
	})
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return commit(staged)
}

// WriteFile is [Write] for one file. A device or a pipe is written in place.
func WriteFile(ctx context.Context, path string, write func(io.Writer) error, inputs []string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return failure(path, stream(path, os.O_WRONLY, 0, write))
	}
	return Write(ctx, filepath.Dir(path), []File{{Name: filepath.Base(path), Write: write}}, inputs)
}

// stagedFile is a file on its way into place.
type stagedFile struct {
	path, fresh, old string      // old is empty if there is nothing to replace
	mode             fs.FileMode // a replaced file keeps its permissions
}

func plan(dir, name string, inputs []string) (stagedFile, error) {
	hidden := filepath.Join(dir, ".backtest-"+rand.Text())
	s := stagedFile{path: filepath.Join(dir, name), fresh: hidden + ".new", mode: 0o666}
	if _, err := os.Lstat(s.path); err == nil {
		s.old = hidden + ".old"
	}
	if info, err := os.Stat(s.path); err == nil {
		if info.IsDir() {
			return s, fmt.Errorf("cannot write %s: a folder has that name", s.path)
		}
		if slices.ContainsFunc(inputs, func(input string) bool {
			other, err := os.Stat(input)
			return err == nil && os.SameFile(info, other)
		}) {
			return s, fmt.Errorf("cannot write %s: it is an input; choose another place", s.path)
		}
		s.mode = info.Mode().Perm()
	}
	return s, nil
}

// makeDir returns the folders that it had to make, the deepest first.
func makeDir(dir string) (made []string, err error) {
	for folder := filepath.Clean(dir); folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Lstat(folder); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		made = append(made, folder)
	}
	return made, os.MkdirAll(dir, 0o777)
}

func (s stagedFile) write(write func(io.Writer) error) error {
	return stream(s.fresh, os.O_WRONLY|os.O_CREATE|os.O_EXCL, s.mode, write)
}

func stream(path string, flags int, mode fs.FileMode, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	return errors.Join(err, file.Close())
}

// commit keeps each replaced file aside until every new one is in place.
func commit(staged []stagedFile) error {
	for i, s := range staged {
		var err error
		if s.old != "" && os.Link(s.path, s.old) != nil {
			err = os.Rename(s.path, s.old) // not every file system has links
		}
		if err == nil {
			err = os.Rename(s.fresh, s.path)
		}
		if err != nil {
			if rollBack(staged[:i]); s.old != "" {
				rollBack(staged[i : i+1])
			}
			return failure(s.path, err)
		}
	}
	for _, s := range staged {
		_ = os.Remove(s.old)
	}
	return nil
}

func rollBack(staged []stagedFile) {
	for _, s := range staged {
		if s.old == "" {
			_ = os.Remove(s.path)
		} else if os.Rename(s.old, s.path) == nil {
			_ = os.Remove(s.old) // renaming one link over another of the same file leaves both
		}
	}
}

// failure names the file that the user asked for, not the temporary one.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
