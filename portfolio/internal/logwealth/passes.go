package logwealth

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

const (
	// runLength is how many periods are summed before their common part is taken off
	// again, which keeps the sums small and so their rounding.
	runLength = 1024
	// blockValues is the least work worth handing to another core.
	blockValues = 1 << 18
	maxBlocks   = 16
)

// Sum adds up a value and slopes over all periods. The function block returns the value of the
// periods from ≤ t < to, and adds their slopes to a slice of zeros. Past that slice's length, it
// has room for four times as many values.
//
// Blocks run on all cores. Their number depends on the table's size alone, so the rounding does
// not depend on the cores.
func (t *Table) Sum(slopes []float64, block func(slopes []float64, from, to int) float64) float64 {
	k, periods := len(slopes), t.Periods()
	count, stride := max(1, min(maxBlocks, k*periods/blockValues)), 5*k+16 // cores do not share a cache line
	t.partial = slices.Grow(t.partial[:0], count*stride)[:count*stride]
	run := func(b int) {
		part, from, to := t.partial[b*stride:][:stride], (periods/count*b)&^15, (periods/count*(b+1))&^15
		if b == count-1 {
			to = periods
		}
		clear(part[:k])
		part[5*k] = block(part[:k:5*k], from, to)
	}
	if count == 1 {
		run(0)
	} else {
		parallel.Each(count, run)
	}
	clear(slopes)
	value := 0.0
	for part := range slices.Chunk(t.partial, stride) {
		kernel.Axpy(slopes, 1, part[:k])
		value += part[5*k]
	}
	return value
}

// eachRun visits the periods from ≤ t < to in runs, each with its row-major rows.
func (t *Table) eachRun(from, to int, visit func(rows []float64, from, to int)) {
	n, closed := t.Assets(), min(to, t.Periods()-1)
	for ; from < closed; from += runLength {
		end := min(from+runLength, closed)
		visit(t.rows[from*n:end*n], from, end)
	}
	if closed < to {
		visit(t.last, closed, to)
	}
}

// Evaluate returns the log wealth of weights for all assets, and writes its slopes, less the
// number of periods.
func (t *Table) Evaluate(slopes, x []float64) float64 {
	return t.Sum(slopes, func(slopes []float64, from, to int) (sum float64) {
		var wealth [runLength]float64
		t.eachRun(from, to, func(rows []float64, from, to int) {
			w := wealth[:to-from]
			kernel.Rows(slopes, w, rows, x)
			floats.AddConst(-float64(len(w)), slopes)
			sum += kernel.LogSum(w)
		})
		return sum
	})
}

// Excesses writes Σ_t (c_t − levels_t)/divisors_t for each asset.
func (t *Table) Excesses(dst, levels, divisors []float64) {
	t.Sum(dst, func(sums []float64, from, to int) float64 {
		var buffer [runLength]float64
		t.eachRun(from, to, func(rows []float64, from, to int) {
			scales := buffer[:to-from]
			kernel.Reciprocals(scales, divisors[from:])
			kernel.VecMat(sums, scales, rows)
			floats.AddConst(-kernel.Dot(scales, levels[from:]), sums)
		})
		return 0
	})
}

// Factor is a matrix D with a row for each asset of a face and a column for each period, such that
// DDᵀ is minus an objective's Hessian.
type Factor interface {
	// Scales writes a number for each period from that one on, which Deviations is then given.
	Scales(dst []float64, from int)
	// Deviations writes the row of a place on the face, from that period on.
	Deviations(dst, scales []float64, place, from int)
}

// Products forms the products of a [Factor] in buffers that it keeps. The zero value works.
type Products struct {
	scales, tile []float64
	// The last product of a long table: its assets, its sums, the periods in those, and how many
	// of them were summed at one point.
	assets          []int
	sums            []float64
	periods, formed int
}

// Diagonal writes the diagonal of DDᵀ.
func (p *Products) Diagonal(dst []float64, d Factor, periods int) {
	clear(dst)
	for from := 0; from < periods; from += runLength {
		length := min(runLength, periods-from)
		p.resize(1, length)
		d.Scales(p.scales, from)
		for j := range dst {
			d.Deviations(p.tile, p.scales, j, from)
			dst[j] += kernel.Dot(p.tile, p.tile)
		}
	}
}

// Gram adds the part of DDᵀ at some places to the lower triangle of dst.
func (p *Products) Gram(dst []float64, d Factor, periods int, places []int) {
	p.add(dst, d, 0, periods, places)
}

// longTable is the number of periods from which a product is worth keeping.
const longTable = 1 << 14

// GrowingGram is [Products.Gram] for a table that grows between solves. It takes the face's assets too.
//
// When a long table has grown a little, the point has hardly moved. So the first call after that adds
// only the new periods to the last product. A second call forms it anew.
func (p *Products) GrowingGram(dst []float64, d Factor, periods int, face, places []int) {
	if periods < longTable {
		p.add(dst, d, 0, periods, places)
		return
	}
	assets := make([]int, len(places))
	for row, j := range places {
		assets[row] = face[j]
	}
	if grewALittle := periods > p.periods && 4*periods < 5*p.formed; !grewALittle || !slices.Equal(assets, p.assets) {
		p.assets, p.sums, p.periods, p.formed = assets, make([]float64, len(dst)), 0, periods
	}
	p.add(p.sums, d, p.periods, periods, places)
	p.periods = periods
	floats.Add(dst, p.sums)
}

// add adds the products over the periods from ≤ t < periods.
func (p *Products) add(dst []float64, d Factor, from, periods int, places []int) {
	k := len(places)
	tile := max(128, min(512, 3072/k&^15))
	for ; from < periods; from += tile {
		length := min(tile, periods-from)
		p.resize(k, length)
		d.Scales(p.scales, from)
		for row, j := range places {
			d.Deviations(p.tile[row*length:][:length], p.scales, j, from)
		}
		kernel.Gram(dst, p.tile, k)
	}
}

func (p *Products) resize(rows, length int) {
	p.scales, p.tile = slices.Grow(p.scales[:0], length)[:length], slices.Grow(p.tile[:0], rows*length)[:rows*length]
}
