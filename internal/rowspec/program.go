package rowspec

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/message"
)

// splitProgram takes the parameters and modifiers off the end of a command. It takes none from inside
// quotes, or from a word that has an equals sign of its own before them.
func (s *Spec) splitProgram() {
	var quote rune
	wordHasEquals := false
	for at, r := range s.Arguments {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
		case r == '"' || r == '\'':
			quote = r
		case unicode.IsSpace(r):
			wordHasEquals = false
		case r == '=':
			wordHasEquals = true
		case r == ',' && !wordHasEquals && s.takeEnd(at):
			return
		}
	}
}

// takeEnd takes what follows a comma, if all of that is parameters and modifiers.
func (s *Spec) takeEnd(comma int) bool {
	taken := Spec{Strategy: s.Strategy, Arguments: s.Arguments[:comma]}
	pieces := strings.Split(s.Arguments[comma+1:], ",")
	for k := 0; k < len(pieces); k++ {
		p := pairOf(pieces[k])
		written, _, _ := strings.Cut(strings.TrimSpace(pieces[k]), "=")
		modifier, isModifier := Find(p.Key)
		hasMoreWords := strings.ContainsFunc(p.Value, unicode.IsSpace)
		isText := modifier.IsText && !strings.Contains(p.Value, " -")
		switch isQuoted := strings.IndexAny(p.Value, `"'`) == 0; {
		case p.Key == "" || isQuoted || hasMoreWords && !isText:
			return false
		case strings.Contains(taken.Arguments, "{"+written+"}"):
			taken.Parameters = append(taken.Parameters, Pair{written, p.Value})
			continue
		case !isModifier:
			return false
		case p.Key == "band" && k+1 < len(pieces) && IsShare(pieces[k+1]):
			k++
			p.Value += "," + strings.TrimSpace(pieces[k])
		}
		taken.Modifiers = append(taken.Modifiers, p)
	}
	*s = taken
	return true
}

// Command is the words of a program, with the value of each parameter in place of its name in braces.
// It cuts at the spaces that are not in quotes. Nothing else is special, and nothing in a value is.
func (s Spec) Command() (words []string, _ error) {
	var quote rune
	inWord := false
	for _, r := range s.Arguments {
		if quote == 0 && unicode.IsSpace(r) {
			inWord = false
			continue
		} else if !inWord {
			words, inWord = append(words, ""), true
		}
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		default:
			words[len(words)-1] += string(r)
		}
	}
	if quote != 0 || len(words) == 0 {
		return nil, message.Errorf("exec: want a command with its quotes closed, as in %s",
			message.Setting("Strategies").To(`"exec:python3 'my file.py'"`))
	}
	var replacements []string
	for _, p := range s.Parameters {
		replacements = slices.Concat(replacements, []string{"{" + p.Key + "}", p.Value})
	}
	for k, word := range words {
		words[k] = strings.NewReplacer(replacements...).Replace(word)
	}
	return words, nil
}
