package flow

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/bsm/internal/scan"
)

const (
	maxNodes = 1_000_000
	maxRows  = 10_000_000 // arcs, and demands
)

// ReadNetwork reads a TNTP network file, or a CSV table with the columns from, to and
// capacity. The network may have 1,000,000 nodes and 10,000,000 arcs. Errors call the
// file name.
func ReadNetwork(r io.Reader, name string) (Problem, error) {
	var p Problem
	var err error
	if r, tntp := sniff(r); tntp {
		err = p.readTNTPNetwork(r, name)
	} else {
		err = p.readCSVNetwork(r, name)
	}
	if err != nil {
		return Problem{}, err
	}
	return p, nil
}

// ReadDemands adds to the network the demands of a TNTP trips file, or of a CSV table
// with the columns from, to and demand; at most 10,000,000. After an error it has added
// none. It warns if they fall short of a total that the file declares.
func (p *Problem) ReadDemands(r io.Reader, name string) (warnings []string, err error) {
	nodes := make(nodeIndex, len(p.Nodes))
	for i, node := range p.Nodes {
		nodes[node] = i
	}
	var demands []Demand
	var declared, total float64
	if r, tntp := sniff(r); tntp {
		demands, declared, err = readTNTPDemands(r, name, nodes)
	} else {
		demands, err = readCSVDemands(r, name, nodes)
	}
	if err != nil {
		return nil, err
	}
	p.Demands = append(p.Demands, demands...)
	for _, d := range demands {
		total += d.Amount
	}
	if total < 0.999*declared-1 { // published totals are rounded
		warnings = append(warnings, fmt.Sprintf("%s: the demands add up to %g, but <TOTAL OD FLOW> is %g; the file may be cut short", name, total, declared))
	}
	return warnings, nil
}

// nodeIndex finds a node by its name.
type nodeIndex map[string]int

// sniff tells whether the text starts as TNTP does.
func sniff(r io.Reader) (_ io.Reader, tntp bool) {
	buffered := bufio.NewReader(scan.Decoded(r))
	head, _ := buffered.Peek(1024) // a failure comes back with the next read
	head = bytes.ToLower(bytes.TrimSpace(head))
	line, _, _ := bytes.Cut(head, []byte("\n"))
	origin := bytes.HasPrefix(line, []byte("origin")) && !bytes.Contains(line, []byte("demand"))
	return buffered, origin || bytes.IndexAny(head, "<~") == 0
}
