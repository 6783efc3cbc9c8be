// Package kind tells apart the few strategies that reports say something particular about. A name
// cannot do that, because users choose their rows' names.
//
// A strategy declares its kind by embedding one, and its run embeds the same. A [Kind] has no
// exported method, so that adds nothing to the library's interface.
package kind

// Kind is what a strategy or its run is.
type Kind int

// The kinds. A strategy that is levered, or wrapped in another, is Other.
const (
	Other Kind = iota
	// Barrier is the paper's method, with the paper's parameter.
	Barrier
	// EqualWeights rebalances to equal weights of all assets.
	EqualWeights
	// BuyAndHold buys equal amounts of all assets, and never trades again.
	BuyAndHold
	// BestStock is the asset that ends highest.
	BestStock
	// BCRP has the best fixed weights on the paper's terms, and BestFixed those on the run's own.
	BCRP
	BestFixed
)

func (k Kind) kind() Kind { return k }

// Of is the kind that a strategy or a run embeds, or else Other.
func Of(strategyOrRun any) Kind {
	if declared, ok := strategyOrRun.(interface{ kind() Kind }); ok {
		return declared.kind()
	}
	return Other
}
