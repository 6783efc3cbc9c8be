package serve

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// errNotAllowed marks a request for what stays with the command line.
var errNotAllowed = errors.New("not allowed")

// refusal is an error that is [errNotAllowed].
type refusal struct{ error }

func (r refusal) Unwrap() error      { return r.error }
func (refusal) Is(target error) bool { return target == errNotAllowed }

func refusef(field, format string, args ...any) error {
	return refuse(field, message.New(format, args...))
}

func refuse(field string, why *message.Message) error {
	return &job.SpecError{Field: field, Err: refusal{why.At(message.Place{Setting: message.Setting(field)})}}
}

var allowedCommands = []job.Command{"", job.Backtest, job.Inspect, job.Next}

// firstOffPage names a field that is set though no row gives it to the page. It is empty if there is none.
func firstOffPage[T job.Spec | job.Portfolio | job.File](fields T, rows []setting.Setting) message.Setting {
	for f, v := range reflect.ValueOf(fields).Fields() {
		onPage := slices.ContainsFunc(rows, func(s setting.Setting) bool { return s.Field == f.Name && s.OnPage() })
		if !v.IsZero() && !onPage {
			return message.Setting(f.Name)
		}
	}
	return ""
}

// checkOpening refuses a command line that asks for more than the page can do.
func checkOpening(spec job.Spec) error {
	spec.MaxCells = 0 // only the command line sets the reader's limit
	if slices.Contains(spec.Files, "-") {
		return refusef("Files", "serve cannot read the standard input; name a file, or drop one on the page")
	}
	return checkRequest(spec)
}

// checkRequest refuses the fields, commands and strategies that are not on their lists.
func checkRequest(spec job.Spec) error {
	if name := firstOffPage(spec, setting.OfSpec); name != "" {
		return refusef(string(name), "%s does not go with serve", name)
	}
	if !slices.Contains(allowedCommands, spec.Command) {
		return refusef("Command", "the command %s does not go with serve", text.Quote(string(spec.Command)))
	}
	for _, p := range spec.Portfolios {
		if name := firstOffPage(p, setting.OfPortfolio); name != "" {
			return refusef("Portfolios", "a portfolio's %s does not go with serve", name)
		}
		if err := checkStrategy("Portfolios", p.Strategy); err != nil {
			return err
		}
	}
	for _, f := range spec.FileSettings {
		if name := firstOffPage(f, setting.OfFile); name != "" {
			return refusef("FileSettings", "a file's %s does not go with serve", name)
		}
	}
	for _, written := range spec.Strategies {
		if err := checkStrategy("Strategies", written); err != nil {
			return err
		}
	}
	return checkStrategy("Benchmark", spec.Benchmark)
}

// checkStrategy refuses one that reads a file or starts a program, in a mix or a blend too. Only a row may be an
// account, whose file [renameFiles] finds. Other faults are the job's to find.
func checkStrategy(field, written string) error {
	head := rowspec.Head(written)
	names := []string{head.Strategy}
	switch {
	case head.Is(account) && field != "Benchmark":
		return nil
	case head.Is("mix") || head.Is("blend"):
		names = strings.FieldsFunc(head.Arguments, func(r rune) bool { return strings.ContainsRune("+=,:", r) })
	}
	if at := slices.IndexFunc(names, isKeptBack); at >= 0 {
		return refusef(field, "the strategy %s reads a file or starts a program, so it does not go with serve",
			text.Quote(strings.TrimSpace(names[at])))
	}
	return nil
}

func isKeptBack(name string) bool {
	return slices.ContainsFunc(strategy.List(), func(info strategy.Info) bool {
		return strings.EqualFold(info.Name, strings.TrimSpace(name)) && !isOffered(info)
	})
}

// allow checks a request, and returns its Spec with a path in place of each file's name. It looks at
// no path itself.
func (s *Server) allow(ctx context.Context, r request) (job.Spec, error) {
	if err := checkRequest(r.Spec); err != nil {
		return r.Spec, err
	}
	pathOf := func(name string) (string, error) {
		version, isNamed := r.Versions[name]
		if !isNamed && r.Versions != nil {
			return "", errUnknown
		}
		f, err := s.files.find(name, version)
		return f.path, err
	}
	spec, err := renameFiles(r.Spec, pathOf)
	if err != nil {
		return spec, err
	}
	spec.MaxCells = s.options.Spec.MaxCells
	spec.Benchmark, err = s.allowBenchmark(ctx, spec, pathOf)
	return spec, err
}

// allowBenchmark takes a portfolio, a strategy, a known file or an asset. The job would take
// anything else for a path.
func (s *Server) allowBenchmark(ctx context.Context, spec job.Spec, pathOf renamer) (string, error) {
	name := spec.Benchmark
	_, notStrategy := strategy.Parse(name)
	isPortfolio := slices.ContainsFunc(spec.Portfolios, func(p job.Portfolio) bool { return p.Name == name })
	if name == "" || isPortfolio || notStrategy == nil {
		return name, nil
	}
	if path, err := pathOf.withColumn("Benchmark", name); !errors.Is(err, errUnknown) {
		return path, err
	}
	spec.Command, spec.Benchmark = job.Inspect, ""
	read, err := s.runJob(ctx, job.Runner{}, spec)
	if err != nil {
		return "", err
	}
	if isCash := spec.Cash && name == "cash"; isCash || text.Index(read.Market.Assets, name) >= 0 {
		return name, nil
	}
	unknown := fmt.Errorf("%s is not an asset, a strategy or one of the files on this page", text.Quote(name))
	return "", refuse("Benchmark", message.About(message.Setting("Benchmark"), unknown))
}
