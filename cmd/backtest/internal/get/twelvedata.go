package get

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

var twelveData = Source{
	Name:   "twelvedata",
	Has:    "Daily prices by symbol, adjusted for dividends and splits. A free key has US listings.",
	Credit: "Twelve Data",
	Terms:  "https://twelvedata.com/terms",
	Key:    Key{Variable: "TWELVEDATA_API_KEY", Page: "https://twelvedata.com/register"},

	example: "SPY AGG", spell: spellSymbol, pace: pace{8, time.Minute}, fetch: fetchTwelveData, use: usePrices,
}

const (
	twelveDataPageSize = 5000
	// twelveDataMostPages hold more than two centuries.
	twelveDataMostPages = 20
)

// twelveDataPage is a reply, with the newest value first.
type twelveDataPage struct {
	Meta   struct{ Currency string }
	Values []struct{ Datetime, Close string }
	Status string
}

// twelveDataError comes under its code as the status, or under 200.
type twelveDataError struct {
	Status, Message string
	Code            int
}

var errNothingOlder = errors.New("the source has no prices of it; check the symbol")

func fetchTwelveData(ctx context.Context, c *client, symbol string) ([]byte, error) {
	prices, oldest := newHistory("Adj Close"), ""
	for range twelveDataMostPages {
		page, err := getTwelveDataPage(ctx, c, symbol, oldest)
		if errors.Is(err, errNothingOlder) && oldest != "" {
			return prices.csv()
		}
		if err == nil {
			err = page.addTo(prices, c)
		}
		if err != nil {
			return nil, err
		}
		if len(page.Values) < twelveDataPageSize || prices.dates()[0] == oldest {
			return prices.csv()
		}
		oldest = prices.dates()[0]
	}
	return nil, fmt.Errorf("its pages never end: %w", errUnknownForm)
}

// getTwelveDataPage asks for the newest page, or for the one that ends on a date.
func getTwelveDataPage(ctx context.Context, c *client, symbol, end string) (page twelveDataPage, err error) {
	query := url.Values{
		"symbol": {symbol}, "interval": {"1day"}, "adjust": {"all"}, "outputsize": {strconv.Itoa(twelveDataPageSize)},
	}
	if end != "" {
		query.Set("end_date", end)
	}
	r := request{address: "https://api.twelvedata.com/time_series?" + query.Encode(), authorization: "apikey " + c.key}
	err = c.get(ctx, r, func(r reply) (err error) {
		var refusal twelveDataError
		if json.Unmarshal(r.body, &refusal) == nil && refusal.Status == "error" {
			return refusal.explain(c)
		}
		if page, err = decode[twelveDataPage](r); err == nil && page.Status != "ok" {
			return errUnknownForm
		}
		return err
	})
	return page, err
}

func (p twelveDataPage) addTo(h *history, c *client) error {
	if h.currency == "" {
		h.currency = p.Meta.Currency
	}
	for _, v := range p.Values {
		price, err := c.parsePrices(v.Datetime, v.Close)
		if err != nil {
			return err
		}
		known, isRepeat := h.byDate[v.Datetime]
		if !isRepeat {
			h.byDate[v.Datetime] = price
		} else if math.Abs(price[0]/known[0]-1) > 1e-3 { // pages that are adjusted differently would make a false jump
			return fmt.Errorf("the source gives two prices for %s; try again later, or another source", v.Datetime)
		}
	}
	return nil
}

func (e twelveDataError) explain(c *client) error {
	said := c.quote(e.Message)
	switch {
	case e.Code == http.StatusBadRequest && strings.HasPrefix(e.Message, "No data is available"):
		return errNothingOlder
	case e.Code == http.StatusBadRequest || e.Code == http.StatusNotFound:
		return fmt.Errorf("twelvedata does not know this symbol; check its spelling. It said %s", said)
	case e.Code == http.StatusUnauthorized:
		return c.keyRefused()
	case e.Code == http.StatusForbidden:
		return fmt.Errorf("your plan at twelvedata does not have this symbol; try alphavantage. It said %s", said)
	case e.Code == http.StatusTooManyRequests && strings.Contains(e.Message, "for the day"):
		return errDaysLimit
	case e.Code == http.StatusTooManyRequests:
		untilNextMinute := time.Duration(61-c.clock.now().Second()) * time.Second
		return busyError{errors.New("your key has used up the minute's requests; try again later"), untilNextMinute}
	}
	err := fmt.Errorf("twelvedata failed with the code %d; try again later. It said %s", e.Code, said)
	if e.Code >= 500 {
		return busyError{error: err}
	}
	return err
}
