package view

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Study is some rows on several markets and terms.
type Study struct {
	Markets []string
	Terms   []portfolio.Terms
	// Runs has each of the Terms for the first market, then for the next, and so on.
	Runs []StudyRun
	// Rows end with the best fixed portfolio, unless that is among them by name.
	Rows    []StudyRow
	Metrics []string
	// Named is the head that the rows got their titles by.
	Named Head
	// Input says what was run, and Notes explain the tables.
	Input    string
	Notes    []string
	Warnings message.List
	Request  Request

	figure Figure
	// rankedRuns is how many runs the mean ranks are over.
	rankedRuns int
}

// Figure gives one of a row's figures by its name. It is NaN if the row has none.
type Figure func(v *Run, r *portfolio.Run, name string) float64

// StudyRun is one market on some terms.
type StudyRun struct {
	Market string
	Terms  portfolio.Terms
	// Run is nil if it could not be made, and Err then says why.
	Run *Run
	Err error
	// Cells have the run of each of the study's rows, or nil. Ranks have its rank, or NaN.
	Cells []*portfolio.Run
	Ranks []float64
}

// StudyRow is a row in all runs. Its Run is that of one of them.
type StudyRow struct {
	*Row
	FieldName string
	// IsAsked is set unless it is only there as the best fixed portfolio.
	IsAsked bool
	// MeanRank is NaN for a row that cannot be followed.
	MeanRank float64
}

// NewStudy finds the words for some runs, and the rows of those names.
func NewStudy(runs []StudyRun, names, metrics []string, figure Figure) (*Study, error) {
	s := &Study{Runs: runs, Metrics: metrics, figure: figure}
	if len(metrics) == 0 {
		s.Metrics = []string{"wealth"}
	}
	if err := s.findMarketsAndTerms(); err != nil {
		return nil, err
	}
	s.gatherWarnings()
	if !s.findRows(names) {
		return nil, s.whyNoneRan()
	}
	s.rank()
	s.Input, s.Notes = s.describeInput(), s.notes()
	return s, nil
}

// At is the run of a market on some terms.
func (s *Study) At(market, terms int) StudyRun { return s.Runs[market*len(s.Terms)+terms] }

func (s *Study) findMarketsAndTerms() error {
	for _, r := range s.Runs {
		if !slices.Contains(s.Markets, r.Market) {
			s.Markets = append(s.Markets, r.Market)
		}
		if len(s.Markets) == 1 {
			s.Terms = append(s.Terms, r.Terms)
		}
		if r.Run != nil && (s.Named.Backtest == nil || s.Named.Backtest.Ideal && !r.Run.Backtest.Ideal) {
			s.Named = r.Run.Head
		}
	}
	inOrder := len(s.Runs) == len(s.Markets)*len(s.Terms)
	for k, r := range s.Runs {
		inOrder = inOrder && r.Market == s.Markets[k/len(s.Terms)] && r.Terms == s.Terms[k%len(s.Terms)]
	}
	if !inOrder || s.Named.Backtest == nil {
		return errors.New("reports: a study needs each market on the same terms in the same order, and a Report")
	}
	return nil
}

// findRows reports whether any row that was asked for ran at all.
func (s *Study) findRows(names []string) (anyRan bool) {
	add := func(name string, matches func(*portfolio.Run) bool) (ran bool) {
		example := &portfolio.Run{Name: name, Title: name, Hindsight: name == portfolio.BestFixedName}
		for k, r := range s.Runs {
			var cell *portfolio.Run
			if r.Run != nil && slices.ContainsFunc(r.Run.Runs, matches) {
				cell = r.Run.Runs[slices.IndexFunc(r.Run.Runs, matches)]
				example, ran = cell, true
			}
			s.Runs[k].Cells = append(s.Runs[k].Cells, cell)
		}
		s.Rows = append(s.Rows, StudyRow{Row: newRows([]*portfolio.Run{example})[0]})
		return ran
	}
	for k, name := range names {
		anyRan = add(name, func(r *portfolio.Run) bool { return r.Name == name }) || anyRan
		s.Rows[k].IsAsked = true
	}
	isBestFixed := func(r *portfolio.Run) bool { return kind.Of(r) == kind.BestFixed }
	servesAsBestFixed := func(r StudyRow) bool {
		return isBestFixed(r.Run) || kind.Of(r.Run) == kind.BCRP && !s.Named.isOtherOptimum(r.Run)
	}
	if !slices.ContainsFunc(s.Rows, servesAsBestFixed) {
		add(portfolio.BestFixedName, isBestFixed)
	}
	rows := s.PlainRows()
	shorten(rows)
	s.Named.giveTitles(rows)
	for k, name := range s.Named.FieldNames(rows) {
		s.Rows[k].FieldName = name
	}
	return anyRan
}

// PlainRows are the Rows as a run has them.
func (s *Study) PlainRows() (rows []*Row) {
	for _, r := range s.Rows {
		rows = append(rows, r.Row)
	}
	return rows
}

// whyNoneRan is the first reason for which a row was left out.
func (s *Study) whyNoneRan() error {
	for _, warning := range s.Warnings {
		if message.PlaceOf(warning).RowName != "" {
			return message.Errorf("no row ran on any market: %w", warning)
		}
	}
	return errors.New("no row ran on any market")
}

// rank orders the rows that can be followed, in each run and on average.
func (s *Study) rank() {
	var ranked []int
	for k, r := range s.Rows {
		s.Rows[k].MeanRank = math.NaN()
		if !r.Hindsight {
			ranked = append(ranked, k)
		}
	}
	all := make([][]float64, len(s.Runs))
	for i, r := range s.Runs {
		logWealth := slices.Repeat([]float64{math.NaN()}, len(ranked))
		for place, k := range ranked {
			if r.Cells[k] != nil {
				logWealth[place] = r.Cells[k].LogWealth
			}
		}
		all[i], s.Runs[i].Ranks = analysis.Ranks(logWealth), slices.Repeat([]float64{math.NaN()}, len(s.Rows))
		for place, k := range ranked {
			s.Runs[i].Ranks[k] = all[i][place]
		}
	}
	var means []float64
	means, s.rankedRuns = analysis.MeanRanks(all, len(ranked))
	for place, k := range ranked {
		s.Rows[k].MeanRank = means[place]
	}
}

// RankedRuns is how many runs the mean ranks are over.
func (s *Study) RankedRuns() int { return s.rankedRuns }

// warnings are those of a run, or why there is none.
func (r StudyRun) warnings() message.List {
	if r.Run != nil {
		return r.Run.Warnings
	}
	return message.List{message.New("cannot run: %w", cmp.Or(r.Err, errors.New("it has no report")))}
}

// gatherWarnings says each once, with its market or its terms unless it holds for all of them.
func (s *Study) gatherWarnings() {
	for _, r := range s.Runs {
		for _, warning := range r.warnings() {
			// holdsFor reports whether the warning is also that of some other runs, or those were not made.
			holdsFor := func(among func(StudyRun) bool) bool {
				return !slices.ContainsFunc(s.Runs, func(other StudyRun) bool {
					counts := among(other) && (other.Run != nil || r.Run == nil)
					return counts && !other.warnings().Has(warning)
				})
			}
			terms := describeTrading(r.Terms)
			terms = "with " + strings.ToLower(terms[:1]) + terms[1:]
			switch {
			case holdsFor(func(StudyRun) bool { return true }):
				s.Warnings.AddNew(warning)
			case holdsFor(func(other StudyRun) bool { return other.Market == r.Market }):
				s.Warnings.AddNew(message.New("%s: %w", r.Market, warning))
			case holdsFor(func(other StudyRun) bool { return other.Terms == r.Terms }):
				s.Warnings.AddNew(message.New("%s: %w", terms, warning))
			default:
				s.Warnings.AddNew(message.New("%s, %s: %w", r.Market, terms, warning))
			}
		}
	}
}

func (s *Study) describeInput() string {
	asked := 0
	for _, r := range s.Rows {
		if r.IsAsked {
			asked++
		}
	}
	input := fmt.Sprintf("A study of %s on %s, in %s.",
		text.Count(asked, "row"), text.Count(len(s.Markets), "market"), text.Count(len(s.Runs), "run"))
	if slices.ContainsFunc(s.Runs, func(r StudyRun) bool { return r.Run != nil && Synthetic(r.Run.Market) }) {
		input += " The sample is synthetic data."
	}
	return input
}

func (s *Study) notes() []string {
	notes := []string{HindsightNote}
	const rank = "The rank is by wealth, among the rows that can be followed"
	switch {
	case !s.hasRanks():
	case s.rankedRuns == 0:
		notes = append(notes, "There is no mean rank, because no run has all the rows that can be followed.")
	case s.rankedRuns < len(s.Runs):
		notes = append(notes, fmt.Sprintf("%s. Its mean is over the %d of the %d runs that have them all.",
			rank, s.rankedRuns, len(s.Runs)))
	case len(s.Terms) > 1:
		notes = append(notes, fmt.Sprintf("%s. Its mean is over all %d runs, and so the same in each table.",
			rank, len(s.Runs)))
	default:
		notes = append(notes, rank+". Its mean is over the markets.")
	}
	for k, row := range s.Rows {
		hasOwnTerms := func(r StudyRun) bool { return r.Cells[k] != nil && r.Run.hasOwnTerms(r.Cells[k]) }
		if slices.ContainsFunc(s.Runs, hasOwnTerms) {
			notes = append(notes, row.Label+" has terms of its own.")
		}
		if row.Account != nil {
			notes = append(notes, row.Label+" is an account, so the fee and the schedule do not apply to it.")
		}
	}
	if at := slices.IndexFunc(s.Runs, func(r StudyRun) bool { return r.Run != nil }); at >= 0 {
		if limits := s.Runs[at].Run.limitsInWords(); len(limits) > 0 {
			notes = append(notes, "The best fixed portfolio is the best with "+text.And(limits)+".")
		}
		notes = append(notes, s.notesOnWhatIsNotShown(s.Runs[at].Run)...)
	}
	if slices.ContainsFunc(s.Runs, func(r StudyRun) bool { return slices.Contains(r.Cells, nil) }) {
		notes = append(notes, "A row that could not run has a dash.")
	}
	return notes
}

// notesOnWhatIsNotShown say where to find what was asked of the runs, if the tables do not have it.
func (s *Study) notesOnWhatIsNotShown(v *Run) (notes []string) {
	suggest := func(what, metric string) {
		if !slices.Contains(s.Metrics, metric) {
			notes = append(notes, v.naming.Sprintf("For %s, add %s.", what, message.Setting("Metrics").To(metric)))
		}
	}
	if v.Plan != nil {
		notes = append(notes, "Wealth and the rank leave out the plan's payments.")
		suggest("the balance", "final_balance")
		if v.Settings.Plan.Horizon > 0 && CanRunOut(v.Settings.Plan) {
			suggest("how often the money lasted", "horizon_lasted")
		}
	}
	if v.Result.Factors != nil {
		suggest("the alpha that the factors leave", "factors_alpha")
	}
	if v.Result.EpisodesAreAsked {
		notes = append(notes, "The episodes are in the JSON alone.")
	}
	return notes
}

// hasRanks reports whether any row can be followed.
func (s *Study) hasRanks() bool {
	return slices.ContainsFunc(s.Rows, func(r StudyRow) bool { return !r.Hindsight })
}

// Key says what the short names stand for, or is empty.
func (s *Study) Key() string { return key(s.PlainRows()) }

// MarketInput says how a market was read, and on what conditions besides the terms of trading it was run.
func (s *Study) MarketInput(market int) (v *Run, words string) {
	for terms := range s.Terms {
		if v := s.At(market, terms).Run; v != nil {
			conditions := strings.TrimPrefix(v.Terms, describeTrading(v.Settings.Terms())+", ")
			return v, v.Input + " " + capitalised(conditions)
		}
	}
	return nil, "It could not be run."
}
