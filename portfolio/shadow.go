package portfolio

import (
	"math"
	"slices"
)

// shadow makes each trade of a simulation one period later, and keeps only its log wealth.
type shadow struct {
	board     *board
	trader    *trader
	account   *account
	target    []float64
	logWealth float64
}

func newShadow(b *Backtest, strategy Strategy, first []float64) *shadow {
	late := *b
	late.due = slices.Concat(b.due[:1], b.due[:len(b.due)-1])
	if _, scripted := strategy.(Scripted); scripted {
		late.due[0] = false
	} else if b.Scheduled() {
		late.due[1] = false // the first purchase waits for no signal
	}
	s := &shadow{board: newBoard(&late), trader: newTrader(&late, strategy), target: slices.Clone(first)}
	s.account = newAccount(s.board, b.Settings.Fee)
	s.account.ledger.forgets = true
	return s
}

// period trades on the last target, and keeps the new one for the next period.
func (s *shadow) period(t int, target []float64) {
	s.board.open(t)
	cost := s.account.trade(s.trader.wanted(s.board, s.target, s.account.held))
	s.logWealth += math.Log(cost.kept * s.account.earn())
	copy(s.target, target)
}
