package holdings

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/positions"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// position is a row of a holdings file, and what it is in a market.
type position struct {
	positions.Row
	kind Kind
	// asset is the index of an [Asset].
	asset int
}

var holdingKinds = map[positions.Kind]Kind{
	positions.Outside: Note, positions.Note: Note, positions.Security: Other,
	positions.Cash: Cash, positions.Total: Total, positions.Lot: Lot,
}

// matchPositions finds each row's asset. A name that is spelled as in the market goes first. The
// other securities may then match loosely, but only an asset that no row has by its own name.
func matchPositions(m *market.Market, rows []positions.Row) ([]position, error) {
	names, named := positions.NewNames(m.Assets, m.Files), make([]bool, len(m.Assets))
	hasPlainCash := slices.ContainsFunc(rows, func(r positions.Row) bool {
		return r.Kind == positions.Cash &&
			(names.Exact(r) == nil || r.Name == "cash" && !slices.Contains(m.Assets, "cash"))
	})
	all := make([]position, len(rows))
	for k, row := range rows {
		all[k] = position{Row: row, kind: holdingKinds[row.Kind]}
		assets := names.Exact(row)
		if assets == nil || row.Kind == positions.Lot {
			continue
		}
		isMoney, err := isMoney(m, row, assets[0], hasPlainCash)
		switch {
		case err != nil:
			return nil, err
		case !isMoney:
			all[k].kind, all[k].asset, named[assets[0]] = Asset, assets[0], true
		case row.Kind != positions.Note:
			all[k].kind = Cash
		}
	}
	for k, p := range all {
		if p.kind != Other {
			continue
		}
		switch assets := names.Loose(p.Row); {
		case len(assets) > 1:
			return nil, message.New("line %d: the holding %s could be %s or %s; choose one with %s",
				p.Line, text.Quote(p.Name), text.Quote(m.Assets[assets[0]]), text.Quote(m.Assets[assets[1]]),
				message.Setting("Assets")).OnLine(p.Line)
		case len(assets) == 1 && !named[assets[0]] && !isCashAsset(m, assets[0]):
			all[k].kind, all[k].asset = Asset, assets[0]
		}
	}
	return all, nil
}

func isCashAsset(m *market.Market, i int) bool { return m.Cash && i == len(m.Assets)-1 }

// isMoney reports whether a row that has an asset's name is money all the same. That can be so if
// the asset is the market's own cash, or has the ticker CASH. hasPlainCash is set if another row
// of the file is money beyond doubt.
func isMoney(m *market.Market, row positions.Row, asset int, hasPlainCash bool) (bool, error) {
	ticker := m.Assets[asset]
	lacksShares := row.HasSharesColumn && row.Shares.Written == ""
	switch {
	case isCashAsset(m, asset):
		return !row.HasSharePrice(), nil
	case !strings.EqualFold(ticker, "cash") || row.HasSharePrice():
		return false, nil
	case row.Name == "cash" && ticker != "cash", lacksShares, row.Price.IsNumber():
		return true, nil
	case row.Name == ticker && hasPlainCash:
		return false, nil
	}
	return false, message.New(`line %d: %s could be money, or the asset %s in the data. `+
		`If it is money, call it "cash balance". `+
		`If it is the asset, spell it as the data do and add a row "cash balance" for the money, even if that is 0`,
		row.Line, text.Quote(row.Name), text.Quote(ticker)).OnLine(row.Line)
}
