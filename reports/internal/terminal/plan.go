package terminal

import "github.com/bsm-backtest/backtest/reports/internal/view"

func (s *screen) plan(p *view.Plan) {
	if p == nil {
		return
	}
	s.section(p.Terms, p.Answer)
	s.table(p.Balances, 0)
	s.section(p.Units)
	for _, part := range p.Parts() {
		s.section(part.Answer, part.Method)
		s.table(part.Table, 0)
	}
	s.section(p.Notes...)
}
