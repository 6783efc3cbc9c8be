package job

import (
	"io"
	"os"
	"sync"
)

// lockedWriter lets several children write to one stream.
type lockedWriter struct {
	sync.Mutex
	w io.Writer
}

func (s *lockedWriter) Write(p []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	return s.w.Write(p)
}

// forChildren is a stream that is safe for several children. A file is, and they inherit it.
func forChildren(w io.Writer) io.Writer {
	if _, isFile := w.(*os.File); isFile || w == nil {
		return w
	}
	return &lockedWriter{w: w}
}
