package reports

import (
	"io"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	screenWidth = 100
	columnGap   = 2
	// leastName is the room that the first column keeps for itself.
	leastName = 12
)

// table is cells for people: in the terminal and on the page. Its first column names
// the row.
type table struct {
	Header []string
	Rows   [][]string
}

// screen collects text for a terminal.
type screen struct{ strings.Builder }

// paragraph writes the sentences, wrapped. An empty one is skipped.
func (s *screen) paragraph(sentences ...string) {
	s.indented(0, strings.Join(sentences, " "))
}

func (s *screen) indented(indent int, words string) {
	for _, line := range text.Wrap(text.Clean(words), screenWidth-indent) {
		s.WriteString(strings.Repeat(" ", indent) + text.Short(line, screenWidth-indent) + "\n")
	}
}

func (s *screen) blank() { s.WriteString("\n") }

// table aligns the figures to the right. If they are too wide the last columns are left
// out, and a name that is too long gets a line of its own.
func (s *screen) table(t table) {
	rows := append([][]string{t.Header}, t.Rows...)
	widths, room := []int{0}, screenWidth
	for c := 1; c < len(t.Header); c++ {
		width := 0
		for _, row := range rows {
			width = max(width, columnGap+text.Width(row[c]))
		}
		if room-width < leastName {
			break
		}
		widths, room = append(widths, width), room-width
	}
	for _, row := range rows {
		if width := text.Width(text.Clean(row[0])); width <= min(room, 44) {
			widths[0] = max(widths[0], width)
		}
	}
	for _, row := range rows {
		line := text.Short(row[0], screenWidth)
		if text.Width(line) > widths[0] {
			s.WriteString(line + "\n")
			line = ""
		}
		line += strings.Repeat(" ", widths[0]-text.Width(line))
		for c, width := range widths[1:] {
			line += strings.Repeat(" ", width-text.Width(row[c+1])) + row[c+1]
		}
		s.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}

func (s *screen) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, s.String())
	return err
}
