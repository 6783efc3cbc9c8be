package portfolio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// GroupLimit holds the weight of an asset, or the sum of those of several, between two shares.
type GroupLimit struct {
	// Assets are names of the market's.
	Assets []string
	// Low is 0 for no lower limit, and High is 1 for no upper one. They may be equal.
	Low, High float64
}

// GroupLimits are limits whose groups are apart, or one inside the other.
type GroupLimits []GroupLimit

// name is the assets, joined as they are typed.
func (l GroupLimit) name() string { return strings.Join(l.Assets, "+") }

// List is the limits. It is nil if the pointer is.
func (limits *GroupLimits) List() []GroupLimit {
	if limits == nil {
		return nil
	}
	return *limits
}

// clone is nil if there are no limits.
func (limits *GroupLimits) clone() *GroupLimits {
	if len(limits.List()) == 0 {
		return nil
	}
	clone := slices.Clone(*limits)
	for k := range clone {
		clone[k].Assets = slices.Clone(clone[k].Assets)
	}
	return &clone
}

// groupLimitsSetting is what messages call the limits.
const groupLimitsSetting setting = "GroupLimits"

func unsuitedGroupsf(format string, args ...any) error {
	return unsuited(groupLimitsSetting.Errorf(format, args...))
}

// assetGroup is a limit, with the places of its assets in the market.
type assetGroup struct {
	GroupLimit
	members []int
}

// investedSet is the long and fully invested weights that the limits allow, whatever their volatility.
func (l Limits) investedSet(m *engine.Market) (simplices.Simplex, error) {
	set := simplices.Standard(len(m.Assets))
	for i := range m.Priced() {
		set.Caps[i] = min(cmp.Or(l.MaxWeight, 1), 1)
	}
	if l.Groups == nil {
		return set, nil
	}
	if l.levered() {
		return set, unsuitedf("%s cannot go with %s or %s, because it is for weights that are long and sum to 100%%; "+
			"to cap each asset, use %s",
			groupLimitsSetting, setting("MaxLeverage"), setting("MaxShort"), setting("MaxWeight"))
	}
	groups := []assetGroup{{GroupLimit{Low: 1, High: 1}, indices.Below(len(m.Assets))}}
	for _, limit := range *l.Groups {
		group, err := limit.find(m.Assets)
		if err != nil {
			return set, err
		}
		groups = append(groups, group)
	}
	slices.SortStableFunc(groups, func(a, b assetGroup) int { return len(b.members) - len(a.members) })
	var err error
	if set.Groups, err = nest(groups, m.Assets); err != nil {
		return set, err
	}
	return set, l.checkReach(set, groups)
}

// find checks a limit on its own, and looks up its assets.
func (l GroupLimit) find(assets []string) (assetGroup, error) {
	group := assetGroup{GroupLimit: GroupLimit{Low: l.Low, High: l.High}}
	if len(l.Assets) == 0 {
		return group, unsuitedGroupsf("a limit names no asset")
	}
	if !(0 <= l.Low && l.Low <= l.High && l.High <= 1) {
		return group, unsuitedGroupsf("%s needs a low and a high with 0 ≤ low ≤ high ≤ 1, and has %v and %v",
			text.Clean(l.name()), l.Low, l.High)
	}
	for _, name := range l.Assets {
		i := text.Index(assets, name)
		switch {
		case i < 0 && strings.EqualFold(name, "cash"):
			return group, unsuitedGroupsf("there is no asset %s; add it with %s", text.Quote(name), setting("Cash"))
		case i < 0:
			return group, unsuitedGroupsf("there is no asset %s; %s", text.Quote(name), text.Suggest(name, assets))
		case slices.Contains(group.members, i):
			return group, unsuitedGroupsf("%s names %s twice", text.Clean(l.name()), text.Quote(name))
		}
		group.members, group.Assets = append(group.members, i), append(group.Assets, text.Clean(assets[i]))
	}
	return group, nil
}

// nest puts each group inside the least one that encloses it. The groups are by descending size.
func nest(groups []assetGroup, assets []string) (simplices.Groups, error) {
	nested := simplices.Groups{Innermost: slices.Repeat([]int{-1}, len(assets))}
	for g, group := range groups {
		// Of the groups so far that share an asset with this one, the last is the least.
		parent := -1
		for _, i := range group.members {
			parent = max(parent, nested.Innermost[i])
		}
		var shared, outside []string
		for k, i := range group.members {
			if nested.Innermost[i] != parent {
				outside = append(outside, group.Assets[k])
			} else if g > 0 {
				shared = append(shared, group.Assets[k])
			}
			nested.Innermost[i] = g
		}
		if outside != nil {
			return nested, unsuitedGroupsf("%s and %s overlap in %s; two groups must be apart, or one inside the other",
				groups[parent].name(), group.name(), text.List(shared))
		}
		nested.List = append(nested.List, simplices.Group{Parent: parent, Low: group.Low, High: group.High})
	}
	return nested, nil
}

// checkReach returns an error, with the sum that shows it, if no weights meet the limits.
func (l Limits) checkReach(set simplices.Simplex, groups []assetGroup) error {
	const rounding = 1e-12
	least, most := set.Reach()
	for g, group := range slices.Backward(groups) {
		var lows, highs []string
		for inner, limits := range set.Groups.List {
			if limits.Parent == g && max(least[inner], limits.Low) > 0 {
				lows = append(lows, groups[inner].name())
			}
			if limits.Parent == g {
				highs = append(highs, groups[inner].name())
			}
		}
		whole := cmp.Or(group.name(), "the whole portfolio")
		if least[g] > group.High+rounding {
			return unsuitedGroupsf("no weights meet the limits: at least %.6g%% must be in %s, "+
				"but %s may hold only %.6g%%", 100*least[g], text.And(lows), whole, 100*group.High)
		}
		if most[g] >= group.Low-rounding {
			continue
		}
		cause := message.New("the highs of %s allow", text.And(highs))
		if isCapped := slices.Contains(set.Groups.Innermost, g); isCapped && highs == nil {
			cause = message.New("%s allows", setting("MaxWeight"))
		} else if l.MaxWeight > 0 {
			cause = message.New("%s and %w", setting("MaxWeight"), cause)
		}
		return unsuitedGroupsf("no weights meet the limits: %s needs %.6g%%, but %w only %.6g%%",
			whole, 100*group.Low, cause, 100*most[g])
	}
	return nil
}
