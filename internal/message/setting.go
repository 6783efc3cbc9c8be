package message

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/bsm-backtest/backtest/internal/setting"
)

// Setting is the name of a Go field that users set, such as "MaxCells".
type Setting string

// String returns the name in backquotes.
func (s Setting) String() string { return "`" + string(s) + "`" }

// To returns the setting with a value, written as it would be typed.
func (s Setting) To(value any) Choice { return Choice{s, fmt.Sprint(value)} }

// Errorf returns an error about the setting, which begins with its name.
func (s Setting) Errorf(format string, args ...any) error { return About(s, New(format, args...)) }

// wordStart finds the capital that starts each word after the first: IDColumn has two words.
var wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)

// Key is the setting's flag without its dashes: max-cells for MaxCells. For a field that the table
// of settings lacks, such as one of bsm, it is the name in lower case with hyphens.
func (s Setting) Key() string {
	if s == "Dir" { // the folder of reports.Output
		return setting.Named("Out").Short
	}
	if key := setting.Named(string(s)).Key; key != "" {
		return key
	}
	return strings.ToLower(wordStart.ReplaceAllString(string(s), "$1$3-$2$4"))
}

// Flag is how the command line names the setting.
func (s Setting) Flag() string {
	key := s.Key()
	if len(key) == 1 {
		return "-" + key
	}
	return "--" + key
}

// Choice is a setting and a value of it. The value is empty where only the setting is meant.
type Choice struct {
	Setting Setting
	Value   string
}

// String returns the choice with Go's name.
func (c Choice) String() string { return c.After(c.Setting.String()) }

// After writes the value after a name of the setting.
func (c Choice) After(name string) string {
	if c.Value == "" {
		return name
	}
	return name + " " + c.Value
}

func (c Choice) asFlag() string {
	if c.Setting == "Strategies" && c.Value != "" { // an example reads best as people type it
		return c.After("-s")
	}
	return c.After(c.Setting.Flag())
}

func choiceOf(arg any) (_ Choice, ok bool) {
	if setting, ok := arg.(Setting); ok {
		return Choice{Setting: setting}, true
	}
	choice, ok := arg.(Choice)
	return choice, ok
}
