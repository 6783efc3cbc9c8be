package job

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/setting"
)

// Arguments returns the words that, after "backtest" on a command line, ask for the same as the
// Spec. No flag gives Portfolios or FileSettings, so a Spec with any is an error: use [Spec.WriteTOML].
func (s *Spec) Arguments() ([]string, error) {
	if len(s.Portfolios) > 0 {
		return nil, specErrorf("Portfolios", "%s have no flags; they go in a TOML file", field("Portfolios"))
	}
	if len(s.FileSettings) > 0 {
		return nil, specErrorf("FileSettings", "%s have no flags; they go in a TOML file", field("FileSettings"))
	}
	var command, files, flags []string
	for _, b := range newRequest(*s).bindings() {
		values := b.take()
		switch b.Field {
		case "Command":
			command = values
		case "Files":
			files = fileArguments(values)
		default:
			flags = append(flags, flagArguments(b, values)...)
		}
	}
	return slices.Concat(command, files, flags), nil
}

func flagArguments(b binding, values []string) (words []string) {
	flag := "--" + b.Key
	switch {
	case b.Repeats != "":
		flag = "--" + setting.Named(b.Repeats).Key
	case b.Field == "Strategies":
		flag = "-s"
	case b.holdsNames() && len(values) > 1:
		values = []string{strings.Join(values, ",")}
	}
	for _, value := range values {
		if b.isSwitch() {
			words = append(words, flag)
		} else {
			words = append(words, flag, value)
		}
	}
	return words
}

// fileArguments puts ./ before a name that could be taken for a flag or a command.
func fileArguments(files []string) (words []string) {
	for _, file := range files {
		likeFlag := strings.HasPrefix(file, "-") && file != "-"
		likeCommand := file != "" && strings.Trim(file, "abcdefghijklmnopqrstuvwxyz") == ""
		if likeFlag || likeCommand {
			file = "./" + file
		}
		words = append(words, file)
	}
	return words
}
