package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// MaxSettings is the largest grid.
const MaxSettings = 10_000

var errTooLarge = fmt.Errorf("the grid has more than the limit of %s; use a larger step, as in 2..200..10", text.Count(MaxSettings, "setting"))

// Grid is every combination of some values of a strategy's parameters.
type Grid struct {
	Strategy string
	Axes     []Axis

	parser strategy.Parser
	// plain has the arguments that are not swept: those before each axis, and then those after the last.
	plain [][]string
}

// Axis is a parameter and the values that it takes, perhaps only one.
type Axis struct {
	Name   string
	Values []string
}

// ParseGrid reads a strategy whose parameters may be ranges, a..b or a..b..step, and
// lists, a/b/c: "olmar:window=3..30,epsilon=5/10/20". It checks every setting.
//
// Weights and the modifiers that are numbers can be swept too. Names, files and the weights of a glide
// path are taken as they are written.
func ParseGrid(spec string) (Grid, error) { return ParseGridWith(spec, strategy.Parser{}) }

// ParseGridWith is [ParseGrid] for the strategies that a parser knows.
func ParseGridWith(spec string, parser strategy.Parser) (Grid, error) {
	head := rowspec.Head(spec)
	name, arguments, _ := strings.Cut(spec, ":")
	if head.Is("exec") {
		program, _ := rowspec.Split(spec, nil) // an error comes with the first setting
		name, arguments = name+":"+program.Arguments, strings.TrimPrefix(arguments[len(program.Arguments):], ",")
	}
	g := Grid{Strategy: name, parser: parser, plain: [][]string{nil}}
	for _, piece := range rowspec.Pieces(arguments) {
		if !isSwept(piece, head, parser) {
			g.plain[len(g.Axes)] = append(g.plain[len(g.Axes)], piece)
			continue
		}
		axis, err := parseAxis(piece, MaxSettings/g.Size())
		if err != nil {
			return Grid{}, err
		}
		g.Axes, g.plain = append(g.Axes, axis), append(g.plain, nil)
	}
	if g.Axes == nil {
		return Grid{}, nothingToSweep(spec, parser)
	}
	for i := range g.Size() {
		entry, err := g.entry(g.values(i))
		if err != nil {
			return Grid{}, err
		} else if entry.Hindsight != 0 {
			return Grid{}, fmt.Errorf("%s sees the future, so it cannot be swept; type its weights with crp", name)
		}
	}
	return g, nil
}

// isSwept reports whether one of a strategy's arguments is an axis.
func isSwept(piece string, of rowspec.Spec, parser strategy.Parser) bool {
	key, written, found := strings.Cut(piece, "=")
	key = strings.ToLower(strings.TrimSpace(key))
	modifier, isModifier := rowspec.Find(key)
	if isModifier && of.HasWeights() && rowspec.IsShare(written) && parser.Assets != nil {
		isModifier = text.Index(parser.Assets(), key) < 0
	}
	switch {
	case !found || key == "file" && !of.Is("exec"):
		return false
	case isModifier:
		return !modifier.IsText
	}
	return !of.Is("glide") || key == "years" || key == "after"
}

// parseAxis reads a parameter with at most so many values.
func parseAxis(piece string, most int) (Axis, error) {
	at := strings.LastIndex(piece, "=") // a mix's member has parameters of its own: of=bsm+olmar:window=3..30
	axis := Axis{Name: strings.TrimSpace(piece[:at])}
	for item := range strings.SplitSeq(piece[at+1:], "/") {
		values, err := expand(strings.TrimSpace(item))
		if err != nil {
			return Axis{}, err
		}
		for _, v := range values {
			if !slices.Contains(axis.Values, v) {
				axis.Values = append(axis.Values, v)
			}
		}
		if len(axis.Values) > most {
			return Axis{}, errTooLarge
		}
	}
	return axis, nil
}

// nothingToSweep is the error for a spec without an axis.
func nothingToSweep(spec string, parser strategy.Parser) error {
	head := rowspec.Head(spec)
	switch _, err := parser.Parse(spec); {
	case head.Is("weights"):
		return errors.New("files of weights cannot be swept; " +
			"to compare them, give each to a run as a strategy of its own")
	case head.Is("account"):
		return errors.New("an account is a record of what happened, so it has no values to try")
	case err != nil && (head.Arguments != "" || !head.HasWeights()):
		return err
	case head.Is("exec"):
		return errors.New(`a sweep needs values to try, as in "exec:python3 mine.py {window},window=3..30"; ` +
			"if the last word has an = of its own, put a space before the comma")
	}
	return errors.New("a sweep needs values to try, as in olmar:window=3..30,epsilon=5/10/20")
}

func expand(item string) ([]string, error) {
	parts := strings.Split(item, "..")
	if len(parts) == 1 {
		return parts, nil
	}
	bad := fmt.Errorf("%s is not a range; write a..b or a..b..step, with a ≤ b and a positive step", text.Quote(item))
	numbers := [3]float64{2: 1}
	for i, part := range parts {
		v := value.ParseRate(part)
		if i >= len(numbers) || math.IsNaN(v) {
			return nil, bad
		}
		numbers[i] = v
	}
	from, to, step := numbers[0], numbers[1], numbers[2]
	steps := math.Floor((to-from)/step + 1e-9)
	switch {
	case !(step > 0 && steps >= 0):
		return nil, bad
	case steps >= MaxSettings:
		return nil, errTooLarge
	case steps == 0 && to > from && len(parts) == 2:
		return nil, fmt.Errorf("%s needs a step, since it is shorter than 1: write a..b..step", text.Quote(item))
	}
	values := make([]string, int(steps)+1)
	for i := range values {
		v := from + float64(i)*step
		if math.Abs(v) < 1e-9*step {
			v = 0
		}
		values[i] = strconv.FormatFloat(v, 'g', 12, 64)
	}
	return values, nil
}

// Size is the number of settings.
func (g Grid) Size() int {
	size := 1
	for _, axis := range g.Axes {
		size *= len(axis.Values)
	}
	return size
}

// values returns setting i; the last axis changes fastest.
func (g Grid) values(i int) []string {
	values := make([]string, len(g.Axes))
	for a, axis := range slices.Backward(g.Axes) {
		values[a], i = axis.Values[i%len(axis.Values)], i/len(axis.Values)
	}
	return values
}

// spec is what is typed for the setting of some values.
func (g Grid) spec(values []string) string {
	var pieces []string
	for a := range len(values) + 1 {
		if a < len(g.plain) {
			pieces = append(pieces, g.plain[a]...)
		}
		if a < len(values) {
			pieces = append(pieces, g.Axes[a].Name+"="+values[a])
		}
	}
	if rowspec.Head(g.Strategy).Is("exec") {
		return g.Strategy + "," + strings.Join(pieces, ",")
	}
	return g.Strategy + ":" + strings.Join(pieces, ",")
}

// entry makes the setting of some values. Those that vary are added to a name that it was given.
func (g Grid) entry(values []string) (portfolio.Entry, error) {
	spec := g.spec(values)
	entry, err := g.parser.Parse(spec)
	var swept []string
	for a, axis := range g.Axes {
		if len(axis.Values) > 1 {
			swept = append(swept, axis.Name+"="+values[a])
		}
	}
	if isNamed := entry.Name != spec; isNamed && swept != nil {
		entry.Name += " (" + strings.Join(swept, ",") + ")"
		entry.Title = entry.Name
	}
	return entry, err
}
