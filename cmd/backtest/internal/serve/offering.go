package serve

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// offering is a strategy that the page may run.
type offering struct {
	Name      string   `json:"name"`
	Title     string   `json:"title"`
	Summary   string   `json:"summary"`
	Source    string   `json:"source"`
	Hindsight bool     `json:"hindsight"`
	Options   []option `json:"options"`
}

type option struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	Meaning string `json:"meaning"`
}

// account is the strategy that the page makes of an account's file, and that is in no menu.
const account = "account"

// ofShares are the strategies whose cards have a list of shares.
var ofShares = []string{"crp", "glide", "blend"}

// isOffered leaves out a strategy that has to be given something, such as a file or a program, unless that is shares.
func isOffered(info strategy.Info) bool {
	isRequired := func(p strategy.Param) bool { return p.Default == "" }
	return slices.Contains(ofShares, info.Name) || !slices.ContainsFunc(info.Params, isRequired)
}

// familiar are the strategies that investors know. They come before those of the research papers.
var familiar = []string{
	"ucrp", "bah", "invvol", "minvar", "maxsharpe", "riskparity", "hrp", "momentum", "trend", "blend", "glide",
}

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
		summary := labels.Text(message.Find(&info, info.Summary))
		o := offering{
			info.Name, info.Title, summary, info.Source, info.Hindsight, []option{},
		}
		for _, p := range info.Params {
			o.Options = append(o.Options, option{p.Name, p.Default, p.Meaning})
		}
		all = append(all, o)
	}
	return all
}
