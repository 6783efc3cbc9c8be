package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/internal/text"
)

// screenWidth is where help and messages are wrapped.
const screenWidth = 80

// Flags makes a set that keeps its order and prints nothing itself.
func Flags(title string) *pflag.FlagSet {
	set := pflag.NewFlagSet(title, pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	return set
}

// Parse parses the arguments with all the groups' flags, and returns the others.
func Parse(args []string, groups ...*pflag.FlagSet) ([]string, error) {
	all := Flags("")
	var names []string
	for _, group := range groups {
		all.AddFlagSet(group)
		group.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	}
	err := all.Parse(args)
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if nearest, ok := text.Nearest(unknown.GetSpecifiedName(), names); ok {
			err = fmt.Errorf("%w; did you mean --%s?", err, nearest)
		}
	}
	return all.Args(), Usage(err)
}

// Help lists the groups' flags under their titles.
func Help(groups ...*pflag.FlagSet) string {
	var help strings.Builder
	for _, group := range groups {
		var heads, usages []string
		width := 0
		group.VisitAll(func(f *pflag.Flag) {
			value, usage := pflag.UnquoteUsage(f)
			head := strings.TrimSpace("--" + f.Name + " " + value)
			if f.Shorthand != "" {
				head = "-" + f.Shorthand + ", " + head
			}
			heads, usages, width = append(heads, head), append(usages, usage), max(width, len(head))
		})
		fmt.Fprintf(&help, "\n%s:\n", group.Name())
		for k, head := range heads {
			for _, line := range text.Wrap(usages[k], screenWidth-width-4) {
				fmt.Fprintf(&help, "  %-*s  %s\n", width, head, line)
				head = ""
			}
		}
	}
	return help.String()
}
