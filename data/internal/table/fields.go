package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Meaning is what a column's name says of its values.
type Meaning uint8

// The meanings. Zero says nothing.
const (
	Prices Meaning = iota + 1
	Returns
	LogReturns
	Relatives
)

// field is what a header names.
type field uint8

const (
	unknown field = iota
	// The fields that can be traded on, from the most wanted.
	totalReturn
	adjustedClose
	closePrice
	lastPrice
	plainReturn
	logReturn
	relative
	anyValue
	// The rest.
	otherPrice // open, high, low
	splitRatio
	dividend
	splitDivisor // the splits still to come, by which a price is divided
	returnFactor // the dividends so far, by which it is multiplied
	sideData     // volume
	dateField
	timeField
	permanentID
	symbol
	assetName
	rowNumber
	remark
	currency
	// exported heads the first column of a file that this program wrote.
	exported
)

// vocabulary gives each field's names, folded and without spaces, in English,
// German, French, Spanish, Portuguese, Italian, Dutch and Polish.
var vocabulary = [...]string{
	totalReturn: `ret totalreturn totalreturns totret mthret dlyret retadj adjret trt1m totalreturnindex totreturnindexgrossdvds
		gesamtrendite rendementtotal rentabilidadtotal retornototal rendimentototale totaalrendement calkowitastopazwrotu`,
	adjustedClose: `adjclose adjustedclose adjusted closeadj closeadjusted adjprice adjustedprice adjustedclosingprice adjcloseprice
		adjustedcloseprice priceadjusted adjprc adjschluss adjschlusskurs bereinigterschlusskurs schlusskursbereinigt bereinigterkurs
		angepassterschlusskurs clotureajustee clotureajuste coursajuste coursdeclotureajuste cierreajustado cierreajus precioajustado
		preciodecierreajustado fechamentoajustado fechajustado precoajustado chiusuraaggiustata chiusurarettificata chiusuraadj
		prezzorettificato aangepasteslotkoers aangepastslot gecorrigeerdeslotkoers skorygowanezamkniecie zamkniecieskorygowane kursskorygowany`,
	closePrice: `close closelast closeprice closingprice closing priceclose pxclose dlyclose schluss schlusskurs schlusspreis cloture
		coursdecloture fermeture cierre cerrar preciodecierre preciocierre fechamento fechar fecho precodefechamento chiusura
		prezzodichiusura prezzochiusura slot slotkoers sluiting sluitingskoers zamkniecie kurszamkniecia cenazamkniecia`,
	lastPrice: `last lastprice pxlast price prices prc prccd prccm dlyprc mthprc nav navpershare settle settlement settlementprice
		indexvalue indexlevel letzter letzterkurs letzterpreis zuletzt kurs preis dernier derniercours cours prix valeurliquidative
		ultimo ultima ultimoprecio precio cotizacion ultimopreco preco cotacao ultimoprezzo prezzo laatste laatstekoers koers prijs
		ostatnio ostatni cena`,
	plainReturn: `return returns retx dailyreturn dailyreturns monthlyreturn monthlyreturns simplereturn simplereturns pctreturn
		rendite rendement rentabilidad rendimiento retorno rentabilidade rendimento stopazwrotu`,
	logReturn: `logreturn logreturns logret lnreturn lnret logrendite`,
	relative:  `relative relatives pricerelative pricerelatives grossreturn`,
	anyValue:  `value obsvalue level rate wert valeur valor valore waarde wartosc`,
	otherPrice: `open high low openprice highprice lowprice priceopen pricehigh pricelow adjopen adjhigh adjlow pxopen pxhigh pxlow
		bid ask bidlo askhi openprc vwap prevclose previousclose closeunadj erster eroffnung eroffnungskurs hoch tief tageshoch tagestief
		ouverture ouv plushaut plusbas haut bas apertura abrir maximo minimo abertura maxima minima max min massimo minimo
		opening hoog laag hoogste laagste otwarcie najwyzszy najnizszy`,
	splitRatio:   `split splits stocksplit stocksplits splitcoefficient splitfactor splitratio`,
	dividend:     `dividend dividends dividendamount divcash divamt divd exdividend exdividends dividende dividendo dividendos dywidenda`,
	splitDivisor: `ajexdi ajexm cfacpr`,
	returnFactor: `trfd trfm`,
	sideData: `vol volume volumen wolumen volumi adjvolume turnover umsatz stuck stucke
		sharesoutstanding capitalgains change changepct pctchange chg var variacao variacion
		variation variazione veranderung zmiana openint openinterest oi marketcap tradecount trades shrout spread vwretd vwretx
		ewretd ewretx sprtrn per`,
	dateField: `date dates datetime timestamp time day month year quarter week period yearmonth yyyymm yyyymmdd dtyyyymmdd dt ts unix
		unixtime unixtimestamp epoch opentime tradedate tradingdate pricedate asof asofdate datadate caldt mthcaldt dlycaldt observationdate
		timeperiod refdate snappedat datum tag monat jahr stichtag jour mois annee fecha dia mes ano data giorno mese anno dag maand jaar dzien rok`,
	timeField:   `zeit uhrzeit heure hora ora tijd czas godzina`,
	permanentID: `permno lpermno gvkey secid permid permaticker figi securityid assetid stockid instrumentid isin cusip sedol wkn id`,
	symbol: `symbol symbols ticker tickers tic sym ric code tscode asset stock security instrument pair coin fund series seriesid variable
		kurzel symbole simbolo symbool codigo activo ativo titolo aandeel walor`,
	assetName: `name company companyname comnam conm nom nombre nome naam nazwa unternehmen`,
	rowNumber: `unnamed0 index idx row rownames rowid n no nr num obs observation t step cycle lp`,
	remark: `exchange market sector industry country note notes comment comments remark remarks source status type unit
		units weekday borse`,
	currency: `currency ccy curcdd curcdm wahrung devise moneda moeda valuta waluta`,
}

var fields = func() map[string]field {
	byName := map[string]field{}
	for f, names := range vocabulary {
		for name := range strings.FieldsSeq(names) {
			byName[name] = field(f)
		}
	}
	return byName
}()

// The first header cell of an exported file, with and without dates. It settles the
// shape and the kind, so that the file reads back the same whatever it holds.
const (
	ExportedDates   = "date (relatives)"
	ExportedPeriods = "period (relatives)"
)

func isExported(name string) bool { return name == ExportedDates || name == ExportedPeriods }

// trimmings are a leading number, and a unit in brackets or after the name.
var trimmings = regexp.MustCompile(`^\d+[a-z]?\. | ?[(\[][^)\]]*[)\]]$|[ _](in )?(usd|eur|gbp|chf|jpy|pln|brl)$`)

// key reduces a header to its lower-case letters and digits.
func key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text.Fold(name))
}

func fieldOf(name string) field {
	if isExported(name) {
		return exported
	}
	k := key(name)
	if f, ok := fields[k]; ok || len(k) == len(name) {
		return f
	}
	k = key(trimmings.ReplaceAllString(text.Fold(name), ""))
	if strings.Contains(k, "volume") {
		return sideData
	}
	return fields[k]
}

// tradable reports whether the field holds an asset's price or return.
func (f field) tradable() bool { return f >= totalReturn && f <= anyValue }

// quoted reports whether the field is one of those quoted for each asset.
func (f field) quoted() bool { return f >= totalReturn && f <= sideData }

func (f field) meaning() Meaning {
	switch f {
	case adjustedClose, closePrice, lastPrice, otherPrice:
		return Prices
	case totalReturn, plainReturn:
		return Returns
	case logReturn:
		return LogReturns
	case relative, exported:
		return Relatives
	}
	return 0
}

// splitName divides a header such as "AAPL.Close", "Adj Close_MSFT" or
// "('Close', 'KO')" into its field and its ticker.
func splitName(name string) (fieldName, ticker string, ok bool) {
	const joints = " ._-/:,|()'"
	for i, r := range name {
		if !strings.ContainsRune(joints, r) || len(name) > 100 {
			continue
		}
		left, right := strings.Trim(name[:i], joints), strings.Trim(name[i:], joints)
		for _, pair := range [][2]string{{right, left}, {left, right}} {
			f := fields[key(pair[0])]
			if f.quoted() && f != anyValue && pair[1] != "" && len(pair[0]) > len(fieldName) {
				fieldName, ticker = pair[0], pair[1]
			}
		}
	}
	return fieldName, ticker, ticker != ""
}

var totals = strings.Fields(`total totals totale totaal subtotal grand sum summe suma somme soma somma gesamt razem count
	average avg mean mittelwert durchschnitt moyenne media promedio gemiddelde srednia`)

// isTotal reports whether a row's label marks it as a summary of the rows above.
func isTotal(label string) bool {
	first, _, _ := strings.Cut(label, " ")
	return slices.Contains(totals, key(first))
}
