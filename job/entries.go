package job

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func (r *request) strategyParsers() parsers {
	return parsers{
		&r.Seed:        value.Seed(&r.Seed),
		&r.ExecTimeout: value.Duration(&r.execTimeout, "want a time above zero, such as 30s or 5m"),
	}
}

// asked names the rows that the Spec asks for, "all" too. A command that takes one row leaves out those
// that are there for a blend.
func (j *job) asked() []string {
	names := j.listed()
	if j.Command != Next && j.Command != Sweep {
		return names
	}
	if others := slices.DeleteFunc(slices.Clone(names), j.isMember); len(others) > 0 {
		return others
	}
	return names
}

// isMember reports whether a blend that is listed names a row.
func (j *job) isMember(row string) bool {
	name := cmp.Or(nameIn(row), row)
	return slices.ContainsFunc(j.listed(), func(spec string) bool {
		if p := j.portfolioNamed(spec); p != nil {
			spec = p.strategy
		}
		s, _ := rowspec.Split(spec, nil)
		member := regexp.MustCompile(`(?i)(^|,)\s*` + regexp.QuoteMeta(strings.ToValidUTF8(name, "")) + `\s*(=|,|$)`)
		return s.Is("blend") && member.MatchString(s.Arguments)
	})
}

// listed names all the rows of the Spec. "bsm,ucrp" is two of them, unless it is known to be an asset.
func (j *job) listed() (names []string) {
	for _, p := range j.portfolios {
		if !p.onlyByName {
			names = append(names, p.name)
		}
	}
	for _, spec := range j.Strategies {
		if strings.ContainsAny(spec, ":=") || j.portfolioNamed(spec) != nil || text.Index(j.read.assets, spec) >= 0 {
			names = append(names, spec)
			continue
		}
		for name := range strings.SplitSeq(spec, ",") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return names
}

func (j *job) asksFor(name string) bool { return text.Index(j.asked(), name) >= 0 }

// askedOnlyByAll reports whether an entry is run only because "all" was asked for.
func (j *job) askedOnlyByAll(entry portfolio.Entry) bool {
	return j.asksFor("all") && entry.Role == portfolio.DefaultRole
}

// entries makes the rows that were asked for, or else the defaults, each once.
func (j *job) entries(ctx context.Context, defaults ...string) (entries []portfolio.Entry, _ error) {
	j.readIfAssetsAreAsked(ctx)
	names := j.asked()
	if len(names) == 0 {
		names = slices.Clone(defaults)
	}
	for i := 0; i < len(names); i++ {
		if strings.EqualFold(names[i], "all") {
			names = slices.Replace(names, i, i+1, strategy.All()...)
		}
		if slices.Contains(names[:i], names[i]) {
			continue
		}
		entry, err := j.row(ctx, names[i])
		if j.read.err != nil {
			return nil, j.read.err
		} else if err == nil {
			err = checkNameIsFree(entry, names[i], entries)
		}
		if err != nil && j.runner.inStudy { // it suits another market
			j.leaveOut(ctx, j.inRow(names[i], err))
			continue
		} else if err != nil {
			return nil, specErrorIn("Strategies", j.inRow(names[i], err))
		}
		if !slices.Contains(j.asked(), names[i]) {
			entry.Role = portfolio.DefaultRole
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// readIfAssetsAreAsked reads the market if a list such as "A, Inc" may be one asset.
func (j *job) readIfAssetsAreAsked(ctx context.Context) {
	for _, spec := range j.Strategies {
		if strings.Contains(spec, ",") && !strings.ContainsAny(spec, ":=") {
			j.assetNames(ctx)
		}
	}
}

// checkNameIsFree returns an error if a row's name is that of an earlier one, or is reserved.
func checkNameIsFree(entry portfolio.Entry, asked string, earlier []portfolio.Entry) error {
	if slices.ContainsFunc(earlier, func(e portfolio.Entry) bool { return e.Name == entry.Name }) {
		return fmt.Errorf("two different rows are called %s; give one of them another name, as in name=Other",
			text.Quote(entry.Name))
	}
	if isReserved := entry.Name == "all" || entry.Name == portfolio.BestFixedName; isReserved && entry.Name != asked {
		return fmt.Errorf("the name %s is taken; give this row another, as in name=Mine", text.Quote(entry.Name))
	}
	return nil
}

// row makes a portfolio by its name, or a strategy by its spec.
func (j *job) row(ctx context.Context, asked string) (portfolio.Entry, error) {
	p := j.portfolioNamed(asked)
	if p == nil {
		return j.parse(ctx, j.respelled(ctx, asked))
	}
	entry, err := j.parse(ctx, p.strategy)
	entry.Name, entry.Terms = p.name, p.terms
	if hasOwnName := p.name != p.strategy; hasOwnName {
		entry.Title = p.name
	}
	return entry, err
}

// entry is [job.row] for a name that may also be one that the modifier name gave. An asset's name alone
// is a strategy only if it was asked for as a row.
func (j *job) entry(ctx context.Context, name string) (portfolio.Entry, error) {
	rows := j.rows()
	at := slices.IndexFunc(rows, func(row strategy.Row) bool { return row.Name == name || row.Spec == name })
	switch {
	case at >= 0 && rows[at].Name == name && j.portfolioNamed(name) == nil:
		name = rows[at].Spec
	case at < 0 && (!strings.Contains(name, ":") || text.Index(j.read.assets, name) >= 0):
		return strategy.Parser{Own: j.runner.Strategies}.Parse(name)
	}
	return j.row(ctx, name)
}
