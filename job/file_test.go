package job_test

import (
	"bytes"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/job"
)

// inFolderOfOddFiles makes the working folder one whose files need different settings.
func inFolderOfOddFiles(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"oak.csv":  "Date,Oak\n2023-12-31,100\n2024-01-31,110\n2024-02-29,99\n",
		"bond.csv": "Date,Return\n2024-01-31,0.5\n2024-02-29,0.25\n",
		"two.csv":  "Date,Elm,Ash\n2023-12-31,100,50\n2024-01-31,120,50\n2024-02-29,60,75\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func inspectConfig(t *testing.T, config string) (*job.Result, error) {
	t.Helper()
	if err := os.WriteFile("c.toml", []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	spec := job.Spec{Command: job.Inspect}
	if err := spec.ReadTOML("c.toml"); err != nil {
		return nil, err
	}
	return job.Run(t.Context(), spec)
}

func TestAFileHasSettingsOfItsOwn(t *testing.T) {
	inFolderOfOddFiles(t)
	const bond = "[[file]]\npath = './bond.csv'\nkind = 'percent'\nname = 'Bond'\n"
	for _, c := range []struct {
		config, assets string
		relatives      []float64
	}{
		{"files = ['oak.csv', 'bond.csv']\n" + bond, "Oak Bond", []float64{1.1, 1.005, 0.9, 1.0025}},
		{"kind = 'prices'\n[[file]]\npath = 'oak.csv'\n" + bond, "Oak Bond", []float64{1.1, 1.005, 0.9, 1.0025}},
		{"files = ['.']\nassets = 'bond,Ash'\n" + bond, "Bond Ash", []float64{1.005, 1, 1.0025, 1.5}},
		{"[[file]]\npath = 'two.csv'\ncolumn = 'Ash'\nname = 'Tree'\n", "Tree", []float64{1, 1.5}},
	} {
		result, err := inspectConfig(t, c.config)
		if err != nil {
			t.Errorf("%s: %v", c.config, err)
			continue
		}
		m, near := result.Market, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
		if strings.Join(m.Assets, " ") != c.assets || !slices.EqualFunc(m.Relatives, c.relatives, near) {
			t.Errorf("%s: got %v %v, want %s %v", c.config, m.Assets, m.Relatives, c.assets, c.relatives)
		}
	}
}

func TestWrongSettingsOfAFileAreNamed(t *testing.T) {
	inFolderOfOddFiles(t)
	for config, want := range map[string]string{
		"[[file]]\nkind = 'log'":                                   "line 1: the file has no path",
		"[[file]]\npath = 'oak.csv'\nfee = '1%'":                   "line 3: fee is for the whole run",
		"[[file]]\npath = 'oak.csv'\nkind = 'odd'":                 `line 3: kind = "odd"`,
		"[[file]]\npath = ['oak.csv', 'two.csv']":                  "line 2: path: want one value",
		"[[file]]\npath = 'oak.csv'\n[[file]]\npath = './oak.csv'": "already has settings",
		"[[file]]\npath = 'two.csv'\nname = 'Tree'":                "does not say which",
		"files = 'oak.csv'\n[[file]]\npath = 'two.csv'":            "two.csv: has settings of its own, but is not",
	} {
		result, err := inspectConfig(t, config)
		var said string
		if err != nil {
			said = err.Error()
		} else {
			said = strings.Join(result.Market.Warnings, "\n")
		}
		if !strings.Contains(said, want) {
			t.Errorf("%s: got %q, want %q", config, said, want)
		}
	}
}

func TestSettingsOfAFileSurviveTOML(t *testing.T) {
	t.Chdir(t.TempDir())
	spec := job.Spec{FileSettings: []job.File{{Path: "a.csv", Name: "A, B", Decimal: ",", HeaderRow: "3"}}}
	var written bytes.Buffer
	if err := spec.WriteTOML(&written); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile("c.toml", written.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	var again job.Spec
	if err := again.ReadTOML("c.toml"); err != nil || !reflect.DeepEqual(again, spec) {
		t.Errorf("got %+v, %v", again, err)
	}
}
