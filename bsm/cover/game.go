package cover

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
)

// game is the problem with every cost and need scaled to 1, so that the shares z of
// the budget lie on a simplex and ψ(z) is the least coverage of a row.
type game struct {
	rows, columns   [][]link
	rowOf, columnOf []int // their places in the problem

	spend, coverage []float64 // a cover, and what each row gets from it
	price, load     []float64 // a packing, and what it charges each column
}

// link is an entry as its row or its column sees it.
type link struct {
	to    int
	value float64
}

// newGame leaves out rows that need nothing, rows that a free column covers, which it
// buys into cover, and columns that serve no other row or are overpriced.
func newGame(p Problem, cover []float64) *game {
	g, worth := &game{}, replacementCosts(p)
	place := slices.Repeat([]int{-1}, len(p.Costs))
	for i, row := range p.Rows {
		free := slices.IndexFunc(row.Entries, func(e Entry) bool { return e.Value > 0 && p.Costs[e.Column] == 0 })
		if free >= 0 {
			e := row.Entries[free]
			cover[e.Column] = max(cover[e.Column], row.Need/e.Value)
		}
		if free >= 0 || row.Need == 0 {
			continue
		}
		var links []link
		for _, e := range row.Entries {
			if e.Value == 0 || worth[e.Column] < p.Costs[e.Column]*(1-1e-9) {
				continue
			}
			if place[e.Column] < 0 {
				place[e.Column] = len(g.columns)
				g.columns, g.columnOf = append(g.columns, nil), append(g.columnOf, e.Column)
			}
			j, value := place[e.Column], e.Value/row.Need/p.Costs[e.Column]
			if last := len(g.columns[j]) - 1; last >= 0 && g.columns[j][last].to == len(g.rows) {
				g.columns[j][last].value += value
				links[slices.IndexFunc(links, func(l link) bool { return l.to == j })].value += value
				continue
			}
			links, g.columns[j] = append(links, link{j, value}), append(g.columns[j], link{len(g.rows), value})
		}
		g.rows, g.rowOf = append(g.rows, links), append(g.rowOf, i)
	}
	g.spend, g.load = make([]float64, len(g.columns)), make([]float64, len(g.columns))
	g.price, g.coverage = make([]float64, len(g.rows)), make([]float64, len(g.rows))
	return g
}

// replacementCosts is what each column's coverage costs when each of its rows gets it
// from that row's cheapest column. No optimum buys a column that costs more, and no
// packing that fits the other columns overloads it.
func replacementCosts(p Problem) []float64 {
	worth := make([]float64, len(p.Costs))
	for _, row := range p.Rows {
		cheapest := math.Inf(1)
		for _, e := range row.Entries {
			if e.Value > 0 {
				cheapest = min(cheapest, p.Costs[e.Column]/e.Value)
			}
		}
		for _, e := range row.Entries {
			if e.Value > 0 && row.Need > 0 {
				worth[e.Column] += cheapest * e.Value
			}
		}
	}
	return worth
}

func (g *game) problem() bsm.Problem {
	return bsm.Problem{
		Set: bsm.Simplex(len(g.columns)), DualDim: len(g.rows),
		Oracle: func(grad, u, z []float64) float64 {
			multiply(g.coverage, g.rows, z)
			worst := floats.MinIdx(g.coverage)
			clear(grad)
			clear(u)
			u[worst] = 1
			add(grad, 1, g.rows[worst])
			return g.coverage[worst]
		},
		Lower: func(z []float64) float64 { return 1 / g.cover(z) },
		Upper: func(u []float64) float64 { return 1 / g.pack(u) },
	}
}

// cover scales z until it covers, gives back what each column can spare, smallest
// first, and returns the cost of the result, which it leaves in g.spend.
func (g *game) cover(z []float64) float64 {
	multiply(g.coverage, g.rows, z)
	scale := 1 / floats.Min(g.coverage)
	floats.ScaleTo(g.spend, scale, z)
	floats.Scale(scale, g.coverage)
	for _, j := range ascending(z) {
		spare := g.spend[j]
		for _, l := range g.columns[j] {
			spare = min(spare, max(0, g.coverage[l.to]-1)/l.value)
		}
		g.spend[j] -= spare
		add(g.coverage, -spare, g.columns[j])
	}
	multiply(g.coverage, g.rows, g.spend)
	floats.Scale(1/floats.Min(g.coverage), g.spend)
	return floats.Sum(g.spend)
}

// pack scales u until it fits, raises each price as far as it can go, and returns the
// worth of the result, which it leaves in g.price.
func (g *game) pack(u []float64) float64 {
	multiply(g.load, g.columns, u)
	scale := 1 / floats.Max(g.load)
	floats.ScaleTo(g.price, scale, u)
	floats.Scale(scale, g.load)
	for _, i := range slices.Backward(ascending(u)) {
		room := math.Inf(1)
		for _, l := range g.rows[i] {
			room = min(room, max(0, 1-g.load[l.to])/l.value)
		}
		g.price[i] += room
		add(g.load, room, g.rows[i])
	}
	return floats.Sum(g.price)
}

func multiply(dst []float64, matrix [][]link, x []float64) {
	for i, links := range matrix {
		sum := 0.0
		for _, l := range links {
			sum += l.value * x[l.to]
		}
		dst[i] = sum
	}
}

func add(dst []float64, a float64, links []link) {
	for _, l := range links {
		dst[l.to] += a * l.value
	}
}

func ascending(values []float64) []int {
	order := make([]int, len(values))
	floats.ArgsortStable(slices.Clone(values), order)
	return order
}
