// Package shell writes a command so that the user can paste it into their shell.
package shell

import (
	"os"
	"regexp"
	"runtime"
	"strings"
)

// Shell is a way of quoting.
type Shell int

// The shells.
const (
	POSIX Shell = iota
	PowerShell
	Cmd
)

// Users is the shell that started the program, as far as that can be told.
func Users() Shell { return on(runtime.GOOS, os.Getenv) }

// on tells the shell by the system and the environment. On Windows, Git's bash sets MSYSTEM, and
// cmd.exe sets PROMPT.
func on(system string, getenv func(string) string) Shell {
	switch {
	case system != "windows" || getenv("MSYSTEM") != "":
		return POSIX
	case getenv("PROMPT") != "":
		return Cmd
	}
	return PowerShell
}

// Line quotes words so that the shell reads them back.
func (s Shell) Line(words []string) string {
	quoted := make([]string, len(words))
	for k, word := range words {
		quoted[k] = s.quote(word)
	}
	return strings.Join(quoted, " ")
}

var (
	// A word that begins with "=" names a program in zsh.
	plainInPOSIX = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)
	// PowerShell splits a word that begins with a dash at a point or a colon.
	plainOnWindows = regexp.MustCompile(`^(-[\w-]*|[\w+:./\\][\w+:./\\-]*)$`)
)

func (s Shell) quote(word string) string {
	switch {
	case s == POSIX && plainInPOSIX.MatchString(word), s != POSIX && plainOnWindows.MatchString(word):
		return word
	case s == PowerShell:
		return quoteForPowerShell(word)
	case s == Cmd:
		return quoteForCmd(word)
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// singleQuote is any that PowerShell takes for one.
var singleQuote = regexp.MustCompile(`['‘’‚‛]`)

// quoteForPowerShell prefers double quotes, which cmd.exe reads too.
func quoteForPowerShell(word string) string {
	if !strings.ContainsAny(word, "$`\"“”„") {
		return `"` + word + `"`
	}
	return "'" + singleQuote.ReplaceAllString(word, "$0$0") + "'"
}

var (
	backslashesBeforeQuote = regexp.MustCompile(`(\\+)("|$)`)
	variableOfCmd          = regexp.MustCompile(`%(\w\w+[%:])`)
)

// quoteForCmd escapes for cmd.exe, and for the program, which splits its own command line. Nothing can be
// escaped between the quotes of cmd.exe, so they are closed around a quote or the start of a variable.
func quoteForCmd(word string) string {
	word = backslashesBeforeQuote.ReplaceAllString(word, "$1$1$2")
	word = strings.ReplaceAll(word, `"`, `"\^""`)
	return `"` + variableOfCmd.ReplaceAllString(word, `%"^$1"`) + `"`
}
