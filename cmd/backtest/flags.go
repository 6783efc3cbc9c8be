package main

import (
	"reflect"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/job"
)

// flags are all commands' flags. Every command parses all of them, so that a command line
// still works when only its subcommand is changed.
type flags struct {
	spec          job.Spec
	config        string
	help, version bool
	serve         serveOptions
	// filesAreTyped is set if the files are the command line's, and not a config file's.
	filesAreTyped bool

	set *pflag.FlagSet
	// typed has every value of each flag that sets the Spec.
	typed map[string][]string
}

// newFlags declares a flag for each row of the table of settings.
func newFlags() *flags {
	f := &flags{set: cli.Flags(""), typed: map[string][]string{}}
	for _, group := range setting.Groups {
		for _, s := range group.Settings {
			f.declare(s)
		}
	}
	return f
}

// declare adds a flag. All but the command's own set the Spec.
func (f *flags) declare(s setting.Setting) {
	setSpec := func(typed string) error {
		f.typed[s.Key] = append(f.typed[s.Key], typed)
		return f.spec.Set(s.Key, typed)
	}
	switch {
	case s.Field == "Config":
		f.set.FuncP(s.Key, s.Short, s.Help, value.Text(&f.config))
	case s.Field == "Port":
		f.set.FuncP(s.Key, s.Short, s.Help, f.serve.parsePort)
	case s.Field == "NoOpen":
		f.set.BoolVarP(&f.serve.noOpen, s.Key, s.Short, false, s.Help)
	case s.Field == "Help":
		f.set.BoolVarP(&f.help, s.Key, s.Short, false, s.Help)
	case s.Field == "Version":
		f.set.BoolVarP(&f.version, s.Key, s.Short, false, s.Help)
	case setting.FieldIn(&f.spec, s).Kind() == reflect.Bool:
		f.set.BoolFuncP(s.Key, s.Short, s.Help, setSpec)
	default:
		f.set.FuncP(s.Key, s.Short, s.Help, setSpec)
	}
}

// given names the flags that the command line has.
func (f *flags) given() (keys []string) {
	f.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			keys = append(keys, flag.Name)
		}
	})
	return keys
}
