package portfolio

import "github.com/bsm-backtest/backtest/internal/message"

type (
	// messages remembers the values behind a struct's exported errors and warnings.
	messages = message.Store
	// setting is a field that a message names.
	setting = message.Setting
)

// SettingError is a setting, or a strategy's parameter, that does not suit the market.
type SettingError struct {
	Problem string
	messages
}

func (e *SettingError) Error() string { return e.Problem }

// unsuited makes a message a [SettingError].
func unsuited(problem error) error {
	e := &SettingError{}
	e.Problem = message.Keep(e, message.New("%w", problem))
	return e
}

// unsuitedf formats a [SettingError]. It is about the first setting that it names.
func unsuitedf(format string, args ...any) error { return unsuited(message.New(format, args...)) }

// unsuitedIn formats a [SettingError] about a setting that its text does not name.
func unsuitedIn(s setting, format string, args ...any) error {
	return unsuited(message.New(format, args...).At(message.Place{Setting: s}))
}

// inEntry puts an entry's name before an error. Only the caller knows the number of its row.
func inEntry(entry Entry, err error) error { return message.InRow(0, entry.Name, err) }
