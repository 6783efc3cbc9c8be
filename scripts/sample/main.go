// Command sample writes the built-in synthetic market to standard output:
//
//	go run ./scripts/sample > data/sample.csv
//
// The assets share a market factor with two turbulent spells. Each one's growth over
// the ten years is pinned, and the volatile ones grow alike, so that rebalancing
// among them beats holding any single asset.
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"
)

const seed = 2008

type asset struct {
	name               string
	growth, beta, risk float64 // log growth a year, exposure to the market, own volatility a year
}

var assets = []asset{
	{"SynthBank", 0.02, 1.3, 0.18},
	{"SynthBiotech", 0.08, 0.9, 0.48},
	{"SynthBond", 0.025, -0.1, 0.05},
	{"SynthEnergy", -0.02, 1.0, 0.28},
	{"SynthMiner", 0.06, 0.4, 0.44},
	{"SynthRetail", 0.05, 0.9, 0.20},
	{"SynthTech", 0.13, 1.3, 0.30},
	{"SynthUtility", 0.06, 0.5, 0.12},
}

func main() { fmt.Print(generate()) }

func generate() string {
	var days []time.Time
	for day := time.Date(2014, 12, 31, 0, 0, 0, 0, time.UTC); day.Year() < 2025; day = day.AddDate(0, 0, 1) {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			days = append(days, day)
		}
	}
	rng := rand.New(rand.NewPCG(seed, 60))
	daily := 1 / math.Sqrt(252)
	moves := make([][]float64, len(assets))
	for t := 1; t < len(days); t++ {
		market := 0.13 * daily * rng.NormFloat64()
		if t > 800 && t < 900 || t > 1800 && t < 1950 {
			market = 2.5*market - 0.002
		}
		for i, a := range assets {
			moves[i] = append(moves[i], a.beta*market+a.risk*daily*rng.NormFloat64())
		}
	}

	var out strings.Builder
	out.WriteString("date")
	drift, logs := make([]float64, len(assets)), make([]float64, len(assets))
	for i, a := range assets {
		out.WriteString("," + a.name)
		drift[i] = a.growth/252 - stat.Mean(moves[i], nil)
	}
	for t, day := range days {
		out.WriteString("\n" + day.Format(time.DateOnly))
		for i := range assets {
			if t > 0 {
				logs[i] += drift[i] + moves[i][t-1]
			}
			fmt.Fprintf(&out, ",%.2f", 100*math.Exp(logs[i]))
		}
	}
	return out.String() + "\n"
}
