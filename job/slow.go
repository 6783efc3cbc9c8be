package job

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// slow is where a strategy that was asked for by name gets a warning.
const slow = time.Minute

// timeLimitOfAll is the most that "all" waits for one strategy: more on a larger market.
func timeLimitOfAll(m *data.Market) time.Duration {
	return min(slow, max(10*time.Second, time.Duration(len(m.Relatives))*20*time.Microsecond))
}

// withoutSlow leaves out what only "all" asked for and would hold it up. Of others it warns.
func (j *job) withoutSlow(b *portfolio.Backtest, rows []portfolio.Entry) []portfolio.Entry {
	return slices.DeleteFunc(rows, func(entry portfolio.Entry) bool {
		estimate := strategy.Estimate(b, entry)
		if estimate < timeLimitOfAll(b.Market) || !j.askedOnlyByAll(entry) {
			j.warnIfSlow(entry.Name, estimate)
			return false
		}
		warn(b.Market, message.New("left out %s, which may take some %s here; to wait, add %s",
			entry.Name, roughly(estimate), field("Strategies").To(entry.Name)))
		return true
	})
}

func (j *job) warnIfSlow(name string, estimate time.Duration) {
	if estimate >= slow && j.runner.Warn != nil {
		naming := message.NamingOf(&j.runner)
		j.runner.Warn(naming.Sprintf("%s may take some %s on this many periods; %s or %s makes them fewer",
			name, roughly(estimate), field("From"), field("Frequency")))
	}
}

func roughly(d time.Duration) string {
	if d < 100*time.Second {
		return text.Count(int(d.Round(5*time.Second).Seconds()), "second")
	}
	return text.Count(int(d.Round(time.Minute).Minutes()), "minute")
}
