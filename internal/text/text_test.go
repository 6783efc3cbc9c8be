package text

import (
	"strings"
	"testing"
)

func TestByHand(t *testing.T) {
	nearest, _ := Nearest("oldmar", []string{"pamr", "olmar2", "olmar"})
	for _, c := range [][2]string{
		{Clean("a\x1b[2J\nb\u202ec\xff"), "a?[2J b?c\ufffd"},
		{Short("abcdefghijklmnop", 9), "abcde…nop"},
		{Short("日本語の長い名前", 9), "日本語…前"},
		{Count(1234567, "row"), "1,234,567 rows"},
		{Count(1, "row"), "1 row"},
		{Fold("Zamknięcie ŁÓDŹ"), "zamkniecie lodz"},
		{Cell("=1+2"), "'=1+2"},
		{Cell("O'Neil"), "O'Neil"},
		{strings.Join(Wrap("aa bb cc", 5), "|"), "aa bb|cc"},
		{nearest, "olmar"},
		{Suggest("zzz", []string{"a", "b"}), "the choices are a, b"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestUncellUndoesCell(t *testing.T) {
	for _, s := range []string{"", "A", "'A", "=1+2", "'=1", "-x", "@y"} {
		if got := Uncell(Cell(s)); got != s {
			t.Errorf("%q came back as %q", s, got)
		}
	}
}
