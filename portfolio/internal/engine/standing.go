package engine

// Standing gives the target that some others last set on their terms' schedule, as it can be held, with
// a last entry for cash. With drifts it gives what they would hold, since they are bought only once.
// Their fee, band and charge play no part.
func Standing(m *Market, terms Terms, targets Targets, drifts bool) Targets {
	terms.Fee, terms.Band, terms.Charge = 0, Band{}, nil
	return &standing{targets: targets, account: newAccount(m, terms, nil), drifts: drifts, period: -1}
}

type standing struct {
	targets Targets
	account *account
	drifts  bool
	// set is the last target that was due, and target is that for the period.
	set, target []float64
	period      int
}

func (s *standing) Target(t int) []float64 {
	if t == s.period {
		return s.target
	}
	a, newest := s.account, s.targets.Target(t)
	s.period = t
	a.open(t)
	if s.drifts {
		a.rebalance(newest)
		s.target = append(s.target[:0], a.held...)
		return s.target
	}
	if t == 0 || a.terms.Due[t] {
		s.set = append(s.set[:0], newest...)
	}
	s.target = a.holdable(s.set)
	return s.target
}

func (s *standing) Observe(status *Status) error {
	if s.drifts {
		s.account.earn()
	}
	return s.targets.Observe(status)
}
