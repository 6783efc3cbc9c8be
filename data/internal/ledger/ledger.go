// Package ledger knows the headers of an account's own record: its balance, and the payments into it
// and out of it.
package ledger

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Role is what a column of a record holds.
type Role int

// The roles.
const (
	Other Role = iota
	Balance
	// Signed payments are above zero for money that came in.
	Signed
	In
	Out
)

// Each list has words of a header, without case or accents.
//
//nolint:misspell // some are of other languages
var (
	balanceWords = strings.Fields(`balance value equity worth valuation nav liquidation
		saldo kontostand depotwert wert solde valeur valorisation valor valore waarde patrimonio`)
	signedWords = strings.Fields(`cashflow cashflows flow flows payment payments transfer transfers
		zahlung zahlungen flux flujo fluxo flusso`)
	inWords = strings.Fields(`deposit deposits deposited contribution contributions contributed inflow inflows
		addition additions added einzahlung einzahlungen versement versements apport apports aportacion aportaciones
		deposito depositos aporte aportes versamento versamenti storting stortingen inleg`)
	outWords = strings.Fields(`withdrawal withdrawals withdrawn withdraw outflow outflows redemption redemptions
		auszahlung auszahlungen entnahme entnahmen retrait retraits retiro retiros retirada retiradas resgate
		resgates prelievo prelievi opname opnames`)
	// moneyWords go before "in" and "out".
	moneyWords = strings.Fields(`money cash paid taken put transfer transfers transferred payment payments flow flows`)
	// otherWords mark what is neither a closing balance nor one date's payment.
	otherWords = strings.Fields(`beginning begin opening start starting previous prior change gain gains loss return
		cost book cumulative cum ytd dividend dividends interest fee fees benchmark`)
	quantityWords = strings.Fields(`quantity qty shares units stuck anzahl quantite cantidad quantidade aantal`)
	tradeWords    = strings.Fields(`action side buy sell symbol ticker isin cusip trade transaction commission`)
)

var wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

func wordsOf(header string) []string {
	spaced := text.Fold(wordStart.ReplaceAllString(header, "$1 $2"))
	return strings.FieldsFunc(spaced, func(r rune) bool { return !unicode.IsLetter(r) })
}

func hasAny(words, list []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, word) })
}

// RoleOf tells a column by its header.
func RoleOf(header string) Role {
	words := wordsOf(header)
	says := func(direction string) bool {
		return slices.Contains(words, direction) && (len(words) == 1 || hasAny(words, moneyWords))
	}
	isIn, isOut := hasAny(words, inWords) || says("in"), hasAny(words, outWords) || says("out")
	isCashAlone := slices.Contains(words, "cash") && hasAny(words, balanceWords)
	switch {
	case hasAny(words, otherWords) || isCashAlone:
		return Other
	case hasAny(words, balanceWords):
		return Balance
	case isIn && !isOut:
		return In
	case isOut && !isIn:
		return Out
	case isIn || hasAny(words, signedWords):
		return Signed
	}
	return Other
}

// mostColumns is more than any record has. A wider table is one of assets.
const mostColumns = 24

// IsRecord reports whether some headers have both a balance and payments.
func IsRecord(headers []string) bool {
	isBalance := func(header string) bool { return RoleOf(header) == Balance }
	// IN, OUT and FLOW are tickers too.
	isPayment := func(header string) bool { return len(header) > 4 && RoleOf(header) > Balance }
	return len(headers) <= mostColumns &&
		slices.ContainsFunc(headers, isBalance) && slices.ContainsFunc(headers, isPayment)
}

// ListsTrades reports whether some headers are those of purchases and sales.
func ListsTrades(headers []string) bool {
	words := wordsOf(strings.Join(headers, " "))
	return hasAny(words, quantityWords) && hasAny(words, tradeWords) && !IsRecord(headers)
}
