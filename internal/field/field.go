// Package field is how an error names a setting. The library writes the Go field in
// backquotes, as in "raise `MaxCells`". The command, and a warning that is printed in a
// report, say the flag: "raise --max-cells".
package field

import (
	"regexp"
	"strings"
)

var (
	quotedField = regexp.MustCompile("`([A-Z][A-Za-z]*)`")
	// wordStart finds the capital that starts each word after the first: IDColumn has two words.
	wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
)

// irregular has the flags that are not their field's name in lower case with hyphens.
var irregular = map[string]string{
	"MaxVolatility": "--max-vol", "Dir": "-o", "Strategies": "--strategy", "Formats": "--format", "Funds": "--fund", "Expenses": "--expense",
}

// Flag returns the flag that sets a field: --max-cells for MaxCells.
func Flag(name string) string {
	if flag, ok := irregular[name]; ok {
		return flag
	}
	return "--" + strings.ToLower(wordStart.ReplaceAllString(name, "$1$3-$2$4"))
}

// AsFlags returns the message with a flag in place of each field that it names.
func AsFlags(message string) string {
	// An example of a strategy reads best as people type it.
	message = strings.ReplaceAll(message, "`Strategies` ", "-s ")
	return quotedField.ReplaceAllStringFunc(message, func(quoted string) string {
		return Flag(strings.Trim(quoted, "`"))
	})
}

// Named returns the fields that a message names, in its order.
func Named(message string) []string {
	var names []string
	for _, match := range quotedField.FindAllStringSubmatch(message, -1) {
		names = append(names, match[1])
	}
	return names
}
