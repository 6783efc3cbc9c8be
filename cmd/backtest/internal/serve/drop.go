package serve

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// The limits on dropped files, all together.
const (
	mostDroppedBytes = 1 << 30
	mostDroppedFiles = 10_000
)

var errTooMuch = errors.New("there is no room for it")

func (s *Server) serveDrop(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	f, err := s.files.drop(name, r.Body)
	if err == nil {
		f.Role = guessRole(r.Context(), f.path, s.options.Spec.MaxCells)
		writeJSON(w, http.StatusOK, f)
		return
	}
	status := http.StatusBadRequest
	if errors.Is(err, errTooMuch) {
		status = http.StatusRequestEntityTooLarge
	}
	writeJSON(w, status, event{Problem: &problem{File: name, Message: sentence(s.files.hideFolder(err.Error()))}})
}

// localPath turns a name with slashes into a path that stays within a folder.
func localPath(name string) (string, error) {
	local, err := filepath.Localize(name)
	if err != nil || name == "." || strings.ContainsAny(name, `:\`) || text.Clean(name) != name {
		return "", errors.New("its name cannot be used; rename it")
	}
	return local, nil
}

// drop keeps a file. Its name is a path within the folder that was dropped, with slashes.
func (s *fileStore) drop(name string, content io.Reader) (file, error) {
	local, err := localPath(name)
	if err != nil {
		return file{}, err
	}
	s.receiving.Lock()
	defer s.receiving.Unlock()
	partial, err := s.begin()
	if err != nil {
		return file{}, err
	}
	defer func() { _ = os.Remove(partial.Name()) }() // it is gone already, unless it was not kept
	hash := sha256.New()
	size, err := io.Copy(io.MultiWriter(partial, hash), io.LimitReader(content, s.mostBytes+1))
	if err := errors.Join(err, partial.Close()); err != nil {
		return file{}, err
	}
	version := hex.EncodeToString(hash.Sum(nil)[:versionBytes])
	return s.finish(partial.Name(), file{Name: name, Version: version, Dropped: true, path: local, size: size})
}

// begin makes the file that a drop is received in.
func (s *fileStore) begin() (partial *os.File, _ error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.makeFolder(); err != nil {
		return nil, err
	}
	return os.CreateTemp(s.dir, ".partial-")
}

// makeFolder makes the store's folder, at first and whenever the system has cleared it away.
func (s *fileStore) makeFolder() (err error) {
	if s.closed {
		return http.ErrServerClosed
	}
	if _, err = os.Stat(s.dir); err != nil {
		s.files = slices.DeleteFunc(s.files, file.isLost)
		s.dir, err = os.MkdirTemp("", "backtest-")
	}
	return err
}

// finish moves a received file to its place. The file comes with its path within what was dropped.
func (s *fileStore) finish(partial string, f file) (file, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return f, http.ErrServerClosed
	}
	s.files = slices.DeleteFunc(s.files, func(old file) bool { return old.Name == f.Name && old.isLost() })
	isSame := func(old file) bool { return old.Name == f.Name && old.Version == f.Version }
	if at := slices.IndexFunc(s.files, isSame); at >= 0 {
		f = s.files[at]
		s.files = append(slices.Delete(s.files, at, at+1), f)
		return f, nil
	}
	if err := s.checkRoom(f.size); err != nil {
		return f, err
	}
	f.path = s.freePath(f.path)
	if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
		return f, err
	}
	if err := os.Rename(partial, f.path); err != nil {
		return f, err
	}
	s.files = append(s.files, f)
	return f, nil
}

func (s *fileStore) checkRoom(size int64) error {
	count := 1
	for _, f := range s.files {
		if f.Dropped {
			size, count = size+f.size, count+1
		}
	}
	if size <= s.mostBytes && count <= mostDroppedFiles {
		return nil
	}
	return fmt.Errorf("%w: dropped files may come to %s MB and %s files in all. Remove some, or name it after "+
		"backtest serve", errTooMuch, text.Grouped(int(s.mostBytes>>20)), text.Grouped(mostDroppedFiles))
}

// freePath is in the first numbered folder that lacks such a file. So a file keeps its name, and those
// that were dropped together stay together, as the parts of a Parquet table must.
func (s *fileStore) freePath(local string) string {
	for number := 1; ; number++ {
		path := filepath.Join(s.dir, strconv.Itoa(number), local)
		if _, err := os.Lstat(path); err != nil {
			return path
		}
	}
}
