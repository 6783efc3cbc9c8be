package get

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"
)

var alphaVantage = Source{
	Name:   "alphavantage",
	Has:    "Monthly prices by symbol, adjusted for dividends and splits. It has European funds, such as VWRL.LON.",
	Credit: "Alpha Vantage",
	Terms:  "https://www.alphavantage.co/terms_of_service/",
	Key:    Key{Variable: "ALPHAVANTAGE_API_KEY", Page: "https://www.alphavantage.co/support/#api-key"},

	example: "VWRL.LON", spell: spellSymbol, pace: pace{1, time.Second}, fetch: fetchAlphaVantage, use: usePrices,
}

// alphaVantageReply has the months, or one of the three texts of an error. Either comes with the status 200.
type alphaVantageReply struct {
	Months map[string]struct {
		Close    string `json:"4. close"`
		Adjusted string `json:"5. adjusted close"`
	} `json:"Monthly Adjusted Time Series"`

	Information, Note string
	ErrorMessage      string `json:"Error Message"`
}

func fetchAlphaVantage(ctx context.Context, c *client, symbol string) ([]byte, error) {
	query := url.Values{"function": {"TIME_SERIES_MONTHLY_ADJUSTED"}, "symbol": {symbol}, "apikey": {c.key}}
	var answer alphaVantageReply
	address := "https://www.alphavantage.co/query?" + query.Encode()
	err := c.get(ctx, request{address: address}, func(r reply) (err error) {
		if answer, err = decode[alphaVantageReply](r); err == nil && answer.Months == nil {
			return answer.explain(c)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	prices, newest := newHistory("Close", "Adj Close"), ""
	for date, month := range answer.Months {
		if prices.byDate[date], err = c.parsePrices(date, month.Close, month.Adjusted); err != nil {
			return nil, err
		}
		newest = max(newest, date)
	}
	delete(prices.byDate, newest) // that month is not finished
	return prices.csv()
}

// explain goes in this order because each text may also mention the later ones.
func (a alphaVantageReply) explain(c *client) error {
	notice := cmp.Or(a.Information, a.Note)
	switch {
	case strings.Contains(notice, "spreading out"):
		return busyError{error: errors.New("alphavantage finds the requests too fast; try again in a minute")}
	case strings.Contains(notice, "requests per day"):
		return errDaysLimit
	case strings.Contains(notice, "premium endpoint"):
		return generalError{errors.New("alphavantage now gives these prices only to a paid key; try twelvedata")}
	case strings.Contains(a.ErrorMessage, "apikey is invalid or missing"):
		return c.keyRefused()
	case a.ErrorMessage != "":
		return errors.New("alphavantage does not know this symbol; outside the US add the exchange, as in VWRL.LON")
	case notice != "":
		return fmt.Errorf("alphavantage sent no prices; try again later. It said %s", c.quote(notice))
	}
	return errUnknownForm
}
