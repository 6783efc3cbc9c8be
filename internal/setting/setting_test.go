package setting_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/job"
)

func checkRows[T job.Spec | job.Portfolio | job.File](t *testing.T, rows []setting.Setting) {
	t.Helper()
	fields := reflect.TypeFor[T]()
	if fields.NumField() != len(rows) {
		t.Errorf("%v has %d fields, and %d rows", fields, fields.NumField(), len(rows))
	}
	for f := range fields.Fields() {
		at := slices.IndexFunc(rows, func(s setting.Setting) bool { return s.Field == f.Name })
		if at < 0 {
			t.Errorf("%v.%s has no row", fields, f.Name)
		} else if tag := rows[at].Key + ",omitempty"; f.Tag.Get("toml") != tag || f.Tag.Get("json") != tag {
			t.Errorf("%v.%s needs %q as its tag for TOML and JSON", fields, f.Name, tag)
		}
	}
}

func TestEachFieldHasOneRowWithItsKey(t *testing.T) {
	checkRows[job.Spec](t, setting.OfSpec)
	checkRows[job.Portfolio](t, setting.OfPortfolio)
	checkRows[job.File](t, setting.OfFile)
}

func TestEachFlagIsDescribed(t *testing.T) {
	for _, group := range setting.Groups {
		for _, s := range group.Settings {
			if s.Help == "" || s.Manual == "" {
				t.Errorf("--%s needs Help and Manual", s.Key)
			}
			if s.NotInSpec {
				continue
			}
			isSwitch := setting.FieldIn(&job.Spec{}, s).Kind() == reflect.Bool
			if isSwitch == strings.Contains(s.Help, "`") {
				t.Errorf("the help of --%s must name its value in backquotes, unless it is a switch", s.Key)
			}
		}
	}
}

// The server would otherwise let a request read any file.
func TestAControlThatCanNameAFileSaysSo(t *testing.T) {
	ofFiles := []setting.Kind{setting.OneFile, setting.FileList, setting.RateOrFile, setting.Benchmark}
	for _, s := range setting.OfSpec {
		if s.Page.Section != "" && (s.IsPath != setting.Never) != slices.Contains(ofFiles, s.Page.Kind) {
			t.Errorf("%s needs both IsPath and a Kind that can name files, or neither", s.Field)
		}
	}
}

func TestEachControlHasASection(t *testing.T) {
	madeByScript := []string{"Command", "Files", "Strategies", "Portfolios", "FileSettings", "AddHoldings", "HideBest"}
	for _, s := range setting.OfSpec {
		if !s.OnPage() && s.Page.Section == "" || slices.Contains(madeByScript, s.Field) {
			continue
		}
		at := slices.IndexFunc(setting.Sections, func(c setting.Section) bool { return c.ID == s.Page.Section })
		if at < 0 || !s.OnPage() {
			t.Errorf("the control of %s needs a label, and one of the sections", s.Field)
		} else if readsEachFile := setting.Sections[at].Scope == "file"; readsEachFile != s.OfReader {
			t.Errorf("%s must be in a section for each file if it is the reader's, and only then", s.Field)
		}
	}
}
