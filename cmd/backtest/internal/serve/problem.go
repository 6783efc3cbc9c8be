package serve

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bsm-backtest/backtest/internal/field"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// problem is an error in the page's words, and what it should stand beside.
type problem struct {
	Message string `json:"message"`
	// Key is that of a field.
	Key string `json:"key,omitempty"`
	// Portfolio counts from 1.
	Portfolio int    `json:"portfolio,omitempty"`
	File      string `json:"file,omitempty"`
}

var numberedPortfolio = regexp.MustCompile(`^portfolio (\d+): `)

// describe finds the place of an error that a request caused.
func (s *Server) describe(err error, spec job.Spec) *problem {
	message, p := s.files.hideFolder(err.Error()), &problem{}
	if named := field.Named(message); len(named) > 0 {
		p.Key = keyOfField(named[0])
	}
	if bad, ok := errors.AsType[*job.SpecError](err); ok {
		p.Key = keyOfField(bad.Field)
	}
	message = withoutOwnLabel(message, p.Key)
	p.Portfolio, message = portfolioAtFault(message, spec)
	if p.Portfolio > 0 {
		p.Key = ""
	}
	for _, f := range s.files.list() {
		if rest, found := strings.CutPrefix(message, f.Name); found && strings.IndexAny(rest, ":,") == 0 {
			p.File = f.Name
		}
	}
	p.Message = inPageWords(message)
	if p.File == "" {
		p.Message = sentence(p.Message)
	}
	return p
}

// keyOfField is empty for a field that is not on the page.
func keyOfField(name string) string {
	if c, found := controlOf(name); found {
		return c.Key
	}
	return ""
}

// ownLabel finds "`Fee` "x": " or "`Fee`: " at the start of a message.
var ownLabel = regexp.MustCompile("^`([A-Za-z]+)`( \".*?\")?: ")

// withoutOwnLabel drops a field's name and value from a message that will stand beside it.
func withoutOwnLabel(message, key string) string {
	if found := ownLabel.FindStringSubmatch(message); found != nil && keyOfField(found[1]) == key && (key != "" || found[1] == "Strategies") {
		return message[len(found[0]):]
	}
	return message
}

// portfolioAtFault is the number of the row that a message is about, or zero, and the rest of the message.
func portfolioAtFault(message string, spec job.Spec) (number int, rest string) {
	if found := numberedPortfolio.FindStringSubmatch(message); found != nil {
		number, _ = strconv.Atoi(found[1])
		rest = message[len(found[0]):]
		if label := ownLabel.FindStringSubmatch(rest); label != nil && label[1] == "Strategy" {
			rest = rest[len(label[0]):]
		}
		return number, rest
	}
	rows := spec.Portfolios
	for _, written := range spec.Strategies {
		rows = append(rows[:len(rows):len(rows)], job.Portfolio{Strategy: written})
	}
	for k, row := range rows {
		for _, name := range []string{row.Name, row.Strategy} {
			if rest, found := strings.CutPrefix(message, name+": "); found && name != "" {
				return k + 1, rest
			}
		}
		if _, err := strategy.Parse(row.Strategy); err != nil && err.Error() == message {
			name, _, _ := strings.Cut(row.Strategy, ":")
			return k + 1, strings.TrimPrefix(message, name+": ")
		}
	}
	return 0, message
}

var (
	quotedField = regexp.MustCompile("`[A-Z][A-Za-z]*`")
	flagName    = regexp.MustCompile(`(^|[\s(])--[a-z]+(-[a-z]+)*( [a-z]+)?`)
	// asFraction finds advice to write a rate as 0.03, which the page would take for 0.03%.
	asFraction = regexp.MustCompile(`(written as )[\d.]+(?:,| or) ([\d.]+%)|; from 100% up, write the % sign`)
)

// inPageWords puts the page's label in place of each field and flag that a message names.
func inPageWords(message string) string {
	message = asFraction.ReplaceAllString(text.Clean(message), "$1$2")
	message = quotedField.ReplaceAllStringFunc(message, func(quoted string) string {
		name := strings.Trim(quoted, "`")
		if label := setting.Named(name).Page.Label; label != "" {
			return "“" + label + "”"
		}
		return labelOfFlag(field.Flag(name))
	})
	return flagName.ReplaceAllStringFunc(message, func(found string) string {
		at := strings.Index(found, "--")
		return found[:at] + labelOfFlag(found[at:])
	})
}

// labelOfFlag takes a flag, and maybe the word after it, which may be one of its choices. It spells
// out a flag that the page has no field for.
func labelOfFlag(words string) string {
	key, next, _ := strings.Cut(strings.TrimLeft(words, "-"), " ")
	c, found := findControl(func(c control) bool { return c.Key == key })
	if !found {
		return strings.TrimSpace("the command's setting “" + strings.ReplaceAll(key, "-", " ") + "” " + next)
	}
	isNext := func(choice setting.Choice) bool { return choice.Value == next }
	if at := slices.IndexFunc(c.Choices, isNext); at >= 0 && next != "" {
		return "“" + c.Label + ": " + c.Choices[at].Label + "”"
	}
	return strings.TrimSpace("“" + c.Label + "” " + next)
}

// sentence gives a message its capital and its full stop.
func sentence(message string) string {
	first, size := utf8.DecodeRuneInString(message)
	if size == 0 {
		return ""
	}
	if !strings.HasSuffix(message, ".") && !strings.HasSuffix(message, "?") {
		message += "."
	}
	return string(unicode.ToUpper(first)) + message[size:]
}

// warningsInPageWords is never nil.
func (s *Server) warningsInPageWords(warnings []string) []string {
	worded := []string{}
	for _, warning := range warnings {
		worded = append(worded, inPageWords(s.files.hideFolder(warning)))
	}
	return worded
}
