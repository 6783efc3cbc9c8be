package job

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/job/internal/config"
)

// ReadTOML sets the fields that a TOML file has keys for, and adds its [[portfolio]] and [[file]] tables.
// A path in the file is relative to the file's folder. The file cannot name a program.
//
// The keys in except are left as they are, as a flag overrides the file. If "strategy" is among
// them, the file's portfolios run only by name.
func (s *Spec) ReadTOML(path string, except ...string) error {
	r := tomlReader{request: newRequest(*s), dir: filepath.Dir(path), except: except}
	file, err := config.Read(path)
	if err == nil {
		err = r.read(file)
	}
	if err != nil {
		return message.InFile(path, err)
	}
	*s = r.Spec
	return nil
}

// WriteTOML writes a file that [Spec.ReadTOML] and the flag --config read.
func (s *Spec) WriteTOML(w io.Writer) error {
	spec := *s
	if len(spec.Assets) == 1 { // a single value is read as a list with commas
		spec.Assets = []string{value.QuoteName(spec.Assets[0])}
	}
	if spec.Seed > math.MaxInt64 { // TOML has no such integer
		if _, err := fmt.Fprintf(w, "seed = '%d'\n", spec.Seed); err != nil {
			return err
		}
		spec.Seed = 0
	}
	return toml.NewEncoder(w).Encode(spec)
}

// tomlReader fills a request from a file.
type tomlReader struct {
	*request
	dir    string
	except []string
}

func (r tomlReader) read(file *config.File) error {
	bindings := r.bindings()
	for _, key := range file.Keys {
		b, found := findBinding(bindings, key.Name)
		if !found {
			return unknownKey(key, bindings)
		}
		if slices.Contains(r.except, key.Name) {
			continue
		}
		list := slices.IndexFunc(bindings, func(other binding) bool { return other.Repeats == b.Field })
		if list >= 0 && len(key.Values) > 1 {
			b = bindings[list]
		}
		if err := r.set(b, key); err != nil {
			return err
		}
	}
	for _, table := range file.Portfolios {
		p, err := r.readPortfolio(table)
		if err != nil {
			return err
		}
		if err := p.checkName(r.Portfolios); err != nil {
			return config.Errorf(table.Line, "%w", err)
		}
		p.OnlyByName = p.OnlyByName || slices.Contains(r.except, "strategy")
		r.Portfolios = append(slices.Clip(r.Portfolios), p)
	}
	for _, table := range file.Files {
		f, err := r.readFile(table)
		if err != nil {
			return err
		}
		r.FileSettings = append(slices.Clip(r.FileSettings), f)
	}
	return nil
}

func (r tomlReader) readFile(table config.Table) (f File, _ error) {
	bindings := f.bindings(&data.FileOptions{})
	for _, key := range table.Keys {
		b, err := r.bindingInTable(bindings, key, "[[file]]")
		if err == nil && len(key.Values) > 1 {
			err = config.Errorf(key.Line, "%s: want one value; give each file a [[file]] of its own", key.Name)
		}
		if err == nil {
			err = r.set(b, key)
		}
		if err != nil {
			return f, err
		}
	}
	if err := f.checkPath(r.FileSettings); err != nil {
		return f, config.Errorf(table.Line, "%w", err)
	}
	return f, nil
}

// bindingInTable finds a key among those that may stand under a heading.
func (r tomlReader) bindingInTable(bindings []binding, key config.Key, heading string) (binding, error) {
	if b, found := findBinding(bindings, key.Name); found {
		return b, nil
	}
	if _, ofWholeRun := findBinding(r.bindings(), key.Name); ofWholeRun {
		return binding{}, config.Errorf(key.Line,
			"%s is for the whole run, so it goes above the first %s", key.Name, heading)
	}
	return binding{}, unknownKey(key, bindings)
}

func (r tomlReader) readPortfolio(table config.Table) (p Portfolio, _ error) {
	bindings := p.bindings(&termsRequest{})
	for _, key := range table.Keys {
		b, err := r.bindingInTable(bindings, key, "[[portfolio]]")
		switch {
		case err != nil:
			return p, err
		case key.Name == "strategy" && len(key.Values) > 1:
			return p, config.Errorf(key.Line,
				"strategy = %s: want one strategy; give each a [[portfolio]] of its own",
				text.Quote(key.Values[1]))
		}
		if err := r.set(b, key); err != nil {
			return p, err
		}
	}
	return p, nil
}

// set replaces a field by a key's values.
func (r tomlReader) set(b binding, key config.Key) error {
	b.take()
	for _, written := range asTyped(b, key.Values) {
		typed, err := r.resolve(b, written)
		if err == nil {
			err = b.set(typed)
		}
		if err != nil {
			return config.Errorf(key.Line, "%s = %s: %w", key.Name, text.Quote(typed), err).
				At(message.Place{Setting: b.name()})
		}
	}
	return nil
}

// asTyped gives the values of an array as they would follow a flag.
func asTyped(b binding, values []string) []string {
	switch {
	case len(values) < 2:
		return values
	case b.holdsNames():
		quoted := make([]string, len(values))
		for k, name := range values {
			quoted[k] = value.QuoteName(name)
		}
		return []string{strings.Join(quoted, ",")}
	case b.isList():
		return values
	}
	return []string{strings.Join(values, ",")}
}

// fileKey finds what stands before the path of a file of weights.
var fileKey = regexp.MustCompile(`(?i)[:,]\s*file\s*=`)

// resolve takes a path to be relative to the file's folder, and refuses a program.
func (r tomlReader) resolve(b binding, written string) (string, error) {
	if b.IsPath == setting.Always {
		return r.beside(written), nil
	}
	if b.Key == "strategy" || b.Key == "benchmark" {
		if path, found := fileOfRow(written); found && r.dir != "." {
			at := fileKey.FindStringIndex(written)[1]
			return written[:at] + strings.Replace(written[at:], path, r.beside(path), 1), nil
		}
		if rowspec.Head(written).Is("exec") {
			return written, message.Errorf("a config file cannot start a program; give it on the command line, with %s",
				field("Strategies").To("exec:COMMAND"))
		}
	}
	if _, isFile := findColumn(r.beside(written)); isFile && b.IsPath == setting.IfFound {
		return r.beside(written), nil
	}
	return written, nil
}

func (r tomlReader) beside(path string) string {
	if staysAsItIs := filepath.IsAbs(path) || path == "-" || path == ""; staysAsItIs {
		return path
	}
	return filepath.Join(r.dir, path)
}

func unknownKey(key config.Key, bindings []binding) error {
	var known []string
	for _, b := range bindings {
		known = append(known, b.Key)
	}
	if nearest, ok := text.Nearest(key.Name, known); ok {
		return config.Errorf(key.Line, "unknown key %s; did you mean %s?", text.Quote(key.Name), nearest)
	}
	return config.Errorf(key.Line, "unknown key %s; the keys are %s", text.Quote(key.Name), text.List(known))
}
