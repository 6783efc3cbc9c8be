package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// tickerPattern matches SPY, spy, BRK.B and SPY.csv, but not data.csv.
var tickerPattern = regexp.MustCompile(`^(?:([A-Z]{1,5}(?:[.-][A-Z])?)(?:\.csv)?|([a-z]{1,5}))$`)

// withTickerAdvice points to get, if the first of the words that is no file looks like a ticker.
func withTickerAdvice(err error, words []string) error {
	var tickers []string
	for _, word := range words {
		if exists(word) {
			continue
		}
		parts := tickerPattern.FindStringSubmatch(word)
		if parts == nil {
			break
		}
		tickers = append(tickers, strings.ToUpper(parts[1]+parts[2]))
	}
	if len(tickers) == 0 {
		return err
	}
	for _, folder := range []string{".", "twelvedata", "alphavantage"} {
		if path := filepath.Join(folder, tickers[0]+".csv"); exists(path) {
			return fmt.Errorf("%w; did you mean %s?", err, path)
		}
	}
	return fmt.Errorf("%w; to download prices by ticker, use: backtest get twelvedata %s",
		err, strings.Join(tickers, " "))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// isTicker reports whether a word is a ticker in capitals, and so no slip for a command or a source.
func isTicker(word string) bool {
	return word == strings.ToUpper(word) && tickerPattern.MatchString(word)
}

// isTickerRatherThan reports whether a word such as NET only happens to be near a command.
func isTickerRatherThan(command, word string) bool {
	return isTicker(word) && !strings.EqualFold(word, command)
}
