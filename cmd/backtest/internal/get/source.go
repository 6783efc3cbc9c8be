// Package get downloads data from the sources that allow a program to. It is the only code that
// sends a request to another machine.
//
// To add a source, give it a file with a [Source], and list that in [Sources].
package get

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Source is a service that has data.
type Source struct {
	Name string
	// Has says what it offers, and Credit whose work that is.
	Has, Credit string
	// Terms is the address of its own terms of use.
	Terms string
	// Key is zero if it needs none.
	Key Key
	// Offered are names that it is known to have.
	Offered []string

	// unnamed is what is fetched if no name is given. Without any, a name is needed.
	unnamed []string
	// example is a name for an error to show.
	example string
	// spell checks a name as it was typed, and returns it as the source writes it.
	spell func(typed string) (string, error)
	pace  pace
	// fetch returns the file to save.
	fetch func(ctx context.Context, c *client, name string) ([]byte, error)
	// use gives the arguments of a command that uses the saved files.
	use func(paths []string) []string
}

// Key says which variable of the environment holds a source's key, and on which page to get one.
type Key struct{ Variable, Page string }

// Sources has those that need no key first.
var Sources = []Source{classic, french, ecb, twelveData, alphaVantage}

// Named finds a source, in any letter case.
func Named(name string) (Source, error) {
	var names []string
	for _, s := range Sources {
		names = append(names, s.Name)
	}
	if at := text.Index(names, name); at >= 0 {
		return Sources[at], nil
	}
	return Source{}, fmt.Errorf("%s is not a source; %s", text.Quote(name), text.Suggest(name, names))
}

// Names checks the names that were typed, and returns those to fetch, each once.
func (s Source) Names(typed []string) (names []string, _ error) {
	if len(typed) == 0 && len(s.unnamed) == 0 {
		return nil, fmt.Errorf("say what to get, as in: backtest get %s %s; for more, see backtest get",
			s.Name, s.example)
	}
	if len(typed) == 0 {
		return slices.Clone(s.unnamed), nil
	}
	for _, word := range typed {
		name, err := s.spell(word)
		if err != nil {
			return nil, fmt.Errorf("%s cannot be a name at %s; %w", text.Quote(word), s.Name, err)
		}
		at := slices.IndexFunc(names, func(other string) bool {
			return strings.EqualFold(fileName(other), fileName(name))
		})
		if at < 0 {
			names = append(names, name)
		} else if names[at] != name {
			return nil, fmt.Errorf("%s and %s would both be saved as %s; give one", names[at], name, fileName(name))
		}
	}
	return names, nil
}

// Command is a command that uses the files that were saved.
func (s Source) Command(paths []string) []string {
	paths = slices.Clone(paths)
	for k, path := range paths {
		if strings.HasPrefix(path, "-") { // it would be taken for a flag
			paths[k] = "./" + path
		}
	}
	return append([]string{"backtest"}, s.use(paths)...)
}

// oneOf spells a name that must be among some.
func oneOf(names []string) func(string) (string, error) {
	return func(typed string) (string, error) {
		if at := text.Index(names, typed); at >= 0 {
			return names[at], nil
		}
		return "", errors.New(text.Suggest(typed, names))
	}
}

// device matches a name that Windows keeps for a device. CON and PRN are tickers too.
var device = regexp.MustCompile(`(?i)^(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)`)

// fileName is the same on every system, so that a folder can be shared.
// A slash or a colon becomes an underscore, and a name that Windows reserves gets one, as in PRN_.csv.
func fileName(name string) string {
	name = strings.NewReplacer("/", "_", ":", "_").Replace(name)
	return device.ReplaceAllString(name, "${1}_$2") + ".csv"
}

// flag is a setting's name on the command line.
func flag(s message.Setting) string { return message.Flags.Sprintf("%s", s) }
