package serve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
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

func refuseFile(field, name string) error {
	return refusef(field, "%s is not among the files that were given or dropped", text.Quote(name))
}

var allowedCommands = []job.Command{"", job.Backtest, job.Inspect, job.Next}

// firstOffPage names a field that is set though no row gives it to the page. It is empty if there is none.
func firstOffPage[T job.Spec | job.Portfolio](fields T, rows []setting.Setting) message.Setting {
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
	for _, written := range spec.Strategies {
		if err := checkStrategy("Strategies", written); err != nil {
			return err
		}
	}
	return checkStrategy("Benchmark", spec.Benchmark)
}

// checkStrategy refuses one that is not offered, in a mix too. Other faults are the job's to find.
func checkStrategy(field, written string) error {
	name, options, _ := strings.Cut(written, ":")
	names := []string{name}
	if strings.EqualFold(strings.TrimSpace(name), "mix") {
		names = strings.FieldsFunc(options, func(r rune) bool { return strings.ContainsRune("+=,:", r) })
	}
	if at := slices.IndexFunc(names, isKeptBack); at >= 0 {
		return refusef(field, "the strategy %s reads a file or starts a program, so it does not go with serve", text.Quote(strings.TrimSpace(names[at])))
	}
	return nil
}

func isKeptBack(name string) bool {
	return slices.ContainsFunc(strategy.List(), func(info strategy.Info) bool {
		return strings.EqualFold(info.Name, strings.TrimSpace(name)) && !isOffered(info)
	})
}

// allow checks a request, and returns it with a path in place of each file's name. It looks at
// no path itself.
func (s *Server) allow(ctx context.Context, spec job.Spec) (job.Spec, error) {
	if err := checkRequest(spec); err != nil {
		return spec, err
	}
	spec.MaxCells = s.options.Spec.MaxCells
	paths, err := s.pathsOf("Files", spec.Files)
	if err != nil {
		return spec, err
	}
	spec.Files = paths
	for c := range allControls() {
		if err := s.resolve(c, reflect.ValueOf(&spec).Elem().FieldByName(c.Field)); err != nil {
			return spec, err
		}
	}
	spec.Benchmark, err = s.allowBenchmark(ctx, spec)
	return spec, err
}

// resolve puts paths into a field that names files.
func (s *Server) resolve(c control, field reflect.Value) error {
	if field.IsZero() {
		return nil
	}
	switch c.Kind {
	case setting.FileList:
		var paths []string
		for _, written := range field.Interface().([]string) {
			path, found := s.files.pathWithColumn(written)
			if !found {
				return refuseFile(c.Field, written)
			}
			paths = append(paths, path)
		}
		field.Set(reflect.ValueOf(paths))
	case setting.OneFile:
		paths, err := s.pathsOf(c.Field, []string{field.String()})
		field.SetString(strings.Join(paths, ""))
		return err
	case setting.RateOrFile:
		if isRate := !math.IsNaN(value.ParseRate(field.String())); isRate {
			return nil
		}
		path, found := s.files.pathWithColumn(field.String())
		if !found {
			wanted := errors.New("want a yearly rate such as 3%, or one of the files on this page")
			return refuse(c.Field, message.About(message.Setting(c.Field).To(text.Quote(field.String())), wanted))
		}
		field.SetString(path)
	}
	return nil
}

func (s *Server) pathsOf(field string, names []string) (paths []string, _ error) {
	for _, name := range names {
		f, found := s.files.find(name)
		if !found {
			return nil, refuseFile(field, name)
		}
		paths = append(paths, f.path)
	}
	return paths, nil
}

// allowBenchmark takes a portfolio, a strategy, a known file or an asset. The job would take
// anything else for a path.
func (s *Server) allowBenchmark(ctx context.Context, spec job.Spec) (string, error) {
	name := spec.Benchmark
	_, notStrategy := strategy.Parse(name)
	isPortfolio := slices.ContainsFunc(spec.Portfolios, func(p job.Portfolio) bool { return p.Name == name })
	if name == "" || isPortfolio || notStrategy == nil {
		return name, nil
	}
	if path, found := s.files.pathWithColumn(name); found {
		return path, nil
	}
	spec.Command, spec.Benchmark, spec.Holdings = job.Inspect, "", ""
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
