package layout

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file judges a header that is not in the vocabulary by the words in it.

var wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// wordsOf divides a header such as "dailyLog_return (%)" into lower-case words.
func wordsOf(name string) []string {
	return strings.FieldsFunc(text.Fold(wordStart.ReplaceAllString(name, "$1 $2")), func(r rune) bool { return !unicode.IsLetter(r) })
}

func hasWord(words []string, list string) bool {
	return slices.ContainsFunc(strings.Fields(list), func(word string) bool { return slices.Contains(words, word) })
}

// MeaningOfWords is what a header's words say of its values, or zero.
func MeaningOfWords(name string) Meaning {
	words := wordsOf(name)
	returns := hasWord(words, "ret rets return returns")
	switch {
	case hasWord(words, "cumulative cumul cum cumret") && (returns || hasWord(words[len(words)-1:], "cumulative cumul cum cumret")):
		return Cumulative
	case hasWord(words, "open high low prev previous prior next change ratio target earnings book volume ytd forward fwd future lag"):
		return 0
	case returns && hasWord(words, "log ln") || hasWord(words, "logret logreturn logreturns"):
		return LogReturns
	case returns:
		return Returns
	case hasWord(words, "price close closing nav px") && !hasWord(words, "log ln"):
		return Prices
	}
	return 0
}

// MeaningOfTitle is what the name of a file or a sheet says of the returns in it, or zero. Unlike a
// header, it may have any other words, as high_yield_log_returns does.
func MeaningOfTitle(title string) Meaning {
	const telling = "ret rets return returns log ln logret logreturn logreturns cumulative cumul cum cumret"
	title = strings.NewReplacer("logrets", "logret", "lnret", "ln ret").Replace(title)
	words := slices.DeleteFunc(wordsOf(title), func(word string) bool { return !hasWord([]string{word}, telling) })
	if !strings.Contains(strings.Join(words, " "), "ret") {
		return 0
	}
	return MeaningOfWords(strings.Join(words, " "))
}

// SaysChange reports whether a header says that its values are the changes of another column.
func SaysChange(name string) bool {
	return hasWord(wordsOf(name), "change chg evolution variation variacion variacao variazione veranderung")
}

// SaysPercent reports whether a header says that its values are in percent. The pct_change of
// pandas is a fraction.
func SaysPercent(name string) bool {
	words := wordsOf(name)
	signed := strings.HasSuffix(strings.TrimRight(name, ")] "), "%") || strings.HasPrefix(name, "%")
	return signed || hasWord(words, "pct percent") && !hasWord(words, "change")
}

// technical is an indicator over some periods, such as SMA_50. A longer number makes a contract's code.
var technical = regexp.MustCompile(`(?i)(^|[ _])(sma|ema|wma|ma|rsi|atr|adx|lag|volatility)[ _(]?\d{1,3}d?\)?$|^\d{1,3}[ _-]?(d|day)?[ _-]?(sma|ema|ma)$`)

// interestRate matches the key of a rate's name: a bill's, a yield with its term, a benchmark
// rate, or the code that FRED or Yahoo gives one.
var interestRate = regexp.MustCompile(`^(us)?(` + strings.Join([]string{
	`(\d+[a-z]*)?(tbills?|treasurybills?)(\d+[a-z]*)?(rate|yield)?`,
	`(tb|dtb|d?gs)\d+(m|ms|mo|y)?`,
	`\d+(y|yr|year|m|month)(treasury|bond)?(rate|yield)`,
	`(treasury|bond)yield(\d+[a-z]*)?`,
	`(libor|euribor|shibor|sofr|fedfunds|riskfree|rf)(rate|\d+m)`,
	`libor|euribor|shibor|sofr|fedfunds|riskfree|irx|fvx|tnx|tyx`,
}, "|") + `)$`)

// IsInterestRate reports whether a header is the name of an interest rate.
func IsInterestRate(name string) bool { return interestRate.MatchString(key(name)) }

// rateOrTerm matches the key of an overnight rate's code, or of a bare term such as "10 Yr".
var rateOrTerm = regexp.MustCompile(`^(dff|effr|obfr|sonia|estr|eonia|saron|\d[\d.]*(wk|weeks?|mo|months?|yr|years?))$`)

// SuggestsInterestRate is looser than [IsInterestRate], and only fit for a warning.
func SuggestsInterestRate(name string) bool {
	words := wordsOf(name)
	isYield := hasWord(words, "yield yields yld") && !hasWord(words, "high")
	isRate := hasWord(words, "rate rates") &&
		hasWord(words, "interest overnight policy bank funds deposit treasury bill discount mortgage repo prime")
	return IsInterestRate(name) || rateOrTerm.MatchString(key(name)) || (isYield || isRate) && !namesFund(words)
}

// SuggestsInflation reports whether a name is that of inflation or of a price index, and not of a fund.
func SuggestsInflation(name string) bool {
	words := wordsOf(name)
	return hasWord(words, "inflation cpi cpiaucsl cpiaucns hicp") && !namesFund(words)
}

func namesFund(words []string) bool {
	return hasWord(words, "fund etf linked protected indexed adjusted floating tips return returns") ||
		hasWord(words, "bond bonds") && !hasWord(words[len(words)-1:], "yield yields yld rate rates")
}

// isDerived reports whether a header names something that is worked out from prices, or
// describes the row. A word in capitals may be a ticker.
func isDerived(name string) bool {
	words := wordsOf(name)
	if technical.MatchString(name) || MeaningOfWords(name) == Cumulative {
		return true
	} else if len(words) == 0 || len(name) <= len("price") && name == strings.ToUpper(name) {
		return false
	}
	always := hasWord(words, "drawdown rolling macd bollinger zscore") || slices.Contains([]string{"vol", "volatility", "weekday", "dayofweek", "dayofyear", "weekofyear"}, key(name))
	return always || hasWord(words[len(words)-1:], "signal position rank score pnl flag regime label count")
}

// lagsAnother reports whether a column is named as another's earlier or later value: last_equity
// beside equity, or start_price beside end_price.
func (d *detector) lagsAnother(column int) bool {
	words := wordsOf(d.Names[column])
	if len(words) < 2 || d.fields[column] != unknown || !hasWord(words[:1], "last prev previous prior next lagged start starting begin beginning") {
		return false
	}
	return slices.ContainsFunc(d.columns, func(i int) bool {
		other := wordsOf(d.Names[i])
		if len(other) > 1 && hasWord(other[:1], "end ending") {
			other = other[1:]
		}
		return slices.Equal(other, words[1:])
	})
}

// setDerivedAside takes the derived columns out of those to choose from. If nothing else is
// left, cumulative returns stay.
func (d *detector) setDerivedAside() {
	if !d.series() || d.Exported || d.flags.Plain || len(d.columns) > mostFields {
		return
	}
	for _, isSpare := range []func(name string) bool{isDerived, func(name string) bool { return isDerived(name) && MeaningOfWords(name) != Cumulative }} {
		var kept, spare []int
		for _, i := range d.columns {
			if (isSpare(d.Names[i]) || d.lagsAnother(i)) && !d.asked(i) && d.usual(i) == parse.Numeric {
				spare = append(spare, i)
			} else {
				kept = append(kept, i)
			}
		}
		if slices.ContainsFunc(kept, func(i int) bool { return d.usual(i) == parse.Numeric }) {
			d.columns = kept
			if d.flags.Wanted == nil {
				d.derived = spare
			}
			return
		}
	}
}

// fieldByWord is for a long table, in which one field must be chosen.
func fieldByWord(d *detector) bool {
	if d.ID == Absent {
		return false
	}
	_, unrecognised := d.splitByVocabulary()
	for _, meanings := range [][]Meaning{{Prices}, {Returns, LogReturns}} {
		found := slices.DeleteFunc(slices.Clone(unrecognised), func(i int) bool {
			return !slices.Contains(meanings, MeaningOfWords(d.Names[i]))
		})
		if len(found) > 1 {
			return false
		} else if len(found) == 1 {
			d.warnf("%s was read as each asset's value, for its name (%s chooses another)",
				text.Quote(d.Names[found[0]]), message.Setting("Column"))
			return d.takeField(found)
		}
	}
	return false
}

// dealersPrices are the names of a dealer's two prices, without spaces and accents.
var dealersPrices = strings.Fields("bid/ask bid/offer buy/sell bidprice/askprice buyprice/sellprice geld/brief ankauf/verkauf kauf/verkauf " +
	"achat/vente compra/venta compra/venda alis/satis kupno/sprzedaz")

// bidAndAsk takes the lower of the two, which is what a holding would fetch.
func bidAndAsk(d *detector) bool {
	if d.Tickers != nil || len(d.columns) > mostBarColumns {
		return false
	}
	known, unrecognised := d.splitByVocabulary()
	columns := slices.Concat(known, unrecognised)
	for _, pair := range dealersPrices {
		one, other, _ := strings.Cut(pair, "/")
		both := slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return key(d.Names[i]) != one && key(d.Names[i]) != other })
		if len(both) != 2 || slices.ContainsFunc(unrecognised, func(i int) bool { return !slices.Contains(both, i) }) {
			continue
		}
		h := d.history()
		if floats.Sum(h[both[1]]) < floats.Sum(h[both[0]]) {
			slices.Reverse(both)
		}
		d.takeField(both[:1])
		d.Meaning = Prices
		d.warnf("has a dealer's two prices, and %s was read (%s chooses the other)",
			text.Quote(d.Field), message.Setting("Column"))
		return true
	}
	return false
}

// returnsOfReport takes the returns from a table of trades, profits and balances.
func returnsOfReport(d *detector) bool {
	if !d.series() || len(d.columns) > mostFields/2 {
		return false
	}
	var returns, others []int
	accounts := 0
	for _, i := range d.columns {
		if meaning := MeaningOfWords(d.Names[i]); meaning == Returns || meaning == LogReturns {
			returns = append(returns, i)
		} else if d.usual(i) == parse.Numeric {
			others = append(others, i)
		}
	}
	for _, name := range d.Names[:min(len(d.Names), mostFields)] {
		if hasWord(wordsOf(name), "pnl profit loss trade trades win wins winners balance fees commission exposure drawdown") {
			accounts++
		}
	}
	if len(returns) == 0 || accounts < 3 {
		return false
	}
	d.derived = append(d.derived, others...)
	return d.takeAll(returns)
}

// findMeaning takes what the headers of all the values agree on.
func (d *detector) findMeaning() {
	if d.Exported || d.DatedByColumn() || d.FieldColumn != Absent || d.Line == 0 {
		return
	}
	all := func(says func(name string) bool) bool {
		return !slices.ContainsFunc(d.Picks, func(p Pick) bool {
			wanted := d.flags.Wanted == nil || d.ID != Absent || d.flags.Wanted(p.Asset)
			return wanted && !says(strings.TrimSpace(d.ticker(p.Column)+" "+d.Names[p.Column]))
		})
	}
	d.InPercent = all(SaysPercent)
	for _, meaning := range []Meaning{Cumulative, LogReturns} {
		if d.Meaning != Prices && all(func(name string) bool { return MeaningOfWords(name) == meaning }) {
			d.Meaning = meaning
			return
		}
	}
}

// IsEvent reports whether a cell tells of a dividend or a split in place of a price, as the
// rows of a web page's table do.
func IsEvent(cell string) bool {
	words := wordsOf(cell)
	return hasDigit(cell) && len(words) > 0 && len(words) <= 2 && hasWord(words[len(words)-1:], "dividend split splits")
}
