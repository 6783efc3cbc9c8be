package strategy

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

var momentumDefinition = definition{
	name: "momentum", title: "momentum",
	summary: "Equal weights in those that grew most", source: "Jegadeesh, Titman 1993",
	build: func(p *params) portfolio.Strategy {
		return yearly(p, momentum{
			top:  p.integer("top", 3, bounds{1, 1e6}, "how many to hold"),
			skip: p.integer("skip", 0, bounds{0, 1e7}, "the last periods of the window to leave out"),
		})
	},
}

// momentum is the [allocation] of Jegadeesh and Titman (1993), long only: equal weights in the
// top candidates by their growth over the window, without its last skip periods. Where there is
// cash, it takes the share of one that grew less than cash did. Candidates that tie for the
// last places share them equally.
type momentum struct{ top, skip int }

func (m momentum) check(v *view) error {
	if m.skip >= v.length {
		return unsuitedf("%s leaves nothing of a window of %d periods", message.Param("skip").To(m.skip), v.length)
	}
	return nil
}

func (m momentum) idleWarnings(v *view) message.List {
	if hasChoice := m.top < v.assets || v.cash >= 0; hasChoice || v.assets == 0 {
		return nil
	}
	const takesAll = "%s takes every asset, so these are equal weights; give a smaller top, or more assets"
	return message.List{message.New(takesAll, message.Param("top").To(m.top))}
}

func (m momentum) allocate(x []float64, v *view) {
	logs, products := make([]float64, v.assets+1), make([]float64, v.assets+1)
	for t := 0; t < v.length-m.skip; t += 16 { // so few clamped relatives fit a float
		for i := range products {
			products[i] = 1
		}
		for k := t; k < min(t+16, v.length-m.skip); k++ {
			for i, c := range v.period(k) {
				products[i] *= clampRelative(c)
			}
		}
		for i, product := range products {
			logs[i] += math.Log(product)
		}
	}
	ranked := make([]float64, len(v.candidates))
	for k, i := range v.candidates {
		ranked[k] = logs[i]
	}
	slices.Sort(ranked)
	places := min(m.top, len(ranked))
	last := ranked[len(ranked)-places]
	below, tied := slices.Index(ranked, last), 0
	for _, growth := range ranked {
		if growth == last {
			tied++
		}
	}
	placesOfTied := places - (len(ranked) - below - tied)
	for _, i := range v.candidates {
		if logs[i] < last {
			continue
		}
		weight := 1 / float64(places)
		if logs[i] == last {
			weight *= float64(placesOfTied) / float64(tied)
		}
		if v.cash >= 0 && logs[i] < logs[v.assets] {
			i = v.cash
		}
		x[i] += weight
	}
}
