// Package jsonfile finds the tables in a JSON document: a list of records, the shapes that
// pandas writes, and those in which price services answer. The text is held in memory, and a
// value is a part of it, so that nothing is decoded before its row is read.
package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Open returns a sheet for each table.
func Open(file *source.File) ([]cell.Sheet, error) {
	document, err := readDocument(file)
	if err != nil {
		return nil, err
	}
	f := &finder{file: file}
	tables := f.find(document, place{})
	if f.err != nil {
		return nil, f.err
	}
	if len(tables) == 0 {
		return nil, noTable(document)
	}
	sheets := make([]cell.Sheet, len(tables))
	for i, t := range tables {
		size := t.size()
		t.addFacts()
		sheets[i] = cell.Sheet{Name: t.name, Size: size, Open: func() (*cell.Reader, error) { return t.open(file), nil }}
	}
	return sheets, nil
}

// noTable quotes the document if it is short, since it may be a service's reason for sending no prices.
func noTable(document value) error {
	const advice = "is JSON without a table of numbers, such as a list of records; download it again, or save it as CSV"
	if len(document) > 1000 {
		return errors.New(advice)
	}
	return fmt.Errorf("%s. It says: %s", advice, text.Short(strings.Join(strings.Fields(string(document)), " "), 200))
}

// readDocument reads and checks the whole text. Several values, as in JSON Lines, become one list.
func readDocument(file *source.File) (value, error) {
	content, err := readAll(file)
	if err != nil {
		return "", err
	}
	blankNaNs(content)
	if json.Valid(content) {
		return value(bytes.TrimSpace(content)), nil
	}
	var list strings.Builder
	list.Grow(len(content) + 2)
	decoder := json.NewDecoder(bytes.NewReader(content))
	var one json.RawMessage
	for separator := "["; ; separator = "," {
		err := decoder.Decode(&one)
		if errors.Is(err, io.EOF) {
			return value(list.String() + "]"), nil
		} else if err != nil {
			return "", syntaxError(content, int(decoder.InputOffset()))
		}
		list.WriteString(separator)
		list.Write(one)
	}
}

// syntaxError names the line on which the value that starts at an offset goes wrong.
func syntaxError(content []byte, start int) error {
	err := json.Unmarshal(content[start:], new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(content[:start+max(0, int(syntax.Offset)-1)], []byte("\n"))
		err = message.New("line %d is not valid JSON: %w", line, err).OnLine(line)
	}
	return source.Damaged(err)
}

// readAll measures the text before it takes memory for it.
func readAll(file *source.File) ([]byte, error) {
	r, err := file.Text()
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, source.MaxUnpacked+1))
	if err != nil {
		return nil, source.Damaged(err)
	}
	if size > source.MaxUnpacked {
		return nil, errors.New("is larger than the limit of 1 GiB for JSON; save the table as CSV or Parquet")
	}
	const copies = 3 // while it is checked
	if err := source.CheckMemory(copies * size); err != nil {
		return nil, err
	}
	r, err = file.Text()
	if err != nil {
		return nil, err
	}
	content := make([]byte, size)
	_, err = io.ReadFull(r, content)
	return bytes.TrimLeft(content, "\ufeff"), source.Damaged(err)
}

// blankNaNs writes an empty string over each NaN, which Python writes and JSON does not allow.
func blankNaNs(content []byte) {
	inString := false
	for i := 0; i < len(content); i++ {
		switch c := content[i]; {
		case c == '\\':
			i++
		case c == '"':
			inString = !inString
		case c == 'N' && !inString && bytes.HasPrefix(content[i:], []byte("NaN")):
			i += copy(content[i:], `"" `) - 1
		}
	}
}

// value is the text of a valid JSON value, or empty for a missing one.
type value string

func quoted(s string) value { return value(gjson.AppendJSONString(nil, s)) }

func (v value) isObject() bool { return strings.HasPrefix(string(v), "{") }
func (v value) isList() bool   { return strings.HasPrefix(string(v), "[") }
func (v value) isString() bool { return strings.HasPrefix(string(v), `"`) }
func (v value) isScalar() bool { return !v.isObject() && !v.isList() }

// text is a string without its quotes and escapes, nothing for null, and any other value as it is written.
func (v value) text() string {
	switch {
	case v == "null":
		return ""
	case v.isString() && !strings.Contains(string(v), `\`):
		return string(v[1 : len(v)-1])
	case v.isString():
		return gjson.Parse(string(v)).Str
	}
	return string(v)
}

// name is the text of a key or a symbol. It is cut short, since it may be copied many times.
func (v value) name() string {
	const longest = 256
	name := v.text()
	return name[:min(len(name), longest)]
}

// each visits the members of an object or the items of a list, while visit returns true. An item has no key.
func (v value) each(visit func(key, item value) bool) {
	if !v.isScalar() {
		gjson.Parse(string(v)).ForEach(func(key, item gjson.Result) bool { return visit(value(key.Raw), value(item.Raw)) })
	}
}

// first returns the first member or item.
func (v value) first() (key, item value) {
	v.each(func(k, i value) bool {
		key, item = k, i
		return false
	})
	return key, item
}

// get returns the value at a path such as "quote.0.close".
func (v value) get(path string) value { return value(gjson.Get(string(v), path).Raw) }
