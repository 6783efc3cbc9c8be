package setting

// Control is a setting's field on the page of serve.
type Control struct {
	// Section is the ID of one of the [Sections]. It is empty if the page's script makes the control.
	Section string `json:"-"`
	// Order is its place in the section, from the lowest number up.
	Order int    `json:"-"`
	Label string `json:"label"`
	// Kind is by default that of the field's type: text, a number, a switch or a list.
	Kind Kind `json:"kind"`
	// Example stands in the empty field, and Hint beneath it.
	Example     string   `json:"example,omitempty"`
	Hint        string   `json:"help,omitempty"`
	Wide        bool     `json:"wide,omitempty"`
	Suggestions []string `json:"suggestions,omitempty"`
	// Choices make it a menu. Other is the title of a last choice, which takes any text.
	Choices []Choice `json:"choices,omitempty"`
	Other   string   `json:"other,omitempty"`
}

// OnPage reports whether the page may use the setting.
func (s Setting) OnPage() bool { return s.Page.Label != "" }

// Choice is an item of a menu.
type Choice struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// Kind is how a field is filled in. The page's fields.js has a function for each.
type Kind string

// The kinds that name no file. Percent takes a bare number for a percentage.
const (
	Text      Kind = "text"
	Number    Kind = "number"
	Switch    Kind = "switch"
	List      Kind = "list"
	Date      Kind = "date"
	Percent   Kind = "percent"
	Payments  Kind = "payments"
	AssetList Kind = "assets"
	// Shares are payments that are always a percentage.
	Shares Kind = "shares"
	// Ticks takes any number of its Choices.
	Ticks Kind = "ticks"
)

// The kinds that can name files. The server holds them to the files that were given or dropped, so
// a control whose setting may be a path must have one of them.
const (
	OneFile    Kind = "file"
	FileList   Kind = "files"
	RateOrFile Kind = "rate"
	Benchmark  Kind = "benchmark"
)

// Section is a title on the page, above the controls that have its ID.
type Section struct {
	ID     string `json:"id"`
	Title  string `json:"title"`
	About  string `json:"about,omitempty"`
	Place  Place  `json:"place,omitempty"`
	Folded bool   `json:"folded,omitempty"`
	Scope  Scope  `json:"scope,omitempty"`
}

// Place is where a section stands. By default it is folded, beneath the terms.
type Place string

const (
	unfolded   Place = "terms"
	withFiles  Place = "files"
	withOrders Place = "orders"
	withExport Place = "export"
)

// Scope is what a section's settings change. By default that is only the run.
type Scope string

const (
	// eachFile is for the reader's settings, which each file has for itself.
	eachFile    Scope = "file"
	wholeMarket Scope = "market"
)

// Sections are in the page's order.
var Sections = []Section{
	{ID: "terms", Title: "Terms", Place: unfolded},
	{ID: "plan", Title: "Saving and spending", About: "Follow your own money through the run."},
	{ID: "trading", Title: "Cash and trading"},
	{ID: "limits", Title: "Limits", About: "They bind the best fixed portfolio, and not yours."},
	{
		ID: "leverage", Title: "Leverage",
		About: "To borrow, give cash a weight below zero. To sell short, give an asset one.",
	},
	{ID: "currency", Title: "Currency", About: "Count all money in your own currency."},
	{ID: "funds", Title: "Funds", About: "Charge a fund, lengthen its history, or simulate one."},
	{ID: "judging", Title: "Factors and episodes", About: "Ask what explains a return, and how it did in bad times."},
	{ID: "solver", Title: "Precision"},

	{ID: "reading", Title: "Read it as", Place: withFiles, Scope: eachFile},
	{ID: "format", Title: "Layout and format", Place: withFiles, Scope: eachFile},
	{ID: "calendar", Title: "Assets and calendar", Place: withFiles, Scope: wholeMarket},

	{ID: "orders", Title: "Orders", Place: withOrders},
	{ID: "charts", Title: "Style, size and choice of the charts", Place: withExport, Folded: true},
}
