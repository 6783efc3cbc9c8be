package config

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// toUTF8 takes off a byte order mark, and decodes the UTF-16 that Windows PowerShell and Notepad write with one.
func toUTF8(content []byte) ([]byte, error) {
	content, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	if err != nil {
		return nil, err
	}
	for k, line := range bytes.Split(content, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, Errorf(k+1, "this is not text in UTF-8; save the file with the encoding UTF-8")
		}
	}
	return content, nil
}
