package strategy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// params reads the "key=value,..." after a strategy's name. Reading a parameter
// declares it, and the first fault is kept for finish.
type params struct {
	raw      string
	parser   Parser
	whole    bool // the strategy reads raw itself
	declared []Param
	err      error
}

// bounds is the range of a parameter.
type bounds struct{ low, high float64 }

var (
	share       = bounds{0, 1}
	positive    = bounds{1e-9, 1e9}
	nonNegative = bounds{0, 1e9}
	windows     = bounds{1, 1000}
)

func (p *params) failf(format string, args ...any) {
	if p.err == nil {
		p.err = message.Errorf(format, args...)
	}
}

// failIn is for the value of one parameter.
func (p *params) failIn(name, written string, err error) {
	p.failf("%w", message.InParameter(name, text.Quote(written), err))
}

func (p *params) pairs() (keys, values []string) {
	for pair := range strings.SplitSeq(p.raw, ",") {
		if key, value, _ := strings.Cut(pair, "="); strings.TrimSpace(pair) != "" {
			keys, values = append(keys, strings.ToLower(strings.TrimSpace(key))), append(values, strings.TrimSpace(value))
		}
	}
	return keys, values
}

// text declares a parameter, and returns it as it was written.
func (p *params) text(name, fallback, meaning string) (written string, given bool) {
	p.declared = append(p.declared, Param{Name: name, Default: fallback, Meaning: meaning})
	keys, values := p.pairs()
	if i := slices.Index(keys, name); i >= 0 {
		return values[i], true
	}
	return fallback, false
}

func (p *params) read(name string, fallback float64, b bounds, meaning string, integer bool) float64 {
	written, given := p.text(name, strconv.FormatFloat(fallback, 'f', -1, 64), meaning)
	if !given {
		return fallback
	}
	v, err := text.ParseNumber(written)
	if err != nil || !(v >= b.low && v <= b.high) || integer && v != math.Trunc(v) {
		kind := "a number"
		if integer {
			kind = "a whole number"
		}
		p.failIn(name, written, fmt.Errorf("want %s from %g to %g", kind, b.low, b.high))
		return fallback
	}
	return v
}

func (p *params) number(name string, fallback float64, b bounds, meaning string) float64 {
	return p.read(name, fallback, b, meaning, false)
}

func (p *params) integer(name string, fallback int, b bounds, meaning string) int {
	return int(p.read(name, float64(fallback), b, meaning, true))
}

// all declares a parameter that takes everything after the colon.
func (p *params) all(declared Param) string {
	p.whole, p.declared = true, append(p.declared, declared)
	return p.raw
}

// finish reports a parameter that was not declared, or any other fault.
func (p *params) finish() error {
	if p.whole {
		return p.err
	}
	var names []string
	for _, d := range p.declared {
		names = append(names, d.Name)
	}
	keys, _ := p.pairs()
	for i, key := range keys {
		switch modifier, isNear := text.Nearest(key, modifierNames()); {
		case isNear && !slices.Contains(names, key) && !isNearAny(key, names):
			return fmt.Errorf("there is no parameter %s; did you mean %s?", text.Quote(key), text.Quote(modifier))
		case len(names) == 0:
			return errors.New("takes no parameters")
		case !slices.Contains(names, key):
			return fmt.Errorf("there is no parameter %s; %s", text.Quote(key), text.Suggest(key, names))
		case slices.Contains(keys[:i], key):
			return fmt.Errorf("%s is given twice", key)
		}
	}
	return p.err
}

func isNearAny(word string, choices []string) bool {
	_, isNear := text.Nearest(word, choices)
	return isNear
}
