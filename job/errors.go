package job

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
)

// field is a field of the [Spec] that a message names.
type field = message.Setting

// specError marks an error as the fault of a field.
func specError(f field, err error) error {
	return &SpecError{Field: string(f), Err: message.New("%w", err).At(message.Place{Setting: f})}
}

func specErrorf(f field, format string, args ...any) error {
	return specError(f, message.New(format, args...))
}

// specErrorIn is [specError] with the field's name before the error.
func specErrorIn(f field, err error) error { return specError(f, message.About(f, err)) }

// inRow gives an error the place of the row of that name, and leaves its text alone. Rows count
// through the Spec's Portfolios, and then through its Strategies.
func (r *request) inRow(name string, err error) error {
	if err == nil {
		return nil
	}
	var names []string
	for _, p := range r.Portfolios {
		names = append(names, p.name())
	}
	isRow := func(spec string) bool { return spec == name || nameIn(spec) == name }
	number := slices.IndexFunc(append(names, r.Strategies...), isRow) + 1
	return message.New("%w", err).At(message.Place{Row: number, RowName: name})
}

// warn adds to a market's warnings, which every report shows.
func warn(m *data.Market, warnings ...*message.Message) { message.Add(m, &m.Warnings, warnings...) }

// percentSign is advice on how a rate is typed, which a field of percentages does not need.
const percentSign = message.Syntax("; from 100% up, write the % sign")
