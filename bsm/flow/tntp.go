package flow

import (
	"io"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/bsm-backtest/backtest/bsm/internal/scan"
	"github.com/bsm-backtest/backtest/internal/text"
)

func newTNTP(r io.Reader, name string) *scan.Scanner {
	s := scan.New(r, name)
	s.Separators, s.Comments = ":;", "~"
	return s
}

func (p *Problem) readTNTPNetwork(r io.Reader, name string) error {
	s, nodes, links := newTNTP(r, name), 0, 0
	for s.Line() {
		switch {
		case len(p.Arcs) == 0 && s.Prefix("<NUMBER OF NODES>"):
			nodes = s.Int("the number of nodes", 1, maxNodes)
		case len(p.Arcs) == 0 && s.Prefix("<NUMBER OF LINKS>"):
			links = s.Int("the number of links", 1, maxRows)
		case s.Prefix("<FIRST THRU NODE>"):
			p.FirstThrough = s.Int("the first through node", 0, maxNodeNumber)
		case s.Prefix("<"):
		case nodes == 0 || links == 0:
			s.Failf("a network needs <NUMBER OF NODES> and <NUMBER OF LINKS> before its links; give the network first, then the trips")
		case len(p.Arcs) == links:
			s.Failf("there are more than the %s that the header declares", text.Count(links, "link"))
		default:
			from, to := s.Int("the link's first node", 0, maxNodeNumber), s.Int("the link's second node", 0, maxNodeNumber)
			p.Arcs = append(p.Arcs, Arc{From: from, To: to, Capacity: s.Amount("the capacity")})
		}
	}
	if len(p.Arcs) < max(1, links) {
		s.Failf("the file ends after %s, and its header declares %d; it may be cut short", text.Count(len(p.Arcs), "link"), links)
	}
	if s.Err() == nil && p.index(nodes) > nodes {
		s.Failf("the links join more than the %s that the header declares", text.Count(nodes, "node"))
	}
	return s.Err()
}

// maxNodeNumber is the largest that names a node.
const maxNodeNumber = math.MaxInt32

// index turns the nodes' numbers into indices, in their order, and returns how many the arcs
// join. The nodes are those, and 1 to the declared count.
func (p *Problem) index(declared int) (joined int) {
	var numbers []int
	for _, a := range p.Arcs {
		numbers = append(numbers, a.From, a.To)
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	joined = len(numbers)
	for number := range declared {
		numbers = append(numbers, number+1)
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	for _, number := range numbers {
		p.Nodes = append(p.Nodes, strconv.Itoa(number))
	}
	for k, a := range p.Arcs {
		p.Arcs[k].From, p.Arcs[k].To = sort.SearchInts(numbers, a.From), sort.SearchInts(numbers, a.To)
	}
	p.FirstThrough = sort.SearchInts(numbers, p.FirstThrough)
	if numbers[0] == 0 && p.FirstThrough == 1 {
		p.FirstThrough = 0 // a first through node of 1 means that there are no zones
	}
	return joined
}

func readTNTPDemands(r io.Reader, name string, nodes nodeIndex) (demands []Demand, declared float64, err error) {
	s, origin := newTNTP(r, name), -1
	for s.Line() {
		switch {
		case s.Prefix("<TOTAL OD FLOW>") && s.More():
			declared = s.Amount("the total flow")
			continue
		case s.Prefix("<"):
			continue
		case s.Prefix("Origin"):
			node := strconv.Itoa(s.Int("the origin", 0, maxNodeNumber))
			var known bool
			origin, known = nodes[node]
			if !known {
				s.Failf("the origin %s is not in the network", node)
			}
		case origin < 0:
			s.Failf("a trips file needs a line such as Origin 1 before its demands")
		}
		for s.More() {
			node := strconv.Itoa(s.Int("the destination", 0, maxNodeNumber))
			to, known := nodes[node]
			if !known {
				s.Failf("the destination %s is not in the network", node)
			}
			if amount := s.Amount("the demand"); amount > 0 {
				demands = append(demands, Demand{From: origin, To: to, Amount: amount})
			}
			if len(demands) > maxRows {
				s.Failf("the file has more than the limit of %s", text.Count(maxRows, "demand"))
			}
		}
	}
	return demands, declared, s.Err()
}
