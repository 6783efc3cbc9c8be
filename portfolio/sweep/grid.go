package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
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
}

// Axis is a parameter and the values that it takes, perhaps only one.
type Axis struct {
	Name   string
	Values []string
}

// ParseGrid reads a strategy whose parameters may be ranges, a..b or a..b..step, and
// lists, a/b/c: "olmar:window=3..30,epsilon=5/10/20". It checks every setting.
func ParseGrid(spec string) (Grid, error) {
	name, arguments, _ := strings.Cut(spec, ":")
	g, size := Grid{Strategy: name}, 1
	for pair := range strings.SplitSeq(arguments, ",") {
		key, list, ok := strings.Cut(pair, "=")
		if !ok {
			if _, err := strategy.Parse(name); err != nil {
				return Grid{}, err
			}
			return Grid{}, errors.New("a sweep needs values to try, as in olmar:window=3..30,epsilon=5/10/20")
		}
		// A mix's member has parameters of its own: of=bsm+olmar:window=3..30.
		if at := strings.LastIndex(list, "="); at >= 0 {
			key, list = key+"="+list[:at], list[at+1:]
		}
		axis := Axis{Name: strings.TrimSpace(key)}
		for item := range strings.SplitSeq(list, "/") {
			values, err := expand(strings.TrimSpace(item))
			if err != nil {
				return Grid{}, err
			}
			for _, v := range values {
				if !slices.Contains(axis.Values, v) {
					axis.Values = append(axis.Values, v)
				}
			}
			if size*len(axis.Values) > MaxSettings {
				return Grid{}, errTooLarge
			}
		}
		g.Axes, size = append(g.Axes, axis), size*len(axis.Values)
	}
	for i := range size {
		entry, err := strategy.Parse(g.name(g.values(i)))
		if err != nil {
			return Grid{}, err
		} else if _, scripted := entry.Strategy.(portfolio.Scripted); scripted {
			return Grid{}, errors.New("files of weights cannot be swept; to compare them, give each to a run as a strategy of its own")
		}
	}
	return g, nil
}

func expand(item string) ([]string, error) {
	parts := strings.Split(item, "..")
	if len(parts) == 1 {
		return parts, nil
	}
	bad := fmt.Errorf("%s is not a range; write a..b or a..b..step, with a ≤ b and a positive step", text.Quote(item))
	numbers := [3]float64{2: 1}
	for i, part := range parts {
		v, err := text.ParseNumber(part)
		if i >= len(numbers) || err != nil {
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

func (g Grid) name(values []string) string {
	pairs := make([]string, len(values))
	for a, value := range values {
		pairs[a] = g.Axes[a].Name + "=" + value
	}
	return g.Strategy + ":" + strings.Join(pairs, ",")
}
