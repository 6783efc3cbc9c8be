package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/boolquad"
	"github.com/bsm-backtest/backtest/bsm/cover"
	"github.com/bsm-backtest/backtest/bsm/flow"
	"github.com/bsm-backtest/backtest/bsm/minimax"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
)

// timeLimit is how long each solve may take.
const timeLimit = 30 * time.Second

type instance struct {
	name  string
	delta float64
	solve func(context.Context, bsm.Settings) (bsm.Bracket, error)
}

// problems gives the steps and time of each instance under each schedule.
func problems(ctx context.Context, dir string) (string, error) {
	all, err := instances(ctx, dir)
	if err != nil {
		return "", err
	}
	table := "| Instance | δ | Schedule | Steps | Gap reached | Time |\n|---|--:|---|--:|--:|--:|\n"
	for _, in := range all {
		for k, schedule := range []bsm.Schedule{nil, bsm.Adaptive{}, bsm.Paper{}} {
			limited, cancel := context.WithTimeout(ctx, timeLimit)
			start := time.Now()
			b, err := in.solve(limited, bsm.Settings{Tol: in.delta, Schedule: schedule})
			cancel()
			if err != nil && !errors.Is(err, context.DeadlineExceeded) {
				return "", err
			}
			table += fmt.Sprintf("| %s | %g | `%s` | %s | %.2g | %.2f s |\n", in.name, in.delta, []string{"auto", "adaptive", "paper"}[k],
				text.Grouped(b.Steps), math.Log(b.Upper/b.Lower), time.Since(start).Seconds())
		}
	}
	return table, nil
}

func instances(ctx context.Context, dir string) ([]instance, error) {
	var files [3]*bytes.Reader
	for i, name := range []string{"SiouxFalls_net.tntp", "SiouxFalls_trips.tntp", "g05_60.0"} {
		content, err := os.ReadFile(filepath.Join(dir, "problems", name))
		if err != nil {
			return nil, err
		}
		files[i] = bytes.NewReader(content)
	}
	network, networkErr := flow.ReadNetwork(files[0], "the network")
	_, tripsErr := network.ReadDemands(files[1], "the trips")
	graph, graphErr := boolquad.ReadGraph(files[2], "the graph")
	nyse, nyseErr := data.LoadTable(ctx, filepath.Join(dir, "classic", "nyse-o.csv"), data.Options{})
	return []instance{
		covering(200, 1000, 0.02, 0.02),
		{"`flow`: Sioux Falls", 0.02, func(ctx context.Context, s bsm.Settings) (bsm.Bracket, error) {
			r, err := flow.Solve(ctx, network, s)
			return r.Bracket, err
		}},
		{"`minimax`: nyse-o", 0.001, func(ctx context.Context, s bsm.Settings) (bsm.Bracket, error) {
			r, err := minimax.SolveTable(ctx, mat.NewDense(len(nyse.Rows), len(nyse.Columns), nyse.Values), s)
			return r.Bracket, err
		}},
		cutting("g05_60.0", graph),
		cutting("random, 250 nodes", randomGraph(250, 0.1)),
	}, errors.Join(networkErr, tripsErr, graphErr, nyseErr)
}

// covering is a seeded set-covering problem with costs from 1 to 100.
func covering(rows, columns int, density, delta float64) instance {
	rng := rand.New(rand.NewPCG(1, 1))
	p := cover.Problem{Costs: make([]float64, columns), Rows: make([]cover.Row, rows)}
	for j := range p.Costs {
		p.Costs[j] = float64(1 + rng.IntN(100))
	}
	for i := range p.Rows {
		p.Rows[i].Need = 1
		for _, j := range rng.Perm(columns)[:int(density*float64(columns))] {
			p.Rows[i].Entries = append(p.Rows[i].Entries, cover.Entry{Column: j, Value: 1})
		}
	}
	name := fmt.Sprintf("`cover`: random, %d × %s", rows, text.Grouped(columns))
	return instance{name, delta, func(ctx context.Context, s bsm.Settings) (bsm.Bracket, error) {
		r, err := cover.Solve(ctx, p, s)
		return r.Bracket, err
	}}
}

func cutting(name string, g boolquad.Graph) instance {
	return instance{"`maxcut`: " + name, 0.01, func(ctx context.Context, s bsm.Settings) (bsm.Bracket, error) {
		r, err := boolquad.Solve(ctx, g.CutMatrix(), 0, s)
		return r.Bracket, err
	}}
}

func randomGraph(nodes int, density float64) boolquad.Graph {
	rng, g := rand.New(rand.NewPCG(1, 2)), boolquad.Graph{Nodes: nodes}
	for i := range nodes {
		for j := range i {
			if rng.Float64() < density {
				g.Edges = append(g.Edges, boolquad.Edge{From: i, To: j, Weight: 1})
			}
		}
	}
	return g
}
