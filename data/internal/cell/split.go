package cell

import (
	"bytes"
	"unicode"
)

// MaxCells is where splitting stops. It is past the widest table allowed, with
// several fields an asset, and bounds the memory that one line can take.
const MaxCells = 500_000

// split appends the trimmed cells of line to dst. It reports whether the line ends
// inside quotes; that last quote is then taken as text.
func split(dst [][]byte, line []byte, separator byte) (cells [][]byte, open bool) {
	if separator == Spaces {
		line = trim(line)
	}
	for len(dst) < MaxCells {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && separator != '\t') {
			line = line[1:]
		}
		var quoted []byte
		if body, ok := bytes.CutPrefix(bytes.TrimPrefix(line, []byte("=")), []byte(`"`)); ok {
			if end := closingQuote(body); end >= 0 {
				quoted, line = body[:end:end], body[end+1:]
				if bytes.IndexByte(quoted, '"') >= 0 {
					quoted = bytes.ReplaceAll(quoted, []byte(`""`), []byte(`"`))
				}
			} else {
				open = true
			}
		}
		end := bytes.IndexByte(line, separator)
		if separator == Spaces {
			end = bytes.IndexAny(line, " \t")
		}
		if end < 0 {
			return append(dst, join(quoted, line)), open
		}
		dst, line = append(dst, join(quoted, line[:end])), line[end+1:]
	}
	return dst, open
}

func join(quoted, rest []byte) []byte {
	if quoted != nil {
		rest = append(quoted, rest...)
	}
	return trim(rest)
}

func closingQuote(b []byte) int {
	for i := 0; i < len(b); i++ {
		if b[i] == '"' {
			if i+1 == len(b) || b[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// trim strips spaces, invisible characters, and the end-of-file mark of DOS.
func trim(b []byte) []byte {
	if len(b) == 0 || b[0]-'!' < 94 && b[len(b)-1]-'!' < 94 {
		return b
	}
	return bytes.TrimFunc(b, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\x1a' || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
	})
}
