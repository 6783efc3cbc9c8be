package outdir

import (
	"bufio"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
)

// transaction is temporary files on their way into a folder.
type transaction struct {
	dir         string
	made        []string // the folders that were made for it, the deepest first
	temporaries []string
}

// change puts a temporary file in a path's place, or without one removes the path.
type change struct{ path, fresh, sum string }

// process guards every transaction's temporaries and commit against [Abandon].
var process struct {
	sync.Mutex
	open      []*transaction
	committed bool
}

var temporaryName = regexp.MustCompile(`^\.backtest-[A-Z2-7]{26}\.(new|old)$`)

// transact runs work with the folder to itself, and cleans up after it.
func transact(ctx context.Context, dir string, waiting func(), work func(*transaction) error) error {
	t, unlock := &transaction{dir: dir}, func() {}
	process.Lock()
	process.open = append(process.open, t)
	process.Unlock()
	defer func() {
		process.Lock()
		defer process.Unlock()
		t.clean()
		process.open = slices.DeleteFunc(process.open, func(other *transaction) bool { return other == t })
		unlock()
	}()
	for there := false; !there; { // a run that fails takes away the folder that it made
		unlock()
		if err := t.makeDir(); err != nil {
			return failure(dir, err)
		}
		var alone bool
		unlock, alone = lock(ctx, dir, waiting)
		if ctx.Err() != nil {
			return ctx.Err()
		} else if alone {
			clearLeftovers(dir)
		}
		_, err := os.Stat(dir)
		there = !errors.Is(err, fs.ErrNotExist)
	}
	return work(t)
}

// Abandon is for a process that is about to exit. It lets a commit finish, removes the
// temporary files, and blocks all further writing. It reports whether any file was changed.
func Abandon() (changed bool) {
	process.Lock()
	for _, t := range process.open {
		t.clean()
	}
	return process.committed
}

// clearLeftovers removes the temporary files of a run that was killed.
func clearLeftovers(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if temporaryName.MatchString(entry.Name()) && !entry.IsDir() {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func (t *transaction) makeDir() error {
	process.Lock()
	defer process.Unlock()
	for folder := filepath.Clean(t.dir); folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Lstat(folder); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		t.made = append(t.made, folder)
	}
	return os.MkdirAll(t.dir, 0o777)
}

// clean removes the temporary files, and the folders that were made if they are empty.
func (t *transaction) clean() {
	for _, path := range slices.Concat(t.temporaries, t.made) {
		_ = os.Remove(path)
	}
}

func (t *transaction) temporary(suffix string) string {
	return filepath.Join(t.dir, ".backtest-"+rand.Text()+suffix)
}

// stage writes a file under a temporary name. One that replaces another keeps its permissions.
func (t *transaction) stage(ctx context.Context, file File) (c change, err error) {
	c = change{path: filepath.Join(t.dir, file.Name), fresh: t.temporary(".new")}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(c.path); err == nil {
		mode = info.Mode().Perm()
	}
	process.Lock()
	t.temporaries = append(t.temporaries, c.fresh)
	process.Unlock()
	c.sum, err = stream(ctx, c.fresh, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, file.Write)
	if ctx.Err() != nil {
		return c, ctx.Err()
	}
	return c, failure(c.path, err)
}

// stream writes a file until ctx ends, and returns its SHA-256.
func stream(ctx context.Context, path string, flags int, mode fs.FileMode, write func(io.Writer) error) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	file, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	buffer := bufio.NewWriterSize(stoppable{ctx, io.MultiWriter(file, hash)}, 1<<16)
	err = write(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	return hex.EncodeToString(hash.Sum(nil)), errors.Join(err, file.Close())
}

// stoppable is a writer that fails once its context has ended.
type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}

// commit keeps each replaced file aside until every new one is in place.
func (t *transaction) commit(ctx context.Context, changes []change) error {
	process.Lock()
	defer process.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	var undo []change
	for _, c := range changes {
		var old string
		var err error
		if info, absent := os.Lstat(c.path); absent == nil && !info.IsDir() {
			old = t.temporary(".old")
			err = host.keepAside(c.path, old)
		}
		if err == nil {
			err = c.apply()
		}
		if err == nil || old != "" {
			undo = append(undo, change{path: c.path, fresh: old})
		}
		if err != nil {
			for _, u := range slices.Backward(undo) {
				if u.apply() == nil {
					_ = os.Remove(u.fresh) // renaming one link over another of the same file leaves both
				}
			}
			return failure(c.path, host.explain(err))
		}
	}
	for _, u := range undo {
		_ = os.Remove(u.fresh)
	}
	process.committed = true
	return nil
}

func (c change) apply() error {
	if c.fresh != "" {
		return host.rename(c.fresh, c.path)
	}
	if err := os.Remove(c.path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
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
