package flow

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bsm-backtest/backtest/bsm/internal/scan"
	"github.com/bsm-backtest/backtest/internal/records"
	"github.com/bsm-backtest/backtest/internal/text"
)

// maxCSV is the limit on a table's bytes.
const maxCSV = 256 << 20

// csvRow is a line of either table.
type csvRow struct {
	Line     int    `csv:"#line"`
	From     string `csv:"from"`
	To       string `csv:"to"`
	Capacity string `csv:"capacity"`
	Demand   string `csv:"demand"`
}

func (p *Problem) readCSVNetwork(r io.Reader, name string) error {
	nodes := nodeIndex{}
	return readCSV(r, name, "capacity", func(node string) (int, error) {
		if _, known := nodes[node]; !known {
			if len(p.Nodes) == maxNodes {
				return 0, fmt.Errorf("the network has more than the limit of %s", text.Count(maxNodes, "node"))
			}
			nodes[node], p.Nodes = len(p.Nodes), append(p.Nodes, node)
		}
		return nodes[node], nil
	}, func(from, to int, capacity float64) { p.Arcs = append(p.Arcs, Arc{from, to, capacity}) })
}

func readCSVDemands(r io.Reader, name string, nodes nodeIndex) (demands []Demand, err error) {
	err = readCSV(r, name, "demand", func(node string) (int, error) {
		i, known := nodes[node]
		if !known {
			return 0, fmt.Errorf("the node %s is not in the network", text.Quote(node))
		}
		return i, nil
	}, func(from, to int, amount float64) { demands = append(demands, Demand{from, to, amount}) })
	return demands, err
}

// readCSV hands each row of a table with the columns from, to and column to add.
func readCSV(r io.Reader, name, column string, find func(node string) (int, error), add func(from, to int, amount float64)) error {
	table, separator, err := readTable(r)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if !table.Has("from") || !table.Has("to") || !table.Has(column) || table.Len() == 0 {
		return fmt.Errorf("%s: needs the header from,to,%s and rows below it, or else the TNTP format; give the network first, then the demands", name, column)
	}
	rows, err := records.Decode[csvRow](table)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, row := range rows {
		var ends [2]int
		for k, node := range [2]string{row.From, row.To} {
			ends[k], err = find(node)
			if node == "" {
				err = errors.New("the node is missing")
			}
			if err != nil {
				return fmt.Errorf("%s: line %d, column %s: %w", name, row.Line, [2]string{"from", "to"}[k], err)
			}
		}
		written := row.Capacity
		if column == "demand" {
			written = row.Demand
		}
		if separator == ';' {
			written = strings.Replace(written, ",", ".", 1)
		}
		amount, err := scan.Amount(written)
		if err != nil {
			return fmt.Errorf("%s: line %d, column %s: the value %w", name, row.Line, column, err)
		}
		add(ends[0], ends[1], amount)
	}
	return nil
}

// readTable splits on the commas, semicolons or tabs, whichever come first.
func readTable(r io.Reader) (table *records.Table, separator rune, err error) {
	limited := &io.LimitedReader{R: r, N: maxCSV + 1}
	buffered := bufio.NewReader(limited)
	reader := csv.NewReader(buffered)
	reader.FieldsPerRecord = -1
	head, _ := buffered.Peek(1024) // a failure comes back with the next read
	if i := bytes.IndexAny(head, ",;\t"); i >= 0 {
		reader.Comma = rune(head[i])
	}
	for table = (&records.Table{}); err == nil; {
		var cells []string
		cells, err = reader.Read()
		if err == nil {
			line, _ := reader.FieldPos(0)
			err = table.Add(line, cells)
		}
		if limited.N == 0 || table.Len() > maxRows {
			err = fmt.Errorf("is past the limits of 256 MiB and %s", text.Count(maxRows, "row"))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return table, reader.Comma, err
}
