package side

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/ledger"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// record is an account's file. Its quotes have no values until [record.levels] gives them.
type record struct {
	quotes
	days     []recordDay
	currency string
}

// recordDay is the rows of one date. Its balance is NaN if it has none.
type recordDay struct {
	time             int64
	balance, in, out float64
	line             int
}

const recordExample = "as in Date,Balance,Cash flow and then 2024-01-31,10500,500"

func readRecord(ctx context.Context, file *Reader) (*record, error) {
	var t *table.Table
	var source input.Source
	var headers []string
	err := file.try(nil, func(o input.Options) (err error) {
		o.Tables.EveryRow, o.Tables.OnHeader = true, func(names []string) { headers = names }
		t, source, err = file.input().ReadPlain(ctx, o)
		return err
	})
	switch {
	case ledger.ListsTrades(headers):
		return nil, input.Errorf(file.path, "lists trades, and those are not read; give the account's balances "+
			"and its payments in and out, %s", recordExample)
	case err != nil:
		return nil, err
	case t.Times == nil:
		return nil, input.Errorf(file.path, "has no dates; it needs them, %s", recordExample)
	}
	source.Kind, source.Evidence = "balances", "an account's record"
	r := &record{quotes: quotes{Series: Series{Name: file.input().Stem, Source: source}}}
	r.Reading.Meaning = "an account's balances, and its payments at the end of their dates"
	roles, err := r.chooseColumns(t, headers)
	if err != nil {
		return nil, err
	}
	r.Warnings = append(t.Warnings, r.Warnings...)
	return r, r.readDays(t, roles)
}

// chooseColumns gives each of a table's columns its role. The headers have those without numbers too.
func (r *record) chooseColumns(t *table.Table, headers []string) (roles []ledger.Role, _ error) {
	var balances, others []string
	for i, name := range t.Names {
		roles = append(roles, ledger.RoleOf(name))
		switch roles[i] {
		case ledger.Other:
			others = append(others, name)
			continue
		case ledger.Balance:
			balances, r.currency = append(balances, name), t.Columns[i].Currency
		}
		if t.Columns[i].Code != nil {
			return nil, t.Columns[i].Code
		}
		r.Reading.Columns = append(r.Reading.Columns, name)
	}
	has := func(role ledger.Role) bool {
		return slices.ContainsFunc(headers, func(header string) bool { return ledger.RoleOf(header) == role })
	}
	hasValues := func(role ledger.Role) bool { return slices.Contains(roles, role) }
	hasBothWays := has(ledger.Signed) || has(ledger.In) && has(ledger.Out)
	hasPayments := hasBothWays || has(ledger.In) || has(ledger.Out)
	switch {
	case len(balances) == 0:
		return nil, input.Errorf(t.File, "has no column Balance or Value, but only %s; it needs the account's "+
			"balances, %s. Lists of trades are not read", text.List(t.Names), recordExample)
	case len(balances) > 1:
		return nil, input.Errorf(t.File, "has several balances, %s; keep only that of the whole account",
			text.List(balances))
	case hasValues(ledger.Signed) && (hasValues(ledger.In) || hasValues(ledger.Out)):
		return nil, input.Errorf(t.File, "has the columns %s, which may count a payment twice; keep either the "+
			"signed one, or those for money in and out", text.List(r.Reading.Columns))
	case !hasPayments && others != nil:
		return nil, input.Errorf(t.File, "has no column of payments among %s; call it Cash flow if it is signed, "+
			"or else Deposit or Withdrawal", text.List(t.Names))
	case !hasPayments:
		r.warnf("has no column of payments, so every change of the balance counts as a gain or a loss")
	case !hasBothWays && others != nil:
		r.warnf("left out %s; if that has payments, call it Deposit or Withdrawal", text.List(others))
	}
	return roles, nil
}

// readDays adds up each date's payments, and takes its latest balance.
func (r *record) readDays(t *table.Table, roles []ledger.Role) error {
	// Money that goes out may be written above zero, or below.
	signs, balance := make([]float64, len(roles)), slices.Index(roles, ledger.Balance)
	for i, role := range roles {
		sum := 0.0
		for row := range t.Rows() {
			if v := t.Row(row)[i]; !math.IsNaN(v) {
				sum += v
			}
		}
		if signs[i] = 1; role == ledger.Out && sum > 0 {
			signs[i] = -1
		}
	}
	newestFirst := t.Line(0, balance) > t.Line(t.Rows()-1, balance)
	for row, time := range t.Times {
		if time = timeline.Midnight(time); row == 0 || time != r.days[len(r.days)-1].time {
			r.days = append(r.days, recordDay{time: time, balance: math.NaN()})
		}
		day := &r.days[len(r.days)-1]
		isLatest := !newestFirst || math.IsNaN(day.balance) || t.Times[row] > t.Times[row-1]
		for i, v := range t.Row(row) {
			switch {
			case math.IsNaN(v) || roles[i] == ledger.Other:
			case i != balance:
				day.in, day.out = day.in+max(0, signs[i]*v), day.out+max(0, -signs[i]*v)
			case v < 0:
				return t.Errorf(row, i, "the balance %v is below zero, so it has no growth; correct it", v)
			case isLatest:
				day.balance, day.line = v, t.Line(row, i)
			}
		}
	}
	return nil
}
