package message

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
)

type values = Store

type refusal struct {
	Problem string
	values
}

func (r *refusal) Error() string { return r.Problem }

func refuse(m *Message) error {
	r := &refusal{}
	r.Problem = Keep(r, m)
	return r
}

func TestEachReaderGetsItsNames(t *testing.T) {
	labels := Naming{Name: func(c Choice) string { return c.After("<" + c.Setting.Row().Key + ">") }, InForm: true}
	raise := New("raise %s", Setting("MaxCells"))
	for _, c := range []struct {
		err                   error
		fields, flags, labels string
	}{
		{raise, "raise `MaxCells`", "raise --max-cells", "raise <max-cells>"},
		{fmt.Errorf("a: %w; b", raise), "a: raise `MaxCells`; b", "a: raise --max-cells; b", "a: raise <max-cells>; b"},
		{New("a: %v", refuse(raise)), "a: raise `MaxCells`", "a: raise --max-cells", "a: raise <max-cells>"},
		{errors.Join(io.EOF, raise), "EOF\nraise `MaxCells`", "EOF\nraise --max-cells", "EOF\nraise <max-cells>"},
		{Setting("IDColumn").Errorf("%d%%", 5), "`IDColumn`: 5%", "--id-column: 5%", "<id-column>: 5%"},
		{New("%s", Setting("Strategies").To("bsm")), "`Strategies` bsm", "-s bsm", "<strategy> bsm"},
		{New("%s", Setting("Dir")), "`Dir`", "-o", "<out>"},
		{New("%s", Setting("PayNow")), "`PayNow`", "`PayNow`", "<>"},
		{New("as %s3%%", Syntax("0.03 or ")), "as 0.03 or 3%", "as 0.03 or 3%", "as 3%"},
		{Plain("`Fee` --to 5%d"), "`Fee` --to 5%d", "`Fee` --to 5%d", "`Fee` --to 5%d"}, // a user's text
	} {
		got := []string{c.err.Error(), Fields.Text(c.err), Flags.Text(c.err), labels.Text(c.err)}
		if want := []string{c.fields, c.fields, c.flags, c.labels}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestPlace(t *testing.T) {
	cell := New("line 3: %w; see %s or %s", io.EOF, Setting("To"), Setting("From")).At(Place{Line: 3})
	err := fmt.Errorf("%w", InRow(2, "mine", InFile("a.csv", cell)))
	if got, want := PlaceOf(err), (Place{Setting: "To", Row: 2, RowName: "mine", File: "a.csv", Line: 3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := PlaceOf(About(Setting("Rates"), err)).Setting; got != "Rates" {
		t.Errorf("the setting is %s, want the one that the message is about", got)
	}
	if !errors.Is(err, io.EOF) || !errors.Is(err, cell) {
		t.Error("the causes are lost")
	}
	const rest = "line 3: EOF; see `To` or `From`"
	for beside, want := range map[Place]string{
		{}: "mine: a.csv: " + rest, {Row: 1, File: "b.csv"}: "mine: a.csv: " + rest,
		{Row: 2}: "a.csv: " + rest, {Row: 2, File: "a.csv"}: rest,
	} {
		if got := (Naming{Beside: beside}).Text(err); got != want {
			t.Errorf("beside %+v: got %q, want %q", beside, got, want)
		}
	}
}

func TestTheStringsSayWhichWarningsThereAre(t *testing.T) {
	type market struct {
		Warnings []string
		values
	}
	var m market
	Add(&m, &m.Warnings, New("see %s", Setting("To")), New("see %s", Setting("From")))
	copied := m
	copied.Warnings = []string{"my own", m.Warnings[1]}
	Add(&copied, &copied.Warnings, New("see %s", Setting("Kind")))
	labels := Naming{Name: func(c Choice) string { return string(c.Setting) }}
	got := ListOf(&copied, copied.Warnings).Strings(labels)
	if want := []string{"my own", "see From", "see Kind"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if PlaceOf(Find(&m, copied.Warnings[2])) != (Place{}) {
		t.Error("what was added to the copy reached the original")
	}
}
