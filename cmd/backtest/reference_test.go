package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/cmd/internal/clitest"
	"github.com/bsm-backtest/backtest/internal/setting"
)

// referenceOfFlags is the manual's tables of flags.
func referenceOfFlags() string {
	var tables strings.Builder
	for _, group := range setting.Groups {
		if group.Heading != "" {
			fmt.Fprintf(&tables, "\n| %s | Meaning | Default |\n|---|---|---|\n", group.Heading)
		}
		for _, s := range group.Settings {
			flag := "`--" + s.Key + "`"
			if parts := strings.Split(s.Help, "`"); len(parts) > 1 {
				flag = "`--" + s.Key + " " + parts[1] + "`"
			}
			if s.Short != "" {
				flag = "`-" + s.Short + "`, " + flag
			}
			fmt.Fprintf(&tables, "| %s | %s | %s|\n", flag, s.Manual, strings.TrimLeft(s.Default+" ", " "))
		}
	}
	return tables.String()
}

func TestTheReferenceOfFlagsIsCurrent(t *testing.T) {
	clitest.Generated(t, "../../docs/reference/commands.md", "internal/setting", referenceOfFlags())
}

func TestTheTableNamesOnlyCommandsThatExist(t *testing.T) {
	for _, group := range setting.Groups {
		for _, s := range group.Settings {
			for _, name := range setting.Named(s.Field).Commands {
				if !slices.ContainsFunc(commands, func(c command) bool { return string(c.name) == string(name) }) {
					t.Errorf("--%s acts on %s, which is no command", s.Key, name)
				}
			}
		}
	}
}
