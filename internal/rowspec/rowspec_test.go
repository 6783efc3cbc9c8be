package rowspec_test

import (
	"fmt"
	"testing"

	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestSplit(t *testing.T) {
	for written, want := range map[string]string{
		"ucrp":                                   " [] []",
		"olmar:Leverage=2, window=3 ,name=A b":   " window=3  [] [leverage=2 name=A b]",
		"crp:A=60%,B,band=5%,25%,fee=1bp":        "A=60%,B [] [band=5%,25% fee=1bp]",
		"crp:vol=50%,name=50%,fee=0":             "vol=50%,name=50% [] [fee=0]",
		"crp:A=100%,vol=10%":                     "A=100% [] [vol=10%]",
		"mix:of=eg+ucrp:leverage=2":              "of=eg+ucrp [] [leverage=2]",
		"weights:file=a,b.csv,safe=../X":         "file=a,b.csv [] [safe=../X]",
		"exec:py m.py,name=My own":               "py m.py [] [name=My own]",
		"exec:py m.py {w},w=3,band=5%,25%":       "py m.py {w} [w=3] [band=5%,25%]",
		"exec:py m.py {fee},fee=3":               "py m.py {fee} [fee=3] []",
		"exec:py m.py {w},x=3":                   "py m.py {w},x=3 [] []",
		"exec:py m.py 1,2,name=Mine":             "py m.py 1,2 [] [name=Mine]",
		"exec:py 'my file.py',name=Mine":         "py 'my file.py' [] [name=Mine]",
		"exec:py m.py 'a,fee=1'":                 "py m.py 'a,fee=1' [] []",
		"exec:py m.py a,fee=1 b":                 "py m.py a,fee=1 b [] []",
		"exec:py m.py a,name=x --flag":           "py m.py a,name=x --flag [] []",
		"exec:py m.py --opt window=5,fee=0.001":  "py m.py --opt window=5,fee=0.001 [] []",
		"exec:py m.py --opt window=5 ,fee=0.001": "py m.py --opt window=5  [] [fee=0.001]",
		"exec:py m.py --opt window=5,leverage=2": "py m.py --opt window=5 [] [leverage=2]",
	} {
		s, err := rowspec.Split(written, nil)
		expect.NoError(t, err)
		if got := fmt.Sprint(s.Arguments, " ", s.Parameters, s.Modifiers); got != want {
			t.Errorf("%s: got %q, want %q", written, got, want)
		}
	}
}

func TestAValueStaysInOneArgument(t *testing.T) {
	s := rowspec.Spec{
		Arguments:  `py "my file.py" --x={a} {b} {c}`,
		Parameters: []rowspec.Pair{{"a", "1 '2"}, {"b", "{a};$(x)"}},
	}
	words, err := s.Command()
	expect.NoError(t, err)
	if got, want := fmt.Sprintf("%q", words), `["py" "my file.py" "--x=1 '2" "{a};$(x)" "{c}"]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
