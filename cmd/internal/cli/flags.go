package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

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

// Choice parses one of some words into dst.
func Choice[T ~string](dst *T, choices ...T) func(string) error {
	return func(s string) error {
		if *dst = T(strings.ToLower(s)); slices.Contains(choices, *dst) {
			return nil
		}
		var words []string
		for _, choice := range choices {
			words = append(words, string(choice))
		}
		last := len(words) - 1
		return fmt.Errorf("want %s or %s", strings.Join(words[:last], ", "), words[last])
	}
}

// Positive parses a positive number into dst. The example goes into the error.
func Positive(dst *float64, example string) func(string) error {
	return func(s string) (err error) {
		if *dst, err = strconv.ParseFloat(s, 64); err != nil || !(*dst > 0) || math.IsInf(*dst, 0) {
			return errors.New("want a positive number, such as " + example)
		}
		return nil
	}
}

// Count parses a positive whole number, which may be written like 1e6, into dst.
func Count(dst *int) func(string) error {
	return func(s string) error {
		v, err := strconv.ParseFloat(s, 64)
		if err != nil || !(v >= 1 && v <= min(1e15, math.MaxInt)) || v != math.Trunc(v) {
			return errors.New("want a whole number, 1 or more")
		}
		*dst = int(v)
		return nil
	}
}

// Duration parses a time above zero into dst, and refuses anything else with the advice. A bare
// number is in seconds.
func Duration(dst *time.Duration, advice string) func(string) error {
	return func(s string) (err error) {
		if _, err := strconv.ParseFloat(s, 64); err == nil {
			s += "s"
		}
		if *dst, err = time.ParseDuration(s); err != nil || *dst <= 0 {
			return errors.New(advice)
		}
		return nil
	}
}

// Seed parses a seed for random numbers into dst.
func Seed(dst *uint64) func(string) error {
	return func(s string) (err error) {
		if *dst, err = strconv.ParseUint(s, 10, 64); err != nil {
			return errors.New("want a whole number, 0 or more")
		}
		return nil
	}
}

// Text parses a string that is not empty into dst.
func Text(dst *string) func(string) error {
	return func(s string) error {
		if *dst = s; s == "" {
			return errors.New("want a value that is not empty")
		}
		return nil
	}
}
