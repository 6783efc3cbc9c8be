package job_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
)

// trial is a drawn market, and a Spec for it.
type trial struct {
	t      *testing.T
	random *rand.Rand
	dir    string
	prices prices
	spec   job.Spec
	// mayBeRefused is set by a feature that does not suit every market.
	mayBeRefused bool
}

func newTrial(t *testing.T, random *rand.Rand) *trial {
	t.Helper()
	c := &trial{t: t, random: random, dir: t.TempDir()}
	c.spec = job.Spec{Kind: "prices", Weights: true, RegretPoints: "8"}
	c.spec.Frequency = c.oneOf("", "", "", "weekly", "weekly", "monthly", "monthly", "quarterly", "yearly")
	days := 300 + random.IntN(300)
	if hasFewPeriods := c.spec.Frequency == "quarterly" || c.spec.Frequency == "yearly"; hasFewPeriods {
		days += 2000
	}
	c.prices = drawPrices(random, days)
	c.spec.Files = []string{c.write("prices.csv", c.prices.String())}
	return c
}

// isRefusal reports whether an error only says that a feature does not suit the trial's market.
func (c *trial) isRefusal(err error) bool {
	_, unsuited := errors.AsType[*portfolio.SettingError](err)
	return unsuited && c.mayBeRefused
}

// write puts a file into the trial's folder, and returns its path.
func (c *trial) write(name, content string) string {
	path := filepath.Join(c.dir, name)
	expect.NoError(c.t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func (c *trial) chance(p float64) bool { return c.random.Float64() < p }

func (c *trial) oneOf(values ...string) string { return values[c.random.IntN(len(values))] }

// quick is the Spec without a report.
func (c *trial) quick() job.Spec {
	spec := c.spec
	spec.NoReport, spec.JSON = true, true
	return spec
}

// only is the Spec without a report, and with one row.
func (c *trial) only(row string) job.Spec {
	spec := c.quick()
	spec.Strategies, spec.Portfolios = []string{row}, slices.Clone(spec.Portfolios)
	for k := range spec.Portfolios {
		spec.Portfolios[k].OnlyByName = true
	}
	return spec
}

func (c *trial) logIfFailed() {
	if c.t.Failed() {
		c.t.Log("the Spec:\n" + written(c.t, c.spec.WriteTOML))
	}
}

// prices are those of the assets A, B, C and so on, on weekdays. A price that is missing is NaN.
// A is always quoted.
type prices struct {
	dates []time.Time
	rows  [][]float64
	// order has the assets as the file's columns do.
	order []int
}

func drawPrices(random *rand.Rand, days int) prices {
	assets := 3 + random.IntN(3)
	var p prices
	level := make([]float64, assets)
	for i := range level {
		level[i], p.order = 20+100*random.Float64(), append(p.order, i)
	}
	for date := time.Date(2015, 1, 1+random.IntN(360), 0, 0, 0, 0, time.UTC); len(p.dates) < days; date = date.AddDate(0, 0, 1) {
		if isWeekend(date) {
			continue
		}
		for i := range level {
			level[i] *= math.Exp(0.0003 + 0.015*random.NormFloat64())
		}
		p.dates, p.rows = append(p.dates, date), append(p.rows, slices.Clone(level))
	}
	for i := 1; i < assets; i++ {
		halt := days/3 + random.IntN(days/4)
		lateListing, delisting := [2]int{0, 20 + random.IntN(days/5)}, [2]int{days - 20 - random.IntN(days/6), days}
		for _, gap := range [][2]int{lateListing, delisting, {halt, halt + 1 + random.IntN(30)}} {
			if random.IntN(5) == 0 {
				for _, row := range p.rows[gap[0]:gap[1]] {
					row[i] = math.NaN()
				}
			}
		}
	}
	return p
}

// changedAfter has other prices after a date, with the same ones missing.
func (p prices) changedAfter(date time.Time, random *rand.Rand) prices {
	p.rows = slices.Clone(p.rows)
	for t := range p.rows {
		if p.dates[t].After(date) {
			p.rows[t] = slices.Clone(p.rows[t])
			for i := range p.rows[t] {
				p.rows[t][i] *= 1 + 0.05*random.Float64()
			}
		}
	}
	return p
}

// String is the prices as a CSV file.
func (p prices) String() string {
	var out strings.Builder
	out.WriteString("Date")
	for _, i := range p.order {
		fmt.Fprintf(&out, ",%c", 'A'+i)
	}
	for t, row := range p.rows {
		out.WriteString("\n" + p.dates[t].Format(time.DateOnly))
		for _, i := range p.order {
			out.WriteString(strings.TrimSuffix(fmt.Sprintf(",%.6f", row[i]), "NaN"))
		}
	}
	return out.String() + "\n"
}
