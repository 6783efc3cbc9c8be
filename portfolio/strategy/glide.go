package strategy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

var glideDefinition = definition{
	name: "glide", title: "a glide path",
	summary: "Move from some weights to others, as in glide:A=90%..30%,B,years=30",
	build:   parseGlide,
}

// glide is a glide path. It moves in a straight line from the first weights to the last, and then stays:
//
//	x = first + s·(last − first),   s = (t/P − after)/years, held between 0 and 1,
//
// after t periods, of which a year has P.
type glide struct {
	first, last  crp
	years, after float64

	from, to []float64
	perYear  float64
	periods  int
}

const glideForm = "write glide:A=90%..30%,B=10%..70%,years=30"

func parseGlide(p *params) portfolio.Strategy {
	var weights, own []string
	arguments := p.all(Param{Name: "ASSET", Meaning: "its first and last weight, as in 90%..30%"})
	for _, piece := range rowspec.Pieces(arguments) {
		if p.parser.isGlideParameter(piece) {
			own = append(own, piece)
		} else {
			weights = append(weights, piece)
		}
	}
	g, timing := &glide{}, params{raw: strings.Join(own, ",")}
	g.years = timing.number("years", 0, bounds{0.001, 1000}, "how long the move takes")
	g.after = timing.number("after", 0, bounds{0, 1000}, "the years before it begins")
	timing.declared[0].Default = ""
	p.declared = append(p.declared, timing.declared...)
	if err := timing.finish(); err != nil {
		p.failf("%w", err)
	} else if err := g.setWeights(strings.Join(weights, ","), p.parser); err != nil {
		p.failf("%w; %s", err, glideForm)
	} else if g.years == 0 {
		p.failf("needs the years that the move takes; %s", glideForm)
	}
	return g
}

// isGlideParameter tells years and after from the weight of an asset, which may have either name.
func (p Parser) isGlideParameter(piece string) bool {
	key, written, _ := strings.Cut(piece, "=")
	key = strings.ToLower(strings.TrimSpace(key))
	if key != "years" && key != "after" {
		return false
	}
	isWeight := strings.ContainsAny(written, "%.") && p.isAsset(key)
	return !isWeight
}

func (g *glide) setWeights(arguments string, p Parser) error {
	first, err := splitShares(arguments, p.knownAssets())
	if err != nil {
		return err
	}
	last := slices.Clone(first)
	for k, s := range first {
		if from, to, moves := strings.Cut(s.weight, ".."); moves && from != "" && to != "" {
			first[k].weight, last[k].weight = strings.TrimSpace(from), strings.TrimSpace(to)
		}
	}
	for _, end := range []struct {
		which  string
		shares []typedShare
		fixed  *crp
	}{{"first", first, &g.first}, {"last", last, &g.last}} {
		if end.fixed.assets, end.fixed.weights, err = weightsOf(end.shares); err != nil {
			return err
		}
		if sum := floats.Sum(end.fixed.weights); !(math.Abs(sum-1) <= float.RoundingInSums) {
			return fmt.Errorf("the %s weights sum to %.6g, not 1", end.which, sum)
		}
	}
	return nil
}

func (g *glide) Start(x []float64, setup portfolio.Setup) error {
	g.from, g.to = make([]float64, len(x)), make([]float64, len(x))
	g.perYear, g.periods = cmp.Or(setup.PeriodsPerYear, 252), 0
	err := cmp.Or(g.first.Start(g.from, setup), g.last.Start(g.to, setup))
	copy(x, g.from)
	return err
}

func (g *glide) Update(x, _ []float64) {
	g.periods++
	gone := clamp((float64(g.periods)/g.perYear-g.after)/g.years, 0, 1)
	for i, from := range g.from {
		x[i] = (1-gone)*from + gone*g.to[i]
	}
}

func (*glide) Style() portfolio.Style { return portfolio.Names }

// Signed implements [portfolio.Signed].
func (g *glide) Signed() bool { return g.first.Signed() || g.last.Signed() }

func (g *glide) Traits() kind.Traits {
	return kind.Traits{Typed: g.first.assets, Ages: true}
}

// title is "a glide from 90% A and 10% B to 30% A and 70% B over 30 years".
func (g *glide) title() string {
	title := "a glide in " + text.Count(len(g.first.assets), "asset")
	if first := describeShares(g.first.assets, g.first.weights); first != "" {
		title = "a glide from " + first + " to " + describeShares(g.last.assets, g.last.weights)
	}
	title += " over " + inYears(g.years)
	if g.after > 0 {
		title += fmt.Sprintf(" (after %s)", inYears(g.after))
	}
	return title
}

func inYears(years float64) string {
	if years == math.Trunc(years) {
		return text.Count(int(years), "year")
	}
	return fmt.Sprintf("%.4g years", years)
}
