package portfolio

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Schedule says in which periods the target is bought; in the others, holdings
// drift. The zero value buys it every period.
type Schedule struct{ every timeline.Every }

// ParseSchedule reads daily, weekly, monthly, quarterly or yearly, for the first
// period that ends in each of those; or a number N, for periods 1, N + 1, 2N + 1, ...
// It takes day, week and so on too. With never, the first target is bought and no other.
func ParseSchedule(s string) (Schedule, error) {
	if strings.EqualFold(s, "never") {
		return Schedule{timeline.Every{Periods: never}}, nil
	}
	if unit := timeline.UnitCalled(strings.ToLower(s)); unit != timeline.None {
		return Schedule{timeline.Every{Unit: unit}}, nil
	}
	if n, err := strconv.Atoi(s); err == nil && n > 0 {
		return Schedule{timeline.Every{Periods: n}}, nil
	}
	return Schedule{}, errors.New("want daily, weekly, monthly, quarterly, yearly, never, " +
		"or a number of periods such as 21")
}

// never is more periods than any market has.
const never = math.MaxInt32

// Never reports whether only the first target is bought.
func (s Schedule) Never() bool { return s.every.Periods >= never }

// String describes the schedule: "monthly", "every 21 periods", "never".
func (s Schedule) String() string {
	switch {
	case s.Never():
		return "never"
	case s.every.Unit != timeline.None:
		return s.every.Unit.String()
	case s.every.Periods > 1:
		return fmt.Sprintf("every %d periods", s.every.Periods)
	}
	return "every period"
}

// rebalances marks the periods in which the target is bought, and then the coming one.
func (s Schedule) rebalances(l *timeline.Timeline) (engine.Rebalances, error) {
	if !l.Has(s.every) {
		return nil, unsuitedIn("Rebalance",
			"rebalancing %s needs dates, and the input has none; give a number of periods, such as 21", s)
	}
	return l.Openings(s.every), nil
}
