package data

import "github.com/bsm-backtest/backtest/internal/ticker"

// AssetNamed finds an asset by a name as a user would type it: in any letter case, as a ticker without the words that a
// vendor adds, or as the name of the file that holds it alone. It returns −1 if no asset fits, or several do.
func (m *Market) AssetNamed(name string) int { return ticker.Find(m.Assets, m.notes.Files, name) }
