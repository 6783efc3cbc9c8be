package strategy

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var hrpDefinition = definition{
	name: "hrp", title: "hierarchical risk parity",
	summary: "Hierarchical risk parity", source: "López de Prado 2016",
	build: func(p *params) portfolio.Strategy { return yearly(p, &hrp{risk: newRisk(p)}) },
}

// hrp is the [allocation] of López de Prado (2016). With d_ij = √((1 − ρ_ij)/2), it clusters
// the assets by single linkage on the Euclidean distances between the rows of d, and lists them
// as the tree does, the earlier-made branch first. It then halves the list again and again, and
// shares each part's weight between its halves in inverse proportion to their variances, with
// each half weighted by 1/σ². As published, the result can depend on the assets' order.
type hrp struct {
	risk
	rows, products []float64
}

func (s *hrp) allocate(x []float64, v *view) {
	if !s.measure(v) {
		return
	}
	c, shares := s.correlations(), make([]float64, len(s.assets))
	s.bisect(shares, c, s.order(c), 1)
	s.give(x, shares)
}

// link joins two assets.
type link struct {
	from, to int
	distance float64
}

// spanningTree has the links that single linkage makes, the shortest first.
func (s *hrp) spanningTree(c []float64) []link {
	n := len(s.assets)
	s.rows, s.products = resized(s.rows, n*n), resized(s.products, n*n)
	for k, rho := range c {
		s.rows[k] = math.Sqrt(max(0, 1-rho) / 2)
	}
	kernel.Gram(s.products, s.rows, n)
	var open, tree []link
	for i := 1; i < n; i++ {
		open = append(open, link{to: i, distance: math.Inf(1)})
	}
	for i := 0; len(open) > 0; i = tree[len(tree)-1].to {
		nearest := 0
		for k := range open {
			j := open[k].to
			if d := s.products[i*n+i] + s.products[j*n+j] - 2*s.products[max(i, j)*n+min(i, j)]; d < open[k].distance {
				open[k] = link{i, j, d}
			}
			if open[k].distance < open[nearest].distance {
				nearest = k
			}
		}
		tree = append(tree, open[nearest])
		open = slices.Delete(open, nearest, nearest+1)
	}
	slices.SortStableFunc(tree, func(a, b link) int { return cmp.Compare(a.distance, b.distance) })
	return tree
}

// order lists the assets as the leaves of the tree of clusters.
func (s *hrp) order(c []float64) []int {
	var clusters [][]int
	var clusterOf []int
	for i := range s.assets {
		clusters, clusterOf = append(clusters, []int{i}), append(clusterOf, i)
	}
	for _, l := range s.spanningTree(c) {
		a, b := clusterOf[l.from], clusterOf[l.to]
		joined := slices.Concat(clusters[min(a, b)], clusters[max(a, b)])
		for _, i := range joined {
			clusterOf[i] = len(clusters)
		}
		clusters = append(clusters, joined)
	}
	return clusters[len(clusters)-1]
}

func (s *hrp) bisect(shares, c []float64, list []int, weight float64) {
	if len(list) == 1 {
		shares[list[0]] = weight
		return
	}
	left, right := list[:len(list)/2], list[len(list)/2:]
	a, b := s.variance(c, left), s.variance(c, right)
	s.bisect(shares, c, left, weight*b/(a+b))
	s.bisect(shares, c, right, weight*a/(a+b))
}

// variance is that of some assets weighted by 1/σ². It is above zero, even for a perfect hedge.
func (s *hrp) variance(c []float64, list []int) float64 {
	sum, total := 0.0, 0.0
	for _, i := range list {
		row := 0.0
		for _, j := range list {
			row += c[i*len(s.assets)+j] / s.deviations[j]
		}
		sum, total = sum+row/s.deviations[i], total+1/(s.deviations[i]*s.deviations[i])
	}
	return max(sum/total, 1e-15) / total
}
