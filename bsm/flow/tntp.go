package flow

import (
	"io"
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
			p.FirstThrough = max(0, s.Int("the first through node", 0, maxNodes+1)-1)
		case s.Prefix("<"):
		case nodes == 0 || links == 0:
			s.Failf("a network needs <NUMBER OF NODES> and <NUMBER OF LINKS> before its links; give the network first, then the trips")
		case len(p.Arcs) == links:
			s.Failf("there are more than the %s that the header declares", text.Count(links, "link"))
		default:
			from, to := s.Int("the link's first node", 1, nodes), s.Int("the link's second node", 1, nodes)
			p.Arcs = append(p.Arcs, Arc{From: from - 1, To: to - 1, Capacity: s.Amount("the capacity")})
		}
	}
	if len(p.Arcs) < max(1, links) {
		s.Failf("the file ends after %s, and its header declares %d; it may be cut short", text.Count(len(p.Arcs), "link"), links)
	}
	for i := 1; i <= nodes && s.Err() == nil; i++ {
		p.Nodes = append(p.Nodes, strconv.Itoa(i))
	}
	return s.Err()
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
			node := strconv.Itoa(s.Int("the origin", 0, maxNodes))
			var known bool
			if origin, known = nodes[node]; !known {
				s.Failf("the origin %s is not in the network", node)
			}
		case origin < 0:
			s.Failf("a trips file needs a line such as Origin 1 before its demands")
		}
		for s.More() {
			node := strconv.Itoa(s.Int("the destination", 0, maxNodes))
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
