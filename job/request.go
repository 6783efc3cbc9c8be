package job

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

// request is a [Spec], and its values parsed.
type request struct {
	Spec
	input       data.Options
	steps       data.Steps
	terms       termsRequest
	riskFree    rateOrFile
	limits      portfolio.Limits
	leverage    leverageRequest
	plan        planRequest
	judging     judgingRequest
	execTimeout time.Duration
	output      reports.Output
	metrics     []string
	// regretPoints is as in [portfolio.CurveSettings].
	regretPoints int
	portfolios   []namedPortfolio
}

func newRequest(spec Spec) *request {
	return &request{Spec: spec, plan: planRequest{start: defaultStart}, execTimeout: time.Minute}
}

// parse checks every value of a Spec. It reads no prices.
func parse(spec Spec) (*request, error) {
	r := newRequest(spec)
	if err := parseAll(r.bindings()); err != nil {
		return nil, err
	}
	if endsBeforeItStarts(r.input) {
		return nil, specErrorf("From", "%s is after %s", field("From"), field("To"))
	}
	if err := r.checkInput(); err != nil {
		return nil, err
	}
	if err := r.checkLists(); err != nil {
		return nil, err
	}
	r.completeInput()
	if err := r.parseFileSettings(); err != nil {
		return nil, err
	}
	for k, p := range r.Portfolios {
		if err := r.addPortfolio(p); err != nil {
			heading := fmt.Sprint("portfolio ", k+1)
			place := message.Place{Row: k + 1, RowName: cmp.Or(p.name(), heading)}
			return nil, &SpecError{Field: "Portfolios", Err: message.Under(heading, place, err)}
		}
	}
	return r, nil
}

// bindings has every field of the Spec but its Portfolios and FileSettings, which have bindings of their own.
func (r *request) bindings() []binding {
	own := parsers{&r.Command: value.Choice(&r.Command, Backtest, Best, Inspect, Next, Sweep, Study, ListStrategies)}
	for _, more := range []parsers{
		r.inputParsers(), r.strategyParsers(), r.termsParsers(), r.optimumParsers(), r.outputParsers(),
		r.orderParsers(), r.planParsers(), r.seriesParsers(), r.leverageParsers(), r.fundParsers(),
		r.judgingParsers(), r.studyParsers(),
	} {
		maps.Copy(own, more)
	}
	rows := slices.DeleteFunc(slices.Clone(setting.OfSpec), func(s setting.Setting) bool {
		return s.Field == "Portfolios" || s.Field == "FileSettings"
	})
	return bind(&r.Spec, rows, own)
}
