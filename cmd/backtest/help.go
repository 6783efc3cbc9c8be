package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
)

// usualFlags are those that the main help shows.
var usualFlags = []string{"strategy", "from", "to", "fee", "rebalance", "benchmark", "out", "no-report", "json"}

type groups = []setting.Group

// topic is a page of help on some flags.
type topic struct {
	name, summary string
	// introduction comes before the flags, and may be empty.
	introduction string
	groups       groups
}

var topics = []topic{
	{"input", "dates, columns, and overriding a guess", "", groups{setting.Input}},
	{
		"trading", "strategies, fees, cash, bands and delays", "",
		groups{setting.Strategies, setting.Terms, setting.Trading, setting.Rates},
	},
	{"plan", "deposits, withdrawals and config files", planHelp, groups{setting.Money, setting.Comparisons}},
	{"limits", "limits on the best fixed portfolio, and its solver", "", groups{setting.Hindsight}},
	{"leverage", "borrowing and short sales", leverageHelp, groups{setting.Leverage}},
	{"funds", "geared funds, expenses, currencies and backfill", fundsHelp, groups{setting.Funds}},
	{"output", "the report's files and formats", "", groups{setting.Files, setting.Report, setting.General}},
	{"flags", "every flag", "", setting.Groups},
}

// checkTopic returns an error unless the word after help is a command or a topic.
func checkTopic(word string) error {
	var names []string
	for _, c := range commands {
		names = append(names, string(c.name))
	}
	for _, t := range topics {
		names = append(names, t.name)
	}
	if word == "" || word == "help" || slices.Contains(names, word) {
		return nil
	}
	return fmt.Errorf("there is no help on %s; the commands and topics are %s", text.Quote(word), text.And(names))
}

// helpOn is the help on a command or a topic. For any other word it is the main help.
func (f *flags) helpOn(word string) string {
	for _, t := range topics {
		if t.name == word {
			return strings.TrimLeft(t.introduction+f.list(t.groups), "\n")
		}
	}
	for _, c := range commands[1:] {
		if string(c.name) == word {
			return c.help + f.list(c.shown) + "\nFor the other flags, see backtest help.\n"
		}
	}
	usual := cli.Flags("Usual flags")
	for _, name := range usualFlags {
		usual.AddFlag(f.set.Lookup(name))
	}
	help := runHelp + cli.Help(usual) + "\nFor more, type backtest help and a command, or one of these topics:\n"
	for _, t := range topics {
		help += fmt.Sprintf("  %-9s %s\n", t.name, t.summary)
	}
	return help
}

// list is the help on the flags of some groups.
func (f *flags) list(shown groups) string {
	var sets []*pflag.FlagSet
	for _, group := range shown {
		set := cli.Flags(group.Title)
		for _, s := range group.Settings {
			set.AddFlag(f.set.Lookup(s.Key))
		}
		sets = append(sets, set)
	}
	return cli.Help(sets...)
}
