package portfolio

// charges is the share of the wealth that an entry's yearly charge leaves in each period, or nil.
func (s simulator) charges(entry Entry) ([]float64, error) {
	charge := entry.modifiers().Charge
	if !(charge >= 0 && charge < 1) {
		return nil, unsuitedf("its charge %v is not from 0 to below 1", charge)
	}
	if charge == 0 {
		return nil, nil
	}
	return s.market.Time.Growths(-charge), nil
}
