package get

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// symbolPattern has no comma, which would ask for several at once.
var symbolPattern = regexp.MustCompile(`^\^?[A-Z0-9]+([./:_=&-][A-Z0-9]+)*$`)

const longestSymbol = 40

func spellSymbol(typed string) (string, error) {
	symbol := strings.ToUpper(typed)
	if !symbolPattern.MatchString(symbol) || len(symbol) > longestSymbol {
		return "", errors.New("want symbols such as SPY, BRK.B or EUR/USD, with spaces between them")
	}
	return symbol, nil
}

// usePrices runs the files together. Funds seldom start on one day.
func usePrices(paths []string) []string {
	if len(paths) > 1 {
		return append(paths, flag("Missing"), "common")
	}
	return paths
}

var errUnknownForm = errors.New("the reply is not in the form that the source documents; " +
	"try again later, or look for a newer backtest")

// decode reads a reply in JSON.
func decode[T any](r reply) (decoded T, _ error) {
	if err := r.check(); err != nil {
		return decoded, err
	}
	if err := json.Unmarshal(r.body, &decoded); err != nil {
		if bad, ok := errors.AsType[*json.SyntaxError](err); ok && bad.Offset == int64(len(r.body)) {
			return decoded, errBrokeOff
		}
		return decoded, errUnknownForm
	}
	return decoded, nil
}

// history is one asset's prices.
type history struct {
	// columns name the prices of a date.
	columns []string
	byDate  map[string][]float64
	// currency is empty where the reply has none.
	currency string
}

func newHistory(columns ...string) *history {
	return &history{columns: columns, byDate: map[string][]float64{}}
}

// parsePrices checks a row of a reply, so that nothing but a date and numbers can reach the file.
func (c *client) parsePrices(date string, written ...string) (prices []float64, _ error) {
	if _, err := time.Parse(time.DateOnly, date); err != nil {
		return nil, fmt.Errorf("%s is no date: %w", c.quote(date), errUnknownForm)
	}
	for _, number := range written {
		price, err := strconv.ParseFloat(number, 64)
		if err != nil || !(price > 0) || math.IsInf(price, 0) {
			return nil, fmt.Errorf("the price of %s is %s; try again later, or another source", date, c.quote(number))
		}
		prices = append(prices, price)
	}
	return prices, nil
}

// dates has the oldest first.
func (h *history) dates() []string { return slices.Sorted(maps.Keys(h.byDate)) }

// currencyCode includes GBp, which is pence.
var currencyCode = regexp.MustCompile(`^[A-Z]{2}[A-Za-z]$`)

func (h *history) csv() ([]byte, error) {
	if len(h.byDate) < 2 {
		return nil, errors.New("the source has fewer than two prices of it; check the symbol, or try another source")
	}
	header, ending := "Date,"+strings.Join(h.columns, ","), "\n"
	if currencyCode.MatchString(h.currency) {
		header, ending = header+",Currency", ","+h.currency+"\n"
	}
	file := bytes.NewBufferString(header + "\n")
	for _, date := range h.dates() {
		file.WriteString(date)
		for _, price := range h.byDate[date] {
			file.WriteString("," + strconv.FormatFloat(price, 'f', -1, 64))
		}
		file.WriteString(ending)
	}
	return file.Bytes(), nil
}
