package kind

// Traits are what a backtest and its reports must know of a strategy, beyond its weights. A strategy
// declares them with a method Traits. One that wraps another passes on those that still hold.
type Traits struct {
	// Typed are the assets of weights that the user typed, as they were written. Cash may be among them.
	Typed []string
	// IsFixed is set for a run whose target is the same typed weights throughout. No strategy declares it.
	IsFixed bool
	// Among are the only assets that a run may hold, if its entry names some. No strategy declares them.
	Among []string
	// HoldsCash gives the strategy cash as its last asset, even if the market offers none.
	HoldsCash bool
	// CanUseCash is set if it would hold cash where there is some, and never as one asset among others.
	CanUseCash bool
	// Ages is set if the weights depend on the time since the start, as those of a glide path do.
	Ages bool
	// IsProgram is set for a child process. Limits on leverage give it cash, so that it can borrow.
	IsProgram bool
	// Learns is set for the run of a strategy that moves its weights by all of the past, as bsm does. The
	// backtest works that out, so no strategy declares it.
	Learns bool
	// HasCap is set if the parameter max limits each weight.
	HasCap bool
	// ReadsFee is set if the targets depend on the fee.
	ReadsFee bool
}

// Declared keeps a strategy's traits in its run. Like a [Kind], it has nothing that is exported.
type Declared struct{ held Traits }

// Declare is what a run embeds, to have those traits.
func Declare(traits Traits) Declared { return Declared{traits} }

func (d Declared) traits() Traits { return d.held }

func (d *Declared) declare(traits Traits) { d.held = traits }

// Pass gives a run the traits of another, of which it is a summary.
func Pass(to interface{ declare(Traits) }, from interface{ traits() Traits }) {
	to.declare(from.traits())
}

// TraitsOf are those of a strategy or a run. They are zero if it declares none.
func TraitsOf(strategyOrRun any) Traits {
	switch declared := strategyOrRun.(type) {
	case interface{ Traits() Traits }:
		return declared.Traits()
	case interface{ traits() Traits }:
		return declared.traits()
	}
	return Traits{}
}
