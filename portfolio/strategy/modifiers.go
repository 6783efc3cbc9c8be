package strategy

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Modifiers describes the parameters that any strategy takes, after its own. None has to be given, and
// none has a Default.
func Modifiers() (all []Param) {
	for _, m := range rowspec.Modifiers {
		all = append(all, Param{Name: m.Name, Meaning: m.Meaning})
	}
	return all
}

func modifierNames() (names []string) {
	for _, m := range rowspec.Modifiers {
		names = append(names, m.Name)
	}
	return names
}

// modifiers are those of a row, parsed.
type modifiers struct {
	portfolio.Modifiers
	name     string
	leverage float64
}

// modified returns an entry with the modifiers that were written after its strategy.
func (p Parser) modified(entry portfolio.Entry, written []rowspec.Pair) (portfolio.Entry, error) {
	var m modifiers
	var described []string
	for _, pair := range written {
		if err := m.set(pair, p); err != nil {
			return portfolio.Entry{}, message.InParameter(pair.Key, text.Quote(pair.Value), err)
		}
		if pair.Key != "name" && pair.Key != "leverage" {
			described = append(described, pair.String())
		}
	}
	if err := m.check(entry); err != nil {
		return portfolio.Entry{}, err
	}
	if described != nil {
		entry.Modifiers, entry.Title = &m.Modifiers, withDetails(cmp.Or(entry.Title, entry.Name), described)
	}
	if m.leverage != 0 && m.Volatility != 0 {
		entry.Leverage, entry.Title = m.leverage, fmt.Sprintf("%s at up to %.4g× leverage", entry.Title, m.leverage)
	} else if m.leverage != 0 {
		entry = Levered(entry, m.leverage)
	}
	if m.name != "" {
		entry.Name, entry.Title = m.name, m.name
	}
	return entry, nil
}

// withDetails adds to the brackets that end a title, or adds brackets.
func withDetails(title string, details []string) string {
	if opening, hasBrackets := strings.CutSuffix(title, ")"); hasBrackets {
		return opening + "," + strings.Join(details, ",") + ")"
	}
	return title + " (" + strings.Join(details, ",") + ")"
}

func (m *modifiers) set(pair rowspec.Pair, p Parser) (err error) {
	written := pair.Value
	switch pair.Key {
	case "name":
		return value.Text(&m.name)(written)
	case "assets":
		m.Assets = joinedNames(strings.Split(written, "+"), "+", p.isAsset)
		if slices.Contains(m.Assets, "") {
			return message.Errorf("want assets joined by +%s", message.Syntax(", as in assets=SPY+VEA"))
		}
	case "safe":
		return value.Text(&m.Safe)(written)
	case "vol":
		m.Volatility = value.ParseRate(written)
		if !(m.Volatility > 0 && value.PlausibleRate(m.Volatility, written)) {
			return message.Errorf("want a yearly volatility above zero, written as %s10%%", message.Syntax("0.1 or "))
		}
	case "vol-window":
		m.WindowPeriods, m.WindowMonths, err = value.ParseWindow(written)
	case "leverage":
		return value.Multiple(&m.leverage)(written)
	case "charge":
		m.Charge = value.ParseRate(written)
		if !(m.Charge >= 0 && m.Charge < 1) {
			return message.Errorf("want a yearly charge from 0 to below 100%%, written as %s1%% or 100bp",
				message.Syntax("0.01, "))
		}
	case "fee":
		m.Fee = new(float64)
		return value.Fee(m.Fee)(written)
	case "rebalance":
		m.Rebalance = new(portfolio.Schedule)
		*m.Rebalance, err = portfolio.ParseSchedule(written)
	case "band":
		var band value.Band
		band, err = value.ParseBand(written)
		m.Band = &portfolio.Band{Points: band.Points, Relative: band.Relative}
	case "delay":
		m.Delay = new(int)
		return value.Delay(m.Delay)(written)
	}
	return err
}

// check refuses modifiers that contradict each other, or their strategy.
func (m *modifiers) check(entry portfolio.Entry) error {
	_, isFile := entry.Strategy.(weights)
	never := m.Rebalance != nil && m.Rebalance.Never()
	switch {
	case m.WindowPeriods+m.WindowMonths > 0 && m.Volatility == 0:
		return message.New("%sneeds a volatility to aim at; add one%s",
			message.Syntax("vol-window "), message.Syntax(", as in vol=10%")).At(message.Place{Parameter: "vol-window"})
	case never && m.Band != nil && *m.Band != portfolio.Band{}:
		return errors.New("rebalance=never leaves nothing for a band to do; " +
			"to trade whenever the band is passed, write rebalance=1")
	case never && m.Delay != nil && *m.Delay > 0:
		return errors.New("rebalance=never leaves no trade to delay; leave one of them out")
	case isFile && m.Rebalance != nil:
		return errors.New("a file of weights trades on its own dates; leave out rebalance=")
	}
	return nil
}

// joinedNames reads a list that was cut at each separator, though a known name may have that in it.
func joinedNames(pieces []string, separator string, isKnown func(name string) bool) (names []string) {
	for len(pieces) > 0 {
		count := len(pieces)
		for count > 1 && !isKnown(strings.TrimSpace(strings.Join(pieces[:count], separator))) {
			count--
		}
		names, pieces = append(names, strings.TrimSpace(strings.Join(pieces[:count], separator))), pieces[count:]
	}
	return names
}
