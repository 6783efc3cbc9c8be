package job

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// namedPortfolio is a parsed [Portfolio].
type namedPortfolio struct {
	name, strategy string
	// terms is nil if it has none of its own.
	terms      *portfolio.Terms
	onlyByName bool
}

// bindings parse a portfolio's fields into terms, which begin as the usual ones.
func (p *Portfolio) bindings(terms *termsRequest) []binding {
	return bind(p, setting.OfPortfolio, parsers{
		&p.Strategy:  checkAlone,
		&p.Fee:       terms.parseFee,
		&p.Rebalance: terms.parseRebalance,
		&p.Band:      terms.parseBand,
		&p.Delay: func(written string) error {
			err := value.Delay(&terms.Delay)(written)
			p.Delay = new(terms.Delay)
			return err
		},
	})
}

// checkName returns an error if the portfolio has no strategy, or a name that means something else.
func (p Portfolio) checkName(earlier []Portfolio) error {
	if p.Strategy == "" {
		return errors.New(`the portfolio has no strategy; add one, as in strategy = "crp:SPY=60%,AGG=40%"`)
	}
	if err := p.checkModifiers(); err != nil {
		return err
	}
	name := p.name()
	repeated := slices.ContainsFunc(earlier, func(other Portfolio) bool { return other.name() == name })
	reserved := name == "all" || name == portfolio.BestFixedName && p.Strategy != name
	if repeated || reserved {
		return message.Errorf("the name %s is taken; give this portfolio another%s",
			text.Quote(name), message.Syntax(`, as in name = "60/40, yearly"`))
	}
	return nil
}

func (p Portfolio) name() string { return cmp.Or(p.Name, nameIn(p.Strategy), p.Strategy) }

// checkAlone finds the faults of a strategy that no asset, other row or strategy of the caller's can mend.
func checkAlone(spec string) error {
	head, asksForAssets := rowspec.Head(spec), false
	_, err := strategy.Parser{Assets: func() []string {
		asksForAssets = true
		return nil
	}}.Parse(spec)
	if asksForAssets || head.Is("blend") {
		return nil
	}
	return err
}

// checkModifiers returns an error if the portfolio says in its strategy what it also has a field for.
func (p Portfolio) checkModifiers() error {
	s, _ := rowspec.Split(p.Strategy, nil)
	for _, own := range []struct {
		key   string
		isSet bool
	}{
		{"name", p.Name != "" && p.Name != nameIn(p.Strategy)}, {"fee", p.Fee != ""}, {"rebalance", p.Rebalance != ""},
		{"band", p.Band != ""}, {"delay", p.Delay != nil},
	} {
		if _, given := s.Modifier(own.key); given && own.isSet {
			return fmt.Errorf("the portfolio has a %s, and its strategy has %[1]s= too; keep one", own.key)
		}
	}
	return nil
}

// addPortfolio parses the next of the Spec's portfolios.
func (r *request) addPortfolio(p Portfolio) error {
	terms := termsRequest{Terms: r.usualTerms()}
	if err := parseAll(p.bindings(&terms)); err != nil {
		return err
	}
	if err := p.checkName(r.Portfolios[:len(r.portfolios)]); err != nil {
		return err
	}
	parsed := namedPortfolio{name: p.name(), strategy: p.Strategy, onlyByName: p.OnlyByName}
	if terms.Terms != r.usualTerms() {
		parsed.terms = &terms.Terms
	}
	r.portfolios, r.terms.warnings = append(r.portfolios, parsed), append(r.terms.warnings, terms.warnings...)
	return nil
}

// portfolioNamed is nil if there is none of that name.
func (r *request) portfolioNamed(name string) *namedPortfolio {
	if at := slices.IndexFunc(r.portfolios, func(p namedPortfolio) bool { return p.name == name }); at >= 0 {
		return &r.portfolios[at]
	}
	return nil
}
