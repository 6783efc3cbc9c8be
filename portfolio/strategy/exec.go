package strategy

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/internal/child"
)

var execDefinition = definition{
	name: "exec", title: "your program",
	summary: `A program of your own, as in "exec:python3 mine.py"`,
	build: func(p *params) portfolio.Strategy {
		p.all(Param{Name: "COMMAND", Meaning: "it answers each line of JSON with an array of weights"})
		p.failf("a program is accepted only from the command line, as a strategy by itself: %s",
			message.Setting("Strategies").To(`"exec:python3 mine.py"`))
		return nil
	},
}

// Program makes a strategy of a child process, which is started without a shell for each run.
// [Parse] never does, so that a spec from elsewhere cannot start one.
//
// The child reads a line of JSON with the assets and terms, then one for each finished period,
// and answers each with a JSON array of weights. It is killed when the run or the context ends,
// or when it is silent for the timeout. What it writes to its standard error goes to stderr.
func Program(ctx context.Context, command []string, timeout time.Duration, stderr io.Writer) portfolio.Entry {
	start := func() (*child.Process, error) { return child.Start(ctx, command, timeout, stderr) }
	return portfolio.Entry{Name: "exec:" + strings.Join(command, " "), Strategy: &program{start: start}}
}

type program struct {
	start   func() (*child.Process, error)
	process *child.Process
	periods int
	failed  bool
}

type openingLine struct {
	Assets         []string `json:"assets"`
	Fee            float64  `json:"fee"`
	PeriodsPerYear float64  `json:"periods_per_year"`
	Cash           bool     `json:"cash"`
	Seed           uint64   `json:"seed"`
	MaxLeverage    float64  `json:"max_leverage,omitzero"`
	MaxShort       float64  `json:"max_short,omitzero"`
}

type periodLine struct {
	Date      *string   `json:"date"`
	Relatives []float64 `json:"relatives"`
	Listed    []bool    `json:"listed"`
	Due       bool      `json:"due"`
}

func (p *program) Start(x []float64, setup portfolio.Setup) (err error) {
	_ = p.Close() // an earlier run's
	p.process, err = p.start()
	if err != nil {
		return err
	}
	p.periods, p.failed = 0, false
	line, _ := json.Marshal(openingLine{setup.Assets, setup.Fee, setup.PeriodsPerYear, setup.Cash, setup.Seed, setup.MaxLeverage, setup.MaxShort}) // all is finite
	if err := p.ask(x, line); err != nil {
		return fmt.Errorf("for period 1, %w", err)
	}
	return nil
}

func (*program) Traits() kind.Traits { return kind.Traits{IsProgram: true} }

// Update leaves weights that are refused if the child fails.
func (p *program) Update(x, c []float64) {
	if p.Observe(x, plainPeriod(c)) != nil {
		x[0] = math.NaN()
	}
}

func (p *program) Observe(x []float64, period portfolio.Period) error {
	p.periods++
	message, after := periodLine{Relatives: period.Relatives, Listed: period.Listed, Due: period.Due}, ""
	if !period.Date.IsZero() {
		message.Date = new(strings.TrimSuffix(period.Date.Format("2006-01-02T15:04:05.999999"), "T00:00:00"))
		after = ", after " + *message.Date
	}
	line, err := json.Marshal(message)
	if err == nil {
		err = p.ask(x, line)
	}
	if err != nil {
		return fmt.Errorf("for period %d%s, %w", p.periods+1, after, err)
	}
	return nil
}

// ask sends a line, and reads the answer into x.
func (p *program) ask(x []float64, line []byte) error {
	answer, err := p.process.Ask(line)
	if err == nil {
		err = readWeights(x, answer)
		if err != nil {
			err = fmt.Errorf("the program answered %s: %w", text.Quote(string(answer)), err)
		}
	}
	p.failed = err != nil
	return err
}

func readWeights(x []float64, answer []byte) error {
	var numbers []*float64
	if json.Unmarshal(answer, &numbers) != nil || len(numbers) != len(x) {
		return fmt.Errorf("want a JSON array of %s on one line; print anything else to standard error", text.Count(len(x), "weight"))
	}
	for i, v := range numbers {
		if v == nil {
			return fmt.Errorf("weight %d is not a number", i+1)
		}
		x[i] = *v
		if isRounding := *v < 0 && *v >= -1e-9; isRounding {
			x[i] = 0
		}
	}
	sum := floats.Sum(x)
	if sum > 1+float.RoundingInSums {
		return message.Errorf("the weights sum to %.6g, not 1; "+
			"to borrow, set %s and give the last asset, cash, a negative weight", sum, message.Setting("MaxLeverage"))
	}
	if math.Abs(sum-1) > float.RoundingInSums {
		return message.Errorf("the weights sum to %.6g, not 1; to hold cash, add %s and weight the last asset",
			sum, cashSetting)
	}
	floats.Scale(1/sum, x)
	return nil
}

// Close ends the child. One that has answered more often than it was asked was out of step.
func (p *program) Close() error {
	if p.process == nil {
		return nil
	}
	process := p.process
	p.process = nil
	if p.failed {
		process.Kill()
	} else if extra := process.Finish(); strings.HasPrefix(extra, "[") {
		return errors.New("the program gave more answers than it was sent periods; it must print one line for each line that it reads")
	}
	return nil
}
