package market

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// AllListed encloses the periods in which every asset is listed: from ≤ t < to.
func (m *Market) AllListed() (from, to int) {
	return m.Listed(m.EveryAsset())
}

// HeldAssets lists the assets that Held names.
func (m *Market) HeldAssets() (assets []int) {
	for _, name := range m.Held {
		if i := text.Index(m.Assets, name); i >= 0 && !slices.Contains(assets, i) {
			assets = append(assets, i)
		}
	}
	return assets
}

// Listed encloses the periods in which each of some assets is listed: from ≤ t < to.
func (m *Market) Listed(assets []int) (from, to int) {
	to = m.Periods
	for _, i := range assets {
		from, to = max(from, m.Listings[i].From), min(to, m.Listings[i].To)
	}
	return from, to
}

// RefusedAbsence is what the policy [Refuse] says.
var RefusedAbsence = message.New("there is no value, and %s refuses that; %s or common would go on",
	message.Setting("Missing").To("error"), message.Setting("Missing").To("wait"))

// FirstAbsence finds a period for which an asset has no value.
func (m *Market) FirstAbsence() (t, asset int, found bool) {
	switch from, to := m.AllListed(); {
	case from > 0:
		return 0, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.From > 0 }), true
	case len(m.Halts) > 0:
		return m.Halts[0].From, m.Halts[0].Asset, true
	case to < m.Periods:
		return to, slices.IndexFunc(m.Listings, func(l Listing) bool { return l.To == to }), true
	}
	return 0, 0, false
}

// WarnAboutListings adds warnings that the steps may have to take back.
func (m *Market) WarnAboutListings(warnings message.List) {
	m.Warnings, m.AboutListings = append(m.Warnings, warnings...), append(m.AboutListings, warnings...)
}

// AdviseOn words the warnings about listings again, for someone who holds some assets. It reports
// whether any has changed.
func (m *Market) AdviseOn(held []string) (changed bool) {
	isLost := func(asset int) bool {
		l := m.Listings[asset]
		return l.To > 0 && m.Row(l.To - 1)[asset] == 0
	}
	before := m.ListingWarnings(isLost)
	m.Held, m.Warnings = held, slices.Clone(m.Warnings)
	for k, advice := range m.ListingWarnings(isLost) {
		at := slices.IndexFunc(m.Warnings, func(w *message.Message) bool { return w.Error() == before[k].Error() })
		if at >= 0 && advice.Error() != before[k].Error() {
			m.Warnings[at], changed = advice, true
			m.AboutListings = append(slices.Clip(m.AboutListings), advice)
		}
	}
	return changed
}

// RangeWarnings tell of the assets that have no period.
func (m *Market) RangeWarnings() message.List {
	if len(m.OutOfRange) == 0 {
		return nil
	}
	return message.List{message.New("left out, with no whole period in the range: %s", text.Few(m.OutOfRange))}
}

// CurrencyWarnings tell of prices in different currencies.
func (m *Market) CurrencyWarnings() message.List {
	err := m.OneCurrency(func(int) bool { return true })
	if err == nil {
		return nil
	}
	return message.List{message.New("%v; each return is in its own currency, without the exchange rate's move. "+
		"%s converts them", err, message.Setting("Currency"))}
}

// ListingWarnings tell of the assets that are late, gone, halted or lost.
func (m *Market) ListingWarnings(isLost func(asset int) bool) (warnings message.List) {
	warnf := warnings.Addf
	var halted, late, ended, lost []string
	for i, l := range m.Listings {
		name := text.Short(m.Assets[i], 30)
		if l.Gaps > 0 {
			halted = append(halted, fmt.Sprintf("%s for %s", name, text.Count(l.Gaps, "period")))
		}
		if l.From > 0 {
			late = append(late, name)
		}
		if isLost(i) {
			lost = append(lost, fmt.Sprintf("%s on %s", name, m.When(l.To-1)))
		} else if l.To < m.Periods {
			ended = append(ended, fmt.Sprintf("%s on %s", name, m.When(l.To-1)))
		}
	}
	meanwhile := "a share meant for one waits in cash"
	if m.Missing == Spread {
		meanwhile = "a share meant for one is spread over the others"
	}
	heldFrom, heldTo := m.Listed(m.HeldAssets())
	stopsInTime := Common
	if heldFrom < heldTo && heldTo < m.Periods {
		stopsInTime = Held
	}
	switch from, to := m.AllListed(); {
	case heldFrom > 0 && heldFrom < heldTo:
		warnf("%s listed late (%s): %s until then. Those of your weights are listed from %s, where %s would start",
			text.Count(len(late), "asset"), SomeAssets(late), meanwhile, m.When(heldFrom),
			message.Setting("Missing").To(string(Held)))
	case len(late) > 0 && len(m.HeldAssets()) > 0 && heldFrom == 0:
		warnf("%s listed late (%s): %s until then. Your weights name none of them",
			text.Count(len(late), "asset"), SomeAssets(late), meanwhile)
	case len(late) > 0 && from < to:
		warnf("%s listed late (%s): %s until then. All are listed from %s, where %s would start",
			text.Count(len(late), "asset"), SomeAssets(late), meanwhile, m.When(from),
			message.Setting("Missing").To("common"))
	case len(late) > 0:
		warnf("%s listed late (%s): %s until then. At no time are all listed (%s)",
			text.Count(len(late), "asset"), SomeAssets(late), meanwhile, message.Setting("Assets"))
	}
	if len(ended) > 0 {
		warnf("%s ended early (%s), as if delisted and sold at the last quote: %s from then on. Get newer data, "+
			"or stop there with %s",
			text.Count(len(ended), "asset"), SomeAssets(ended), meanwhile,
			message.Setting("Missing").To(string(stopsInTime)))
	}
	if len(halted) > 0 {
		warnf("%s halted (%s): without a quote, a position is neither bought nor sold",
			text.Count(len(halted), "asset"), SomeAssets(halted))
	}
	if len(lost) > 0 {
		warnf("the price ends at zero, a total loss: %s", SomeAssets(lost))
	}
	return warnings
}

// SomeAssets names a few, and points to where all are.
func SomeAssets(names []string) string {
	if list := text.Few(names); list != text.List(names) {
		return list + "; see backtest inspect"
	}
	return text.List(names)
}

// OneCurrency returns an error if the prices of some of the chosen assets are marked with
// different currencies.
func (m *Market) OneCurrency(chosen func(asset int) bool) error {
	var marks, examples []string
	for i, l := range m.Listings {
		known := slices.ContainsFunc(marks, func(mark string) bool { return parse.SameCurrency(mark, l.Currency) })
		if l.Currency != "" && !known && chosen(i) {
			marks = append(marks, l.Currency)
			examples = append(examples, text.Short(m.Assets[i], 30)+" in "+text.Short(l.Currency, 12))
		}
	}
	if len(marks) > 1 {
		return fmt.Errorf("the prices are in different currencies (%s)", text.Few(examples))
	}
	return nil
}
