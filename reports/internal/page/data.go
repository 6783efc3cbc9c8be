package page

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/section"
)

const (
	// mostValues is how many the lines of all time charts have between them. Past that they
	// are given for every so many periods.
	mostValues = 200_000
	// sparse is the most points of a line that keeps its own times.
	sparse = 600
	// denseCharts is about how many time charts have a value for each row and period.
	denseCharts = 5
)

// pageData is what the script works on.
type pageData struct {
	// Dated is set if times are seconds since 1970, and not numbers of periods.
	Dated bool `json:"dated"`
	// Times are the lists of times that lines share, in units of Tick.
	Times  []packed    `json:"times"`
	Tick   float64     `json:"tick"`
	Charts []chartData `json:"charts"`
	Rows   []rowData   `json:"rows"`
	// Benchmark is its row, from 1, or zero.
	Benchmark int `json:"benchmark"`

	grid       []float64
	packedGrid packed
}

type chartData struct {
	Name    string     `json:"name"`
	Title   string     `json:"title"`
	Note    string     `json:"note"`
	Unit    chart.Unit `json:"unit"`
	Money   bool       `json:"money,omitzero"`
	Step    float64    `json:"step"` // of the values
	Stacked bool       `json:"stacked"`
	Lines   []lineData `json:"lines"`
	Band    *bandData  `json:"band,omitzero"`
}

// bandData is a shaded range behind the lines. Its times are in ticks.
type bandData struct {
	Name  string `json:"name"`
	Color string `json:"color"`
	Times packed `json:"times"`
	Low   packed `json:"low"`
	High  packed `json:"high"`
}

type lineData struct {
	Name  string     `json:"name"`
	Color string     `json:"color"`
	Dash  chart.Dash `json:"dash,omitzero"`
	// Marker is the outline of one, if the line needs it.
	Marker  string   `json:"marker,omitzero"`
	Hollow  bool     `json:"hollow,omitzero"`
	Faint   bool     `json:"faint,omitzero"`
	Off     bool     `json:"off,omitzero"`
	Row     int      `json:"row,omitzero"`
	Settles *float64 `json:"settles,omitzero"`
	Times   int      `json:"times"`
	Values  packed   `json:"values"`
}

type rowData struct {
	// Charts are those that show one row at a time.
	Charts []chartData `json:"charts"`
	// Months has thirteen returns for each year, in thousandths.
	Months packed `json:"months"`
}

// packed is whole numbers, as the steps between them. A step s is the code 2s + 2, or if it is
// negative 1 − 2s; the codes 0 and 1 are NaN and −∞. A code is written in base 32, from its lowest
// digit up, as the letters of base 64, with 32 added to all digits but the last.
type packed string

func pack(values []float64, step float64) packed {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
	out, before := make([]byte, 0, 3*len(values)), int64(0)
	for _, v := range values {
		code := int64(0)
		if whole := math.Round(v / step); math.Abs(whole) < 1<<50 {
			change := int64(whole) - before
			code, before = max(2*change+2, 1-2*change), int64(whole)
		} else if math.IsInf(v, -1) {
			code = 1
		}
		for ; code >= 32; code /= 32 {
			out = append(out, letters[32+code%32])
		}
		out = append(out, letters[code])
	}
	return packed(out)
}

// gatherData takes the start of the first period, and then the end of each.
func (p *page) gatherData(times []float64) {
	d := &p.data
	d.Dated = p.Timeline.Dated()
	for _, tick := range []float64{86400, 1, 0.001} {
		d.Tick = tick
		if !slices.ContainsFunc(times, func(t float64) bool { return math.Mod(t, d.Tick) != 0 }) {
			break
		}
	}
	periods, lines := len(times)-1, denseCharts*len(p.Rows)
	kept := chart.Stride(periods)
	p.Stride = kept * (1 + periods/kept*lines/mostValues)
	d.grid = times[:1:1]
	for t := 1; t < periods; t += p.Stride {
		d.grid = append(d.grid, times[t])
	}
	d.grid = append(d.grid, times[periods])
	d.packedGrid = pack(d.grid, d.Tick)

	d.Rows = make([]rowData, len(p.Rows))
	for _, c := range p.charts {
		if c.Live && c.OfRows == nil {
			d.Charts = append(d.Charts, d.chart(c, onPage(c)))
		}
		for k, f := range c.OfRows {
			d.Rows[k].Charts = append(d.Rows[k].Charts, d.chart(c, f))
		}
	}
	for k, r := range p.Rows {
		var flat []float64
		for _, year := range section.Months(p.Figures(r.Run)) {
			flat = append(flat, year.Returns[:]...)
		}
		d.Rows[k].Months = pack(flat, 0.001)
		if r.IsBenchmark {
			d.Benchmark = k + 1
		}
	}
}

func (d *pageData) chart(of section.Chart, f *chart.Figure) chartData {
	y := f.Panels[0].Y
	c := chartData{
		Name: of.Name, Title: text.Clean(shortTitle(f)), Note: text.Clean(f.Note), Unit: y.Unit, Money: of.Money,
		Stacked: f.Stacked, Lines: []lineData{},
	}
	switch size := math.Pow(10, math.Floor(math.Log10(y.Max-y.Min))); y.Unit {
	case chart.Logarithm:
		c.Step = 1e-5
	case chart.Percent:
		c.Step = min(1e-4, size/100)
	default:
		c.Step = max(1e-3, size/1e5)
	}
	if r, found := f.Shaded(); found {
		c.Band = &bandData{r.Name, chart.Hex(r.Color), pack(r.X, d.Tick), pack(r.Low, c.Step), pack(r.High, c.Step)}
	}
	for _, l := range f.Series {
		times, values := d.packedGrid, l.Y
		if len(l.X) > sparse {
			values = onGrid(l, d.grid)
		} else {
			times = pack(l.X, d.Tick)
		}
		if !slices.Contains(d.Times, times) {
			d.Times = append(d.Times, times)
		}
		line := lineData{
			Name: text.Short(cmp.Or(l.Name, l.Label), 60), Color: chart.Hex(l.Color), Dash: l.Dash,
			Faint: l.Faint, Off: l.Off, Row: l.Row, Settles: l.Settles,
			Times: slices.Index(d.Times, times), Values: pack(values, c.Step),
		}
		if l.ShowsMarker() {
			line.Marker, line.Hollow = l.Marker.Outline(), l.Marker.IsHollow()
		}
		c.Lines = append(c.Lines, line)
	}
	return c
}

// onGrid is a line's value at each time: the first that it has there, or else the last before.
func onGrid(l chart.Line, grid []float64) []float64 {
	values := make([]float64, len(grid))
	at := 0
	for k, t := range grid {
		for at < len(l.X) && l.X[at] < t {
			at++
		}
		switch {
		case at < len(l.X) && l.X[at] == t:
			values[k] = l.Y[at]
		case at > 0:
			values[k] = l.Y[at-1]
		default:
			values[k] = math.NaN()
		}
	}
	return values
}
