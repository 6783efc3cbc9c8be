package serve

import (
	"encoding/json"
	"iter"
	"reflect"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// section is some fields under one title.
type section struct {
	ID       string    `json:"id"`
	Title    string    `json:"title"`
	About    string    `json:"about,omitempty"`
	Place    place     `json:"place,omitempty"`
	Folded   bool      `json:"folded,omitempty"`
	Scope    scope     `json:"scope,omitempty"`
	Controls []control `json:"controls"`
}

// place is where a section stands. By default it is folded, beneath the terms.
type place string

const (
	unfolded   place = "terms"
	withFiles  place = "files"
	withOrders place = "orders"
)

// scope is what a section's fields change. By default that is only the run.
type scope string

const (
	eachFile    scope = "file"
	wholeMarket scope = "market"
)

// control is a field of [job.Spec] on the page.
type control struct {
	Field string `json:"-"`
	Label string `json:"label"`
	// Kind is by default that of the field's type: text, a number, a switch or a list.
	Kind kind `json:"kind"`
	// Example stands in the empty field.
	Example     string   `json:"example,omitempty"`
	Help        string   `json:"help,omitempty"`
	Wide        bool     `json:"wide,omitempty"`
	Suggestions []string `json:"suggestions,omitempty"`
	// Choices make it a menu. Other is the title of a last choice, which takes any text.
	Choices []choice `json:"choices,omitempty"`
	Other   string   `json:"other,omitempty"`
}

type choice struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// kind is how a field is filled in. page/fields.js has a function for each.
type kind string

const (
	plainText kind = "text"
	number    kind = "number"
	onOrOff   kind = "switch"
	textList  kind = "list"
	date      kind = "date"
	// percent takes a bare number for a percentage.
	percent   kind = "percent"
	payments  kind = "payments"
	assetList kind = "assets"

	// These can name files.

	oneFile    kind = "file"
	fileList   kind = "files"
	rateOrFile kind = "rate"
	benchmark  kind = "benchmark"
)

var specType = reflect.TypeFor[job.Spec]()

// keyOf is a field's name in JSON, which is that of its flag.
func keyOf(f reflect.StructField) string {
	key, _, _ := strings.Cut(f.Tag.Get("json"), ",")
	return key
}

func (c control) key() string {
	f, _ := specType.FieldByName(c.Field)
	return keyOf(f)
}

// MarshalJSON adds what follows from the field itself.
func (c control) MarshalJSON() ([]byte, error) {
	if f, found := specType.FieldByName(c.Field); found && c.Kind == "" {
		c.Kind = kindOf(f.Type)
	}
	type plain control
	return json.Marshal(struct {
		plain
		Key string `json:"key"`
	}{plain(c), c.key()})
}

func kindOf(t reflect.Type) kind {
	switch t.Kind() {
	case reflect.String:
		return plainText
	case reflect.Bool:
		return onOrOff
	case reflect.Slice:
		return textList
	}
	return number
}

func allControls() iter.Seq[control] {
	return func(yield func(control) bool) {
		for _, s := range sections {
			for _, c := range s.Controls {
				if !yield(c) {
					return
				}
			}
		}
	}
}

func findControl(matches func(control) bool) (_ control, found bool) {
	for c := range allControls() {
		if matches(c) {
			return c, true
		}
	}
	return control{}, false
}

func controlOf(field string) (_ control, found bool) {
	return findControl(func(c control) bool { return c.Field == field })
}

// offering is a strategy that the page may run.
type offering struct {
	Name      string   `json:"name"`
	Title     string   `json:"title"`
	Summary   string   `json:"summary"`
	Source    string   `json:"source"`
	Hindsight bool     `json:"hindsight"`
	NeedsCash bool     `json:"needsCash"`
	Options   []option `json:"options"`
}

type option struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	Meaning string `json:"meaning"`
}

// isOffered leaves out a strategy that has to be given something, such as a file or a program.
// Fixed weights are the exception.
func isOffered(info strategy.Info) bool {
	return info.Name == "crp" || !slices.ContainsFunc(info.Params, func(p strategy.Param) bool { return p.Default == "" })
}

// familiar are the strategies that investors know. They come before those of the research papers.
var familiar = []string{"ucrp", "bah", "invvol", "minvar", "maxsharpe", "riskparity", "hrp", "momentum", "trend"}

func offerings() (all []offering) {
	var known, others []strategy.Info
	for _, info := range strategy.List() {
		if slices.Contains(familiar, info.Name) {
			known = append(known, info)
		} else {
			others = append(others, info)
		}
	}
	for _, info := range slices.Concat(known, others) {
		if !isOffered(info) {
			continue
		}
		o := offering{info.Name, info.Title, inPageWords(info.Summary), info.Source, info.Hindsight, info.NeedsCash, []option{}}
		for _, p := range info.Params {
			o.Options = append(o.Options, option{p.Name, p.Default, p.Meaning})
		}
		all = append(all, o)
	}
	return all
}
