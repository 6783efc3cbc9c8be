package job

import (
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
)

// afterName returns what follows the colon of a spec, if its strategy has that name.
func afterName(spec, name string) (rest string, found bool) {
	written, rest, found := strings.Cut(spec, ":")
	return rest, found && strings.EqualFold(strings.TrimSpace(written), name)
}

// weightsFile returns the path of a spec such as weights:file=mine.csv, which may end in a leverage.
func weightsFile(spec string) (path string, found bool) {
	spec, _, _ = value.CutLeverage(spec)
	rest, found := afterName(spec, "weights")
	key, path, _ := strings.Cut(rest, "=")
	path = strings.TrimSpace(path)
	return path, found && path != "" && strings.EqualFold(strings.TrimSpace(key), "file")
}

// splitCommand cuts a line at its spaces, but for those in quotes. Nothing else is special.
func splitCommand(line string) (words []string, _ error) {
	var quote rune
	inWord := false
	for _, r := range line {
		if quote == 0 && unicode.IsSpace(r) {
			inWord = false
			continue
		} else if !inWord {
			words, inWord = append(words, ""), true
		}
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		default:
			words[len(words)-1] += string(r)
		}
	}
	if quote != 0 || len(words) == 0 {
		return nil, message.Errorf("exec: want a command with its quotes closed, as in %s",
			field("Strategies").To(`"exec:python3 'my file.py'"`))
	}
	return words, nil
}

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
