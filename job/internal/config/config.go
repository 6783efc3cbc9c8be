// Package config reads a TOML file as keys and their texts, each with its line.
package config

import (
	"bytes"
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

const mostBytes = 1 << 20

const backslashAdvice = `between double quotes a backslash starts an escape, so write a Windows path in single quotes, as in 'C:\data\prices.csv', or with forward slashes`

const headingAdvice = "each portfolio begins with [[portfolio]], and each file's own settings with [[file]]"

// Key is a name and its value, or the values of its array, as they would be typed.
type Key struct {
	Name   string
	Values []string
	Line   int
}

// Table is some keys, and the line of their heading.
type Table struct {
	Keys []Key
	Line int
}

// File is the top-level keys, each [[portfolio]] and each [[file]].
type File struct {
	Table
	Portfolios, Files []Table
}

// under returns the tables that have a heading. It is nil if the heading is not known.
func (f *File) under(heading string) *[]Table {
	switch heading {
	case "portfolio":
		return &f.Portfolios
	case "file":
		return &f.Files
	}
	return nil
}

// Errorf formats an error on a line of the file.
func Errorf(line int, format string, args ...any) *message.Message {
	return message.New("line %d: %w", line, message.New(format, args...)).OnLine(line)
}

// Read reads a file. Its errors name the line, but not the file.
func Read(path string) (*File, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = in.Close() }() // it was only read
	content, err := io.ReadAll(io.LimitReader(in, mostBytes+1))
	if err != nil {
		return nil, errors.Unwrap(err)
	} else if len(content) > mostBytes {
		return nil, errors.New("is too large for a config file; prices go in its key files")
	}
	content, err = toUTF8(content)
	if err != nil {
		return nil, err
	}
	return parse(content)
}

func parse(content []byte) (*File, error) {
	if bad, ok := errors.AsType[*toml.DecodeError](toml.Unmarshal(content, &struct{}{})); ok {
		line, column := bad.Position()
		fault := strings.TrimPrefix(bad.Error(), "toml: ")
		advice := `write text in quotes, as in fee = "10bp"`
		if lines := bytes.Split(content, []byte("\n")); line <= len(lines) && bytes.Contains(lines[line-1], []byte(`\`)) {
			advice = backslashAdvice
		}
		return nil, message.New("line %d, column %d: %s; %s", line, column, fault, advice).OnLine(line)
	}
	var p unstable.Parser
	file := &File{}
	table := &file.Table
	for p.Reset(content); p.NextExpression(); {
		node := p.Expression()
		key := keyOf(&p, node)
		if node.Kind != unstable.KeyValue {
			tables := file.under(key.Name)
			if node.Kind != unstable.ArrayTable || tables == nil {
				return nil, Errorf(key.Line, "%s is not a known heading; %s", text.Quote(key.Name), headingAdvice)
			}
			*tables = append(*tables, Table{Line: key.Line})
			table = &(*tables)[len(*tables)-1]
			continue
		}
		if !key.add(node.Value()) {
			return nil, Errorf(key.Line,
				"%s needs a value or a list of values, not a table; %s", text.Quote(key.Name), headingAdvice)
		}
		if slices.ContainsFunc(key.Values, hasEscapedLetter) {
			return nil, Errorf(key.Line, "%s has a control character; %s", text.Quote(key.Name), backslashAdvice)
		}
		for _, earlier := range table.Keys {
			if earlier.Name == key.Name {
				return nil, Errorf(key.Line, "%s was already set on line %d; keep one",
					text.Quote(key.Name), earlier.Line)
			}
		}
		table.Keys = append(table.Keys, key)
	}
	return file, p.Error()
}

func keyOf(p *unstable.Parser, node *unstable.Node) (key Key) {
	var parts []string
	for it := node.Key(); it.Next(); {
		parts, key.Line = append(parts, string(it.Node().Data)), p.Shape(it.Node().Raw).Start.Line
	}
	key.Name = strings.ReplaceAll(strings.Join(parts, "."), "_", "-")
	return key
}

// add reports false for a table.
func (k *Key) add(value *unstable.Node) bool {
	switch value.Kind {
	case unstable.InlineTable:
		return false
	case unstable.Array:
		for it := value.Children(); it.Next(); {
			if !k.add(it.Node()) {
				return false
			}
		}
	case unstable.Integer, unstable.Float:
		k.Values = append(k.Values, strings.ReplaceAll(string(value.Data), "_", ""))
	default:
		k.Values = append(k.Values, string(value.Data))
	}
	return true
}

// windowsPath begins with a drive or a dot, or ends in a file's extension.
var windowsPath = regexp.MustCompile(`^([A-Za-z]:|\.)|\.[A-Za-z]+$`)

// hasEscapedLetter reports whether a value is a path such as "C:\new\table.csv", in which TOML
// has turned \n and \t into a line feed and a tab.
func hasEscapedLetter(value string) bool {
	return strings.ContainsAny(value, "\b\t\n\f\r") && windowsPath.MatchString(value)
}
