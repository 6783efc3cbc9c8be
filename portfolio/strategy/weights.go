package strategy

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
)

var weightsDefinition = definition{
	name: "weights", title: "your file of weights",
	summary: "Dated targets from a file, as in weights:file=mine.csv",
	build: func(p *params) portfolio.Strategy {
		return Weights(p.file("weights", "a row of weights for each date on which to trade"), p.parser.Input).Strategy
	},
}

// file reads the one parameter of a strategy that comes from a file.
func (p *params) file(strategy, meaning string) (path string) {
	key, path, _ := strings.Cut(p.all(Param{Name: "file", Meaning: meaning}), "=")
	if !strings.EqualFold(strings.TrimSpace(key), "file") || strings.TrimSpace(path) == "" {
		p.failf("needs a file; write %s:file=mine.csv", strategy)
	}
	return strings.TrimSpace(path)
}

// weights buys the rows of a file, as [data.Market.LoadTargets] reads them.
type weights struct {
	path    string
	options data.Options
}

// Weights is the strategy weights:file=path, with options for reading the file.
func Weights(path string, options data.Options) portfolio.Entry {
	w := weights{path, options}
	return portfolio.Entry{Name: "weights:file=" + path, Title: w.title(), Strategy: w}
}

func (w weights) title() string { return "the weights in " + filepath.Base(w.path) }

func (w weights) Targets(ctx context.Context, m *data.Market) (*data.Targets, error) {
	options := w.options
	options.SignedWeights = true // the backtest holds them to its limits
	return m.LoadTargets(ctx, w.path, options)
}

// Start is only reached from inside another strategy: a backtest asks for the Targets.
func (weights) Start([]float64, portfolio.Setup) error {
	return errors.New("a file of weights has its own dates, so it cannot be part of another strategy")
}

func (weights) Update(_, _ []float64) {}

func (weights) Style() portfolio.Style { return portfolio.Names }
