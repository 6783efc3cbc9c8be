package positions

import "slices"

// listsTrades reports whether the rows under a header of positions are purchases and sales all the same.
// A column may say Buy or Sell of a position too, as an analyst's rating or a button does.
func listsTrades(h *header, entries []entry) bool {
	isDated := h.first(dateHeader) != absent
	for column, t := range h.titles {
		if slices.Contains(h.symbols, column) {
			continue
		}
		bought, sold := map[string]bool{}, map[string]bool{}
		for _, e := range entries {
			said := words(e.at(column))
			buys, sells := slices.ContainsFunc(said, purchaseWord.has), slices.ContainsFunc(said, saleWord.has)
			name := e.at(slices.Concat(h.symbols, h.descriptions)[0])
			bought[name], sold[name] = bought[name] || buys && !sells, sold[name] || sells && !buys
			namesTrade := t.means(kindHeader) && (sold[name] || bought[name] && isDated)
			if namesTrade || bought[name] && sold[name] {
				return true
			}
		}
	}
	return false
}

// leaveOutTrades takes the header from the rows of each table that lists trades. It reports whether one did.
func leaveOutTrades(entries []entry) (found bool) {
	for len(entries) > 0 {
		h := entries[0].header
		end := 1
		for end < len(entries) && entries[end].header == h {
			end++
		}
		if h != nil && listsTrades(h, entries[:end]) {
			found = true
			for k := range end {
				entries[k].header = nil
			}
		}
		entries = entries[end:]
	}
	return found
}
