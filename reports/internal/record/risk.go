package record

import (
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Risk is a row's, in the JSON and at the end of the summary. It is exported for the CSV writer to see.
type Risk struct {
	ValueAtRisk            number `json:"var_95" csv:"var_95"`
	ConditionalValueAtRisk number `json:"cvar_95" csv:"cvar_95"`
	UlcerIndex             number `json:"ulcer_index" csv:"ulcer_index"`
	Skewness               number `json:"skewness" csv:"skewness"`
	ExcessKurtosis         number `json:"excess_kurtosis" csv:"excess_kurtosis"`
	BestYear               number `json:"best_year" csv:"best_year"`
	WorstYear              number `json:"worst_year" csv:"worst_year"`
	TrackingError          number `json:"tracking_error" csv:"tracking_error"`
	UpCapture              number `json:"up_capture" csv:"up_capture"`
	DownCapture            number `json:"down_capture" csv:"down_capture"`
	AlphaT                 number `json:"alpha_t" csv:"alpha_t"`
}

func newRisk(r analysis.Risk) Risk {
	return Risk{
		ValueAtRisk: number(r.ValueAtRisk), ConditionalValueAtRisk: number(r.ConditionalValueAtRisk),
		UlcerIndex: number(r.UlcerIndex), Skewness: number(r.Skewness), ExcessKurtosis: number(r.ExcessKurtosis),
		BestYear: number(r.BestYear), WorstYear: number(r.WorstYear), TrackingError: number(r.TrackingError),
		UpCapture: number(r.UpCapture), DownCapture: number(r.DownCapture), AlphaT: number(r.AlphaT),
	}
}

// spanJSON is the closes between which some periods lie. Both are null if there are none.
type spanJSON struct {
	From label `json:"from"`
	To   label `json:"to"`
}

func newSpan(l *timeline.Timeline, s timeline.Span) spanJSON {
	if s.From >= s.To {
		return spanJSON{}
	}
	return spanJSON{label(l.LabelAfter(s.From)), label(l.LabelAfter(s.To))}
}

type factorsJSON struct {
	Periods int `json:"periods"`
	spanJSON
	Alpha    number        `json:"alpha"`
	AlphaT   number        `json:"alpha_t"`
	RSquared number        `json:"r_squared"`
	Loadings []loadingJSON `json:"loadings"`
}

type loadingJSON struct {
	Name    string `json:"name"`
	Loading number `json:"loading"`
	T       number `json:"t"`
}

// newFactors is nil without factors.
func newFactors(v *view.Run, fit *analysis.FactorFit) *factorsJSON {
	if fit == nil {
		return nil
	}
	out := &factorsJSON{
		Periods: fit.Periods, spanJSON: newSpan(v.Timeline, fit.Span),
		Alpha: number(fit.Alpha.Value), AlphaT: number(fit.Alpha.T), RSquared: number(fit.RSquared),
	}
	for k, loading := range fit.Loadings {
		name := v.Result.Factors.Names[k]
		out.Loadings = append(out.Loadings, loadingJSON{name, number(loading.Value), number(loading.T)})
	}
	return out
}

type episodeJSON struct {
	Name string `json:"name"`
	spanJSON
	Return      number `json:"return"`
	MaxDrawdown number `json:"max_drawdown"`
}

func newEpisodes(v *view.Run, results []analysis.EpisodeResult) []episodeJSON {
	all := []episodeJSON{}
	for k, r := range results {
		e := v.Result.Episodes[k]
		all = append(all, episodeJSON{e.Name, newSpan(v.Timeline, e.Span), number(r.Return), number(r.MaxDrawdown)})
	}
	return all
}
