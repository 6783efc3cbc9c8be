package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm/boolquad"
	"github.com/bsm-backtest/backtest/bsm/cover"
	"github.com/bsm-backtest/backtest/bsm/flow"
	"github.com/bsm-backtest/backtest/bsm/minimax"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
)

// problem is a subcommand. Its value is what the bracket encloses.
type problem struct {
	name, title, value string
	files              int
	read               func(*session, context.Context) (solver, error)
}

// solver solves a problem that has been read. Its answer is never nil.
type solver func(context.Context) (answer, error)

var problems = []problem{
	{"cover", "Fractional covering", "Least cost", 1, (*session).cover},
	{"flow", "Maximal concurrent flow", "Multiple λ of the demands", 2, (*session).flow},
	{"minimax", "Minimax", "Best worst row", 1, (*session).minimax},
	{"maxcut", "Semidefinite relaxation of max-cut", "Value of the relaxation", 1, (*session).maxcut},
}

// open hands a file, or standard input for "-", to read.
func (s *session) open(path string, read func(r io.Reader, name string) error) error {
	if path == "-" {
		return read(s.In, "standard input")
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("cannot %w", err)
	}
	return errors.Join(read(file, path), file.Close())
}

func (s *session) cover(context.Context) (solver, error) {
	var p cover.Problem
	err := s.open(s.files[0], func(r io.Reader, name string) (err error) {
		p, err = cover.Read(r, name)
		return err
	})
	return func(ctx context.Context) (answer, error) {
		result, err := cover.Solve(ctx, p, s.settings)
		return &coverAnswer{newBracket(result.Bracket), result.Cover, result.Packing}, err
	}, err
}

func (s *session) flow(context.Context) (solver, error) {
	var p flow.Problem
	err := s.open(s.files[0], func(r io.Reader, name string) (err error) {
		p, err = flow.ReadNetwork(r, name)
		return err
	})
	if err == nil {
		err = s.open(s.files[1], func(r io.Reader, name string) (err error) {
			s.warnings, err = p.ReadDemands(r, name)
			return err
		})
	}
	return func(ctx context.Context) (answer, error) {
		result, err := flow.Solve(ctx, p, s.settings)
		return newFlowAnswer(p, result), err
	}, err
}

func (s *session) minimax(ctx context.Context) (solver, error) {
	s.table.Stdin = s.In
	s.table.Progress = s.progress.Reading
	table, err := data.LoadTable(ctx, s.files[0], s.table)
	if err != nil {
		return nil, err
	}
	s.warnings = message.ListOf(table, table.Warnings).Strings(message.Flags)
	return func(ctx context.Context) (answer, error) {
		result, err := minimax.SolveTable(ctx, mat.NewDense(len(table.Rows), len(table.Columns), table.Values), s.settings)
		return &minimaxAnswer{newBracket(result.Bracket), shares(table.Columns, result.Weights), shares(table.Rows, result.X)}, err
	}, nil
}

func (s *session) maxcut(context.Context) (solver, error) {
	var g boolquad.Graph
	err := s.open(s.files[0], func(r io.Reader, name string) (err error) {
		g, err = boolquad.ReadGraph(r, name)
		return err
	})
	return func(ctx context.Context) (answer, error) {
		result, err := g.MaxCut(ctx, s.seed, s.settings)
		a := &cutAnswer{bracket: newBracket(result.Bracket), Cut: result.Value, Signs: result.Signs, Y: result.Y}
		for i := range result.Signs {
			a.Gram = append(a.Gram, mat.Row(nil, i, result.Gram))
		}
		return a, err
	}, err
}
