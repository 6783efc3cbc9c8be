package terminal

import "github.com/bsm-backtest/backtest/reports/internal/view"

func (s *screen) plan(p *view.Plan) {
	if p == nil {
		return
	}
	s.section(p.Terms, p.Answer)
	s.table(p.Balances, 0)
	if p.Heading != "" {
		s.section(p.Heading, p.Verdict)
		s.table(p.Starts, 0)
	}
}
