package job

import "fmt"

// Command is what a [Spec] asks for.
type Command string

// The commands. Each reads the fields of a [Spec] that it needs, so one Spec serves them all.
const (
	// Backtest runs strategies, and measures them against the best fixed portfolio. It is the default.
	Backtest Command = "run"
	// Best finds the best fixed portfolio alone.
	Best Command = "best"
	// Inspect tells how the files were read.
	Inspect Command = "inspect"
	// Next gives one strategy's weights for the coming period, and the orders that reach them.
	Next Command = "next"
	// Sweep runs one strategy with each combination of some values.
	Sweep Command = "sweep"
	// Study runs strategies on each of several markets, with each combination of some terms.
	Study Command = "study"
	// ListStrategies lists the strategies and their parameters.
	ListStrategies Command = "strategies"
)

// Spec says what is asked. The zero value runs the default strategies on the built-in sample.
//
// Each field is the flag of the same name, and takes what that flag takes: Fee may be "10bp",
// "0.1%" or "0.001". A zero field has the flag's default. The keys in TOML and JSON are the
// flags' names.
type Spec struct {
	Command Command `toml:"command,omitempty" json:"command,omitempty"`
	// Files are files or folders of prices, relatives or returns. "-" is [Runner].Stdin.
	Files []string `toml:"files,omitempty" json:"files,omitempty"`

	// How the files are read. Each is detected unless it is given. See [data.Options].

	Kind           string   `toml:"kind,omitempty" json:"kind,omitempty"`
	From           string   `toml:"from,omitempty" json:"from,omitempty"`
	To             string   `toml:"to,omitempty" json:"to,omitempty"`
	Assets         []string `toml:"assets,omitempty" json:"assets,omitempty"`
	Column         string   `toml:"column,omitempty" json:"column,omitempty"`
	DateColumn     string   `toml:"date-column,omitempty" json:"date-column,omitempty"`
	IDColumn       string   `toml:"id-column,omitempty" json:"id-column,omitempty"`
	HeaderRow      string   `toml:"header-row,omitempty" json:"header-row,omitempty"`
	DateFormat     string   `toml:"date-format,omitempty" json:"date-format,omitempty"`
	Encoding       string   `toml:"encoding,omitempty" json:"encoding,omitempty"`
	Table          string   `toml:"table,omitempty" json:"table,omitempty"`
	Sheet          string   `toml:"sheet,omitempty" json:"sheet,omitempty"`
	DateOrder      string   `toml:"date-order,omitempty" json:"date-order,omitempty"`
	Decimal        string   `toml:"decimal,omitempty" json:"decimal,omitempty"`
	MaxCells       int      `toml:"max-cells,omitempty" json:"max-cells,omitempty"`
	Missing        string   `toml:"missing,omitempty" json:"missing,omitempty"`
	Calendar       string   `toml:"calendar,omitempty" json:"calendar,omitempty"`
	Frequency      string   `toml:"frequency,omitempty" json:"frequency,omitempty"`
	PeriodsPerYear float64  `toml:"periods-per-year,omitempty" json:"periods-per-year,omitempty"`
	UnitCosts      string   `toml:"unit-costs,omitempty" json:"unit-costs,omitempty"`

	// Funds and currencies. See [data.Steps]. An entry of a list is such as "SIM=3xSPY", "SIM=0.91%",
	// "Home=GBP,Away=USD", a file, or "Fund=Index".

	Funds    []string `toml:"fund,omitempty" json:"fund,omitempty"`
	Expenses []string `toml:"expense,omitempty" json:"expense,omitempty"`
	Currency string   `toml:"currency,omitempty" json:"currency,omitempty"`
	QuotedIn []string `toml:"quoted-in,omitempty" json:"quoted-in,omitempty"`
	Rates    []string `toml:"rates,omitempty" json:"rates,omitempty"`
	Backfill []string `toml:"backfill,omitempty" json:"backfill,omitempty"`

	// What is run.

	// Strategies are such as "bsm", "olmar:window=10", "crp:SPY=60%,AGG=40%", "all", or the name
	// of one of the Portfolios. They come after the Portfolios.
	Strategies []string `toml:"strategy,omitempty" json:"strategy,omitempty"`
	// Benchmark is a strategy, an asset or a file. The default is "bah", buy and hold.
	Benchmark   string `toml:"benchmark,omitempty" json:"benchmark,omitempty"`
	Seed        uint64 `toml:"seed,omitempty" json:"seed,omitempty"`
	ExecTimeout string `toml:"exec-timeout,omitempty" json:"exec-timeout,omitempty"`

	// The terms of trading. See [portfolio.Settings].

	Fee       string `toml:"fee,omitempty" json:"fee,omitempty"`
	Rebalance string `toml:"rebalance,omitempty" json:"rebalance,omitempty"`
	Band      string `toml:"band,omitempty" json:"band,omitempty"`
	Delay     int    `toml:"delay,omitempty" json:"delay,omitempty"`
	Cash      bool   `toml:"cash,omitempty" json:"cash,omitempty"`
	// RiskFree is an annual rate, or a file of yields.
	RiskFree       string `toml:"risk-free,omitempty" json:"risk-free,omitempty"`
	RiskFreeColumn string `toml:"risk-free-column,omitempty" json:"risk-free-column,omitempty"`
	// BorrowSpread and ShortFee are the annual rates that a debt and a short sale cost.
	BorrowSpread string `toml:"borrow-spread,omitempty" json:"borrow-spread,omitempty"`
	ShortFee     string `toml:"short-fee,omitempty" json:"short-fee,omitempty"`

	// The search for the best fixed portfolio. See [portfolio.Limits] and [portfolio.Solver].

	MaxWeight     string  `toml:"max-weight,omitempty" json:"max-weight,omitempty"`
	MaxVolatility string  `toml:"max-vol,omitempty" json:"max-vol,omitempty"`
	MaxLeverage   string  `toml:"max-leverage,omitempty" json:"max-leverage,omitempty"`
	MaxShort      string  `toml:"max-short,omitempty" json:"max-short,omitempty"`
	Tol           float64 `toml:"tol,omitempty" json:"tol,omitempty"`
	MaxIter       int     `toml:"max-iter,omitempty" json:"max-iter,omitempty"`
	Solver        string  `toml:"solver,omitempty" json:"solver,omitempty"`
	// GroupLimits are such as "SPY=20%..60%", "IEF+TLT=30%.." or "GLD=..10%".
	GroupLimits []string `toml:"limit,omitempty" json:"limit,omitempty"`

	// An investor's money. Any of these asks for a [portfolio.Plan].

	Start         string   `toml:"start,omitempty" json:"start,omitempty"`
	Deposit       []string `toml:"deposit,omitempty" json:"deposit,omitempty"`
	Withdraw      []string `toml:"withdraw,omitempty" json:"withdraw,omitempty"`
	WithdrawShare []string `toml:"withdraw-share,omitempty" json:"withdraw-share,omitempty"`
	// Inflation is an annual rate, or a file with a price index.
	Inflation    string `toml:"inflation,omitempty" json:"inflation,omitempty"`
	Horizon      int    `toml:"horizon,omitempty" json:"horizon,omitempty"`
	FirstPayment string `toml:"first-payment,omitempty" json:"first-payment,omitempty"`
	Floor        string `toml:"floor,omitempty" json:"floor,omitempty"`
	Ceiling      string `toml:"ceiling,omitempty" json:"ceiling,omitempty"`
	Guardrails   string `toml:"guardrails,omitempty" json:"guardrails,omitempty"`
	Paths        int    `toml:"paths,omitempty" json:"paths,omitempty"`

	// Further sections of the report. An entry of Factors is a file, and one of Episodes is such as
	// "Crisis=2007-10-09..2009-03-09".

	Factors  []string `toml:"factors,omitempty" json:"factors,omitempty"`
	Episodes []string `toml:"episode,omitempty" json:"episode,omitempty"`

	// For [Next] alone.

	Holdings     string `toml:"holdings,omitempty" json:"holdings,omitempty"`
	WholeShares  bool   `toml:"whole-shares,omitempty" json:"whole-shares,omitempty"`
	Now          bool   `toml:"now,omitempty" json:"now,omitempty"`
	BuyOnly      bool   `toml:"buy-only,omitempty" json:"buy-only,omitempty"`
	MinTrade     string `toml:"min-trade,omitempty" json:"min-trade,omitempty"`
	IgnoreOthers bool   `toml:"ignore-others,omitempty" json:"ignore-others,omitempty"`
	// AddHoldings are the files of further accounts.
	AddHoldings []string `toml:"add-holdings,omitempty" json:"add-holdings,omitempty"`

	// For [Sweep] alone.

	Folds int `toml:"folds,omitempty" json:"folds,omitempty"`

	// For [Study] alone. Each of the Files is a market of its own. Fees, Rebalances and Delays take the place of
	// Fee, Rebalance and Delay, as those flags do when they are repeated.

	Fees       []string `toml:"fees,omitempty" json:"fees,omitempty"`
	Rebalances []string `toml:"rebalances,omitempty" json:"rebalances,omitempty"`
	Delays     []string `toml:"delays,omitempty" json:"delays,omitempty"`
	Metrics    []string `toml:"metric,omitempty" json:"metric,omitempty"`

	// What [Result.Save] and [Result.Print] write.

	Out     string   `toml:"out,omitempty" json:"out,omitempty"`
	Formats []string `toml:"format,omitempty" json:"format,omitempty"`
	Force   bool     `toml:"force,omitempty" json:"force,omitempty"`
	// Style is "report" or "paper", and Size is such as "3.5x2.5in". Charts names the only ones to be
	// written as files.
	Style  string   `toml:"style,omitempty" json:"style,omitempty"`
	Size   string   `toml:"size,omitempty" json:"size,omitempty"`
	Charts []string `toml:"charts,omitempty" json:"charts,omitempty"`
	// NoReport saves no files. It also skips most of a run's work: the curves of regret, the frontier,
	// the test of chance, the ranges of weights and the best at a row's risk. Unless JSON is set, it
	// keeps no weights either, so the report has no contributions.
	NoReport     bool   `toml:"no-report,omitempty" json:"no-report,omitempty"`
	RegretPoints string `toml:"regret-points,omitempty" json:"regret-points,omitempty"`
	Weights      bool   `toml:"weights,omitempty" json:"weights,omitempty"`
	Export       string `toml:"export,omitempty" json:"export,omitempty"`
	JSON         bool   `toml:"json,omitempty" json:"json,omitempty"`
	// HideBest leaves the rows of the best fixed portfolio to the JSON and the CSV files.
	HideBest bool `toml:"hide-best,omitempty" json:"hide-best,omitempty"`

	Portfolios []Portfolio `toml:"portfolio,omitempty" json:"portfolio,omitempty"`
	// FileSettings say how single files are read. If Files is empty, those that no other field
	// names are the prices.
	FileSettings []File `toml:"file,omitempty" json:"file,omitempty"`
}

// Portfolio is a strategy with a name, and maybe with terms of its own.
type Portfolio struct {
	// Name is Strategy, if it is empty.
	Name     string `toml:"name,omitempty" json:"name,omitempty"`
	Strategy string `toml:"strategy,omitempty" json:"strategy,omitempty"`
	// OnlyByName runs it only if [Spec].Strategies or [Spec].Benchmark names it.
	OnlyByName bool `toml:"only-by-name,omitempty" json:"only-by-name,omitempty"`

	// Each of these, if it is set, replaces the Spec's.

	Fee       string `toml:"fee,omitempty" json:"fee,omitempty"`
	Rebalance string `toml:"rebalance,omitempty" json:"rebalance,omitempty"`
	Band      string `toml:"band,omitempty" json:"band,omitempty"`
	Delay     *int   `toml:"delay,omitempty" json:"delay,omitempty"`
}

// SpecError is a value in a [Spec] that cannot be used. Like every error of the library, its
// message names fields in backquotes.
type SpecError struct {
	// Field is the name of the field at fault, such as "Fee".
	Field string
	Err   error
}

func (e *SpecError) Error() string { return fmt.Sprint(e.Err) }

// Unwrap returns Err.
func (e *SpecError) Unwrap() error { return e.Err }
