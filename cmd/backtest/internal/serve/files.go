package serve

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/internal/text"
)

// The limits on dropped files, all together.
const (
	mostDroppedBytes = 1 << 30
	mostDroppedFiles = 10_000
)

// file is one that a request may name.
type file struct {
	// Name is the path as it was given, or for a dropped file its name within what was dropped.
	Name string `json:"name"`
	// Version is above zero for a dropped file, and rises when the file is dropped again.
	Version int `json:"version"`
	// Role is the key of the field that the file seems meant for. It is empty for prices.
	Role string `json:"role"`

	path string
	size int64
}

// fileStore holds the files that were given, and keeps those that are dropped in a folder of its own.
type fileStore struct {
	mostBytes int64
	// receiving lets one file in at a time, so that several cannot pass the limit together.
	receiving sync.Mutex

	mu      sync.Mutex
	files   []file
	dir     string // made at the first drop
	version int
	closed  bool
}

func newFileStore(mostBytes int64) *fileStore {
	return &fileStore{mostBytes: cmp.Or(mostBytes, mostDroppedBytes)}
}

func (s *fileStore) list() []file {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]file{}, s.files...)
}

func (s *fileStore) index(name string) int {
	return slices.IndexFunc(s.files, func(f file) bool { return f.Name == name })
}

func (s *fileStore) find(name string) (_ file, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if at := s.index(name); at >= 0 {
		return s.files[at], true
	}
	return file{}, false
}

// put adds a file, or replaces the one of its name.
func (s *fileStore) put(f file) {
	if at := s.index(f.Name); at >= 0 {
		s.files[at] = f
	} else {
		s.files = append(s.files, f)
	}
}

// pathWithColumn turns NAME or NAME:COLUMN into PATH or PATH:COLUMN. The job first tries the whole
// as a path, so a column may not climb out of a folder.
func (s *fileStore) pathWithColumn(written string) (_ string, found bool) {
	for end := len(written); end > 0; end = strings.LastIndex(written[:end], ":") {
		if f, found := s.find(written[:end]); found {
			column := written[end:]
			climbs := strings.Contains(column, "..") && strings.ContainsAny(column, `/\`)
			return f.path + column, !climbs
		}
	}
	return "", false
}

var errTooMuch = errors.New("there is no room for it")

// drop keeps a file. Its name is a path within the folder that was dropped, with slashes.
func (s *fileStore) drop(name string, content io.Reader) (file, error) {
	local, err := filepath.Localize(name)
	if err != nil || name == "." || strings.ContainsAny(name, `:\`) || text.Clean(name) != name {
		return file{}, errors.New("its name cannot be used; rename it")
	}
	s.receiving.Lock()
	defer s.receiving.Unlock()
	partial, room, err := s.begin(name)
	if err != nil {
		return file{}, err
	}
	defer func() { _ = os.Remove(partial.Name()) }() // it is gone already, unless it was refused
	size, err := io.Copy(partial, io.LimitReader(content, room+1))
	if err := errors.Join(err, partial.Close()); err != nil {
		return file{}, err
	}
	if size > room {
		return file{}, s.tooMuch()
	}
	return s.finish(partial.Name(), file{Name: name, path: local, size: size})
}

func (s *fileStore) tooMuch() error {
	return fmt.Errorf("%w: dropped files may come to %s MB and %s files in all. Remove some, or name it after backtest serve",
		errTooMuch, text.Grouped(int(s.mostBytes>>20)), text.Grouped(mostDroppedFiles))
}

// begin makes the file that a drop is received in, and tells how many bytes it may have.
func (s *fileStore) begin(name string) (partial *os.File, room int64, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, 0, http.ErrServerClosed
	}
	room, count := s.mostBytes, 0
	for _, f := range s.files {
		if f.Version > 0 && f.Name != name {
			room, count = room-f.size, count+1
		}
	}
	if count >= mostDroppedFiles {
		return nil, 0, s.tooMuch()
	}
	if s.dir == "" {
		s.dir, err = os.MkdirTemp("", "backtest-")
		if err != nil {
			return nil, 0, err
		}
	}
	partial, err = os.CreateTemp(s.dir, ".partial-")
	return partial, room, err
}

// finish moves a received file to its place. The file comes with its path within the folder.
func (s *fileStore) finish(partial string, f file) (file, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return f, http.ErrServerClosed
	}
	f.path = filepath.Join(s.dir, f.path)
	if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
		return f, err
	}
	if err := os.Rename(partial, f.path); err != nil {
		return f, err
	}
	s.version++
	f.Version, f.Role = s.version, guessRole(f.path)
	s.put(f)
	return f, nil
}

// delete deletes a dropped file. One that was given is never touched.
func (s *fileStore) delete(name string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := s.index(name)
	if at < 0 || s.files[at].Version == 0 {
		return errors.New("only a dropped file can be deleted")
	}
	path := s.files[at].path
	s.files = slices.Delete(s.files, at, at+1)
	return os.Remove(path)
}

func (s *fileStore) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	return os.RemoveAll(s.dir)
}

// hideFolder takes the store's folder out of a text, so that a dropped file goes by its name. The
// text may be HTML or JSON.
func (s *fileStore) hideFolder(content string) string {
	s.mu.Lock()
	dir := s.dir
	s.mu.Unlock()
	if dir == "" {
		return content
	}
	prefix := dir + string(filepath.Separator)
	inJSON, _ := json.Marshal(prefix) // a string always can be
	for _, form := range []string{prefix, template.HTMLEscapeString(prefix), strings.Trim(string(inJSON), `"`)} {
		content = strings.ReplaceAll(content, form, "")
	}
	return content
}

func (s *Server) serveDrop(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	f, err := s.files.drop(name, r.Body)
	if err == nil {
		writeJSON(w, http.StatusOK, f)
		return
	}
	status := http.StatusBadRequest
	if errors.Is(err, errTooMuch) {
		status = http.StatusRequestEntityTooLarge
	}
	writeJSON(w, status, event{Problem: &problem{File: name, Message: sentence(s.files.hideFolder(err.Error()))}})
}

func (s *Server) serveDelete(w http.ResponseWriter, r *http.Request) {
	if err := s.files.delete(r.PathValue("name")); err != nil {
		writeJSON(w, http.StatusForbidden, event{Problem: &problem{Message: sentence(s.files.hideFolder(err.Error()))}})
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
