package reports

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/section"
)

// look is how the charts' files are drawn.
func (out Output) look() (chart.Look, error) {
	size := vg.Point{X: vg.Length(out.Size.Width) * vg.Inch, Y: vg.Length(out.Size.Height) * vg.Inch}
	if !slices.Contains([]Style{"", ReportStyle, PaperStyle}, out.Style) {
		return chart.Look{}, message.About(message.Setting("Style"), errors.New("want report or paper"))
	}
	if err := chart.CheckSize(size); err != nil && out.Size != (Size{}) {
		return chart.Look{}, message.About(message.Setting("Size"), err)
	}
	return chart.Look{Paper: out.Style == PaperStyle, Size: size}, nil
}

// chartFormats are those that each chart is written in.
func (out Output) chartFormats() []Format {
	formats := slices.Compact(slices.Sorted(slices.Values(out.Formats)))
	formats = slices.DeleteFunc(formats, func(f Format) bool { return f == Markdown || f == TeX })
	hasPictures := slices.ContainsFunc(formats, func(f Format) bool { return f != CSV })
	if wantsNone := out.Formats != nil && len(out.Formats) == 0; !hasPictures && !wantsNone {
		formats = append(formats, PNG, SVG)
	}
	return formats
}

// chosen are the charts that were asked for.
func (out Output) chosen(charts []section.Chart) ([]section.Chart, error) {
	if len(out.Charts) == 0 {
		return charts, nil
	}
	var names []string
	for _, c := range charts {
		names = append(names, c.Name)
	}
	for _, name := range out.Charts {
		if !slices.Contains(names, name) {
			missing := fmt.Errorf("this result has no such chart; it has %s", cmp.Or(strings.Join(names, ", "), "none"))
			return nil, message.About(message.Setting("Charts").To(text.Quote(name)), missing)
		}
	}
	isLeftOut := func(c section.Chart) bool { return !slices.Contains(out.Charts, c.Name) }
	return slices.DeleteFunc(slices.Clone(charts), isLeftOut), nil
}

func tooSmall(name string) error {
	return message.About(message.Setting("Size"), message.Errorf(
		"the chart %s is too small: %w; make it larger, or name the others in %s",
		name, chart.ErrNoRoom, message.Setting("Charts")))
}

// chartFiles are the files of some charts, as they were asked for.
func chartFiles(out Output, charts ...section.Chart) (files []outdir.File, _ error) {
	look, err := out.look()
	if err != nil {
		return nil, err
	}
	charts, err = out.chosen(charts)
	if err != nil {
		return nil, err
	}
	for _, format := range out.chartFormats() {
		for _, c := range charts {
			name, drawn := c.Name+"."+string(format), *c.Figure
			if format == CSV {
				name = c.Name + ".chart.csv"
			}
			drawn.Look = look
			if format != CSV && drawn.CheckRoom() != nil {
				return nil, tooSmall(c.Name)
			}
			write := func(w io.Writer) error { return drawn.Write(w, string(format)) }
			files = append(files, outdir.File{Name: name, Write: write})
		}
	}
	return files, nil
}
