package serve

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"html/template"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/job"
)

// file is one that a request may name. A dropped file never changes: another of its name is kept beside it.
type file struct {
	// Name is the path as it was given, or for a dropped file its name within what was dropped.
	Name string `json:"name"`
	// Version tells its content from any other that has had its name.
	Version string `json:"version"`
	Dropped bool   `json:"dropped"`
	// Role is what the file seems meant for. See [guessRole].
	Role string `json:"role"`

	path string
	size int64
}

// now gives a file that was given the version that it has on the disk.
func (f file) now() file {
	if !f.Dropped {
		sum := sha256.Sum256([]byte(stamps([]string{f.path})))
		f.Version = givenPrefix + hex.EncodeToString(sum[:versionBytes])
	}
	return f
}

// isLost reports whether the system has cleared a dropped file away.
func (f file) isLost() bool {
	_, err := os.Stat(f.path)
	return f.Dropped && err != nil
}

// A version is that many bytes of a hash. That of a file that was given has the prefix.
const (
	versionBytes = 12
	givenPrefix  = "given-"
)

// fileStore holds the files that were given, and keeps those that are dropped in a folder of its own.
type fileStore struct {
	mostBytes int64
	// shortNames takes the folders out of the paths that were given.
	shortNames *strings.Replacer
	// receiving lets one file in at a time, so that several cannot pass the limit together.
	receiving sync.Mutex

	mu     sync.Mutex
	files  []file // the oldest first
	dir    string // made at the first drop
	closed bool
}

func newFileStore(mostBytes int64) *fileStore {
	return &fileStore{mostBytes: cmp.Or(mostBytes, mostDroppedBytes)}
}

func (s *fileStore) list() []file {
	s.mu.Lock()
	defer s.mu.Unlock()
	files := []file{}
	for _, f := range s.files {
		files = append(files, f.now())
	}
	return files
}

var (
	errUnknown = errors.New("is not among the files that were given or dropped")
	errChanged = errors.New("has changed on the disk; reload the page to read it again")
	errLost    = errors.New("is no longer kept; drop it again")
)

// find returns a version of a file, or without one the newest.
func (s *fileStore) find(name, version string) (file, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range slices.Backward(s.files) {
		switch {
		case f.Name != name:
		case !f.Dropped && strings.HasPrefix(version, givenPrefix) && f.now().Version != version:
			return f, errChanged
		case (version == "" || f.now().Version == version) && !f.isLost():
			return f, nil
		}
	}
	if version == "" {
		return file{}, errUnknown
	}
	return file{}, errLost
}

// delete deletes a dropped file. One that was given is never touched.
func (s *fileStore) delete(name, version string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := slices.IndexFunc(s.files, func(f file) bool { return f.Dropped && f.Name == name && f.Version == version })
	if at < 0 {
		return errors.New("only a dropped file can be deleted")
	}
	path := s.files[at].path
	s.files = slices.Delete(s.files, at, at+1)
	return os.Remove(path)
}

// close deletes the dropped files. A second call waits for the first.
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
	inJSON := func(plain string) string {
		quoted, _ := json.Marshal(plain) // a string always can be
		return strings.Trim(string(quoted), `"`)
	}
	const separator = string(filepath.Separator)
	for _, form := range []func(string) string{strings.Clone, template.HTMLEscapeString, inJSON} {
		if prefix := form(dir + separator); strings.Contains(content, prefix) {
			numbered := regexp.MustCompile(regexp.QuoteMeta(prefix) + `(\d+` + regexp.QuoteMeta(form(separator)) + `)?`)
			content = numbered.ReplaceAllLiteralString(content, "")
		}
	}
	return content
}

func (s *Server) serveFiles(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.files.list())
}

func (s *Server) serveDelete(w http.ResponseWriter, r *http.Request) {
	if err := s.files.delete(r.PathValue("name"), r.URL.Query().Get("version")); err != nil {
		writeJSON(w, http.StatusForbidden, event{Problem: s.describe(err, job.Spec{})})
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
