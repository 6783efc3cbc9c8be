package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/cmd/backtest/internal/get"
	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/shell"
	"github.com/bsm-backtest/backtest/internal/text"
)

const getHelp = `Usage: backtest get SOURCE [NAME...]

Downloads data into a folder named after the source, or that of -o. A file is
replaced whole. One that get did not write, or that you changed, needs --force.
backtest get alone lists the sources. No other command uses the network.

Examples:
  backtest get classic                        # the literature's six markets
  backtest get french 10_Industry_Portfolios  # a century of returns, no key
  backtest get twelvedata SPY AGG             # with dividends; needs a free key
`

// mayMeanGet reports whether the first word can be the command get, or a slip for it. It is one if a source
// follows. Otherwise it must be spelt right, and no file or folder may have that name.
func mayMeanGet(words []string) bool {
	if len(words) > 1 {
		if _, err := get.Named(words[1]); err == nil {
			return true
		}
	}
	return words[0] == string(download) && !exists(words[0])
}

// runGet downloads what the words after get name, or lists the sources if there are none.
func runGet(ctx context.Context, f *flags, streams cli.Streams) error {
	words := f.spec.Files
	if len(words) == 0 {
		_, err := io.WriteString(streams.Out, getHelp+listOfSources())
		return err
	}
	source, err := get.Named(words[0])
	if err != nil && isTicker(words[0]) {
		err = withTickerAdvice(err, words)
	}
	if err != nil {
		return cli.Usage(err)
	}
	names, err := source.Names(words[1:])
	if err != nil {
		return cli.Usage(err)
	}
	progress := cli.NewProgress(streams.Err)
	defer progress.Clear()
	downloader, err := source.Open(get.Options{
		Folder: outdir.Downloads{Dir: cmp.Or(f.spec.Out, source.Name), Force: f.spec.Force},
		Agent:  "backtest/" + cli.Version(), Progress: progress.Show,
	})
	if err != nil {
		return err
	}

	paths, unsaved := saveEach(ctx, downloader, names, progress, streams)
	if len(paths) > 0 {
		command := text.Clean(shell.Users().Line(source.Command(paths)))
		credit := labelled("Credit: ", source.Credit) + labelled("Terms:  ", source.Terms)
		fmt.Fprintf(streams.Out, "\n%s\nTry:    %s\n", credit, command)
	}
	switch {
	case len(unsaved) == 0:
		return nil
	case ctx.Err() != nil && len(paths) == 0:
		return ctx.Err()
	case ctx.Err() != nil:
		return fmt.Errorf("interrupted; not saved: %s", text.List(unsaved))
	}
	return fmt.Errorf("not saved: %s", text.List(unsaved))
}

// saveEach says how each name fared. It goes on after a failure, unless the rest would fail alike.
func saveEach(
	ctx context.Context, d *get.Downloader, names []string, progress *cli.Progress, streams cli.Streams,
) (paths, unsaved []string) {
	for k, name := range names {
		saved, err := d.Save(ctx, name)
		progress.Clear()
		if err == nil {
			fmt.Fprintf(streams.Out, "Saved %s: %s.\n", text.Clean(saved.Path), extent(saved.Market))
			paths = append(paths, saved.Path)
			continue
		}
		if ctx.Err() == nil {
			streams.Fail("backtest", fmt.Errorf("%s: %w", name, err))
		}
		if ctx.Err() != nil || get.AffectsAll(err) {
			return paths, slices.Concat(unsaved, names[k:])
		}
		unsaved = append(unsaved, name)
	}
	return paths, unsaved
}

// extent says how much a file holds, and from when.
func extent(m *data.Market) string {
	size := text.Count(m.Periods(), m.Frequency()+" period")
	if len(m.Assets) > 1 {
		size += " of " + text.Grouped(len(m.Assets)) + " series"
	}
	if m.Dates == nil {
		return size
	}
	first := m.Label(0)
	if !m.Start.IsZero() {
		first = m.Start.Format(time.DateOnly)
	}
	return size + ", " + first + " to " + m.Label(m.Periods()-1)
}

func listOfSources() string {
	var list strings.Builder
	for _, s := range get.Sources {
		list.WriteString("\n" + s.Name + "\n" + labelled("  ", s.Has))
		list.WriteString(labelled("  Names:  ", strings.Join(s.Offered, ", ")))
		if s.Key.Variable != "" {
			list.WriteString(labelled("  Key:    ", "get one at "+s.Key.Page+" and put it in "+s.Key.Variable))
		}
		list.WriteString(labelled("  Credit: ", s.Credit) + labelled("  Terms:  ", s.Terms))
	}
	return list.String()
}

// labelled wraps words beside a label. It is empty if they are.
func labelled(label, words string) (lines string) {
	for _, line := range text.Wrap(words, 80-len(label)) {
		lines += label + line + "\n"
		label = strings.Repeat(" ", len(label))
	}
	return lines
}
