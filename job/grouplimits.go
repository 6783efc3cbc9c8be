package job

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// parseGroupLimit leaves the assets joined by plus signs. A name may have one too, so only the market
// can part them.
func (r *request) parseGroupLimit(written string) error {
	const form = "want assets and their range, as in SPY=20%..60%, IEF+TLT=30%.. or GLD=..10%"
	at := strings.LastIndex(written, "=")
	low, high, isRange := strings.Cut(written[at+1:], "..")
	low, high = strings.TrimSpace(low), strings.TrimSpace(high)
	// A third dot could belong to either side.
	if at < 0 || !isRange || low+high == "" || strings.Contains(written[at+1:], "...") {
		return errors.New(form)
	}
	limit := portfolio.GroupLimit{
		Assets: []string{strings.TrimSpace(written[:at])},
		Low:    value.ParseRate(cmp.Or(low, "0")), High: value.ParseRate(cmp.Or(high, "1")),
	}
	isShare := func(v float64) bool { return v >= 0 && v <= 1 }
	switch {
	case limit.Assets[0] == "":
		return errors.New(form)
	case !isShare(limit.Low) || !isShare(limit.High):
		return errors.New("want shares from 0 to 100%, each with its % sign, as in SPY=20%..60%")
	case limit.Low > limit.High:
		return errors.New("the low is above the high; write the low first, as in SPY=20%..60%")
	}
	r.limits.Groups = new(portfolio.GroupLimits(append(r.limits.Groups.List(), limit)))
	return nil
}

// groupLimitsOn is the limits on a market's assets. It is nil if there are none.
func (r *request) groupLimitsOn(m *data.Market) *portfolio.GroupLimits {
	if r.limits.Groups == nil {
		return nil
	}
	limits := slices.Clone(*r.limits.Groups)
	for k, limit := range limits {
		limits[k].Assets = splitAtPlus(limit.Assets[0], m)
	}
	return &limits
}

// splitAtPlus parts names at each plus sign that is not in the name of an asset.
func splitAtPlus(joined string, m *data.Market) (names []string) {
	for pieces := strings.Split(joined, "+"); len(pieces) > 0; {
		name := func(count int) string { return strings.TrimSpace(strings.Join(pieces[:count], "+")) }
		count := min(len(pieces), mostPlusSigns+1)
		for count > 1 && text.Index(m.Assets, name(count)) < 0 {
			count--
		}
		found := name(count)
		if i := m.AssetNamed(found); i >= 0 {
			found = m.Assets[i]
		}
		names, pieces = append(names, found), pieces[count:]
	}
	return names
}

// mostPlusSigns is how many the name of one asset is taken to have, which keeps a long group quick.
const mostPlusSigns = 4
