// Package cashflow follows an investor's payments along a path of returns. A run, a replay and a
// drawn future differ only in the [Timetable] and the [Path] that they give to [Account.Follow].
// Periods count from the path's start.
package cashflow

// Kind is what a [Flow] does.
type Kind int

// The kinds.
const (
	Deposit Kind = iota
	Withdrawal
	// Share takes out a share of the balance at the time.
	Share
	// SafeRate pays nothing. It marks when the safe rate would be taken out.
	SafeRate
)

// Flow is a payment, made once or regularly.
type Flow struct {
	Kind Kind
	// Amount is in the money of the start, unless it is a share.
	Amount float64
	// OfBalance makes the Amount of a deposit or a withdrawal a share of the balance when it begins.
	OfBalance bool
	// PerYear is how often it falls in a year. It is zero for a payment that is made once.
	PerYear float64
}

// isSpending reports whether the flow takes money out regularly.
func (f Flow) isSpending() bool { return f.PerYear > 0 && (f.Kind == Withdrawal || f.Kind == Share) }

// Plan is what is paid, whatever the path.
type Plan struct {
	Start float64
	Flows []Flow
	// Floor and Ceiling are yearly amounts in the money of the start. A zero is no limit.
	Floor, Ceiling float64
	Guardrails     Guardrails
}

// Guardrails change a regular withdrawal by Step when its share of the balance is off by more
// than Width. The zero value is none.
type Guardrails struct{ Width, Step float64 }

// Path is what becomes of money and of prices.
type Path struct {
	// Growth is what 1 becomes in each period. Zero is ruin.
	Growth []float64
	// Prices is the price index at the start, and then at the end of each period.
	Prices []float64
	// Kept is what the fee leaves of a payment before each period. It is nil without a fee.
	Kept []Kept
	// StartsInCash is set if the first Growth includes the fee for buying the holdings. A payment
	// before that pays no fee of its own.
	StartsInCash bool
}

// Kept is the share that the fee leaves of a deposit, and of what is sold for a withdrawal.
type Kept struct{ Deposit, Sale float64 }

// Slice is the part of a path in a span.
func (p Path) Slice(s Span) Path {
	part := Path{Growth: p.Growth[s.From:s.To], Prices: p.Prices[s.From : s.To+1]}
	part.StartsInCash = p.StartsInCash && s.From == 0
	if p.Kept != nil {
		part.Kept = p.Kept[s.From:s.To]
	}
	return part
}

func (p *Path) kept(t int) Kept {
	if p.Kept == nil || t == 0 && p.StartsInCash {
		return Kept{Deposit: 1, Sale: 1}
	}
	return p.Kept[t]
}

// priceRise is the price index before period t, over that at the start.
func (p *Path) priceRise(t int) float64 { return p.Prices[t] / p.Prices[0] }
