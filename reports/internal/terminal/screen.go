// Package terminal lays views out as text, in at most 80 columns.
package terminal

import (
	"io"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outline"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

const (
	screenWidth = 80
	columnGap   = 2
	// leastName is the room that the first column keeps for itself.
	leastName = 6
	// longName is the most room for which a name pushes the last column out.
	longName = 24
)

// screen collects text for a terminal, and the same as blocks for an [outline.Writer].
type screen struct {
	strings.Builder
	blocks []outline.Block
}

// paragraph writes the sentences, wrapped. An empty one is skipped.
func (s *screen) paragraph(sentences ...string) {
	s.indented(0, strings.Join(sentences, " "))
}

// show writes a section's blocks.
func (s *screen) show(blocks []section.Block) {
	for _, b := range blocks {
		s.passage(b.Paragraphs...)
		if b.Table != nil {
			s.table(*b.Table, b.Optional)
		}
	}
}

// passage writes paragraphs, if there are any, with a blank line after what came before.
func (s *screen) passage(paragraphs ...string) {
	if strings.Join(paragraphs, "") != "" && s.Len() > 0 {
		s.blank()
	}
	for _, p := range paragraphs {
		s.paragraph(p)
	}
}

// advice is a passage that may name settings. Its block keeps them, for a reader with other names for them.
func (s *screen) advice(m *message.Message) {
	if words := message.Flags.Text(m); words != "" {
		s.passage(words)
		s.blocks[len(s.blocks)-1].Message = m
	}
}

func (s *screen) indented(indent int, words string) {
	if whole := strings.TrimSpace(words); whole != "" {
		s.blocks = append(s.blocks, outline.Block{Text: text.Clean(whole)})
	}
	for _, line := range text.Wrap(text.Clean(words), screenWidth-indent) {
		s.WriteString(strings.Repeat(" ", indent) + text.Short(line, screenWidth-indent) + "\n")
	}
}

func (s *screen) blank() { s.WriteString("\n") }

// table comes after a blank line, with its figures aligned to the right. If they are too
// wide, that many of the last columns may go to make room for the names, and more if they
// must. A name that is still too long gets a line of its own.
func (s *screen) table(t view.Table, spare int) {
	rows := [][]string{nil}
	for _, c := range t.Columns {
		rows[0] = append(rows[0], c.Title)
	}
	names := 0
	for _, cells := range t.Rows {
		var row []string
		for _, cell := range cells {
			row = append(row, text.Clean(cell.Text))
		}
		rows = append(rows, row)
		if text.Width(row[0]) <= longName {
			names = max(names, text.Width(row[0]))
		}
	}
	s.blocks = append(s.blocks, outline.Block{Table: rows})
	widths, room := []int{0}, screenWidth
	for c := 1; c < len(t.Columns); c++ {
		width := 0
		for _, row := range rows {
			width = max(width, columnGap+text.Width(row[c]))
		}
		if room-width < leastName || c >= len(t.Columns)-spare && room-width < names {
			break
		}
		widths, room = append(widths, width), room-width
	}
	for _, row := range rows {
		if width := text.Width(row[0]); width <= min(room, 44) {
			widths[0] = max(widths[0], width)
		}
	}
	s.blank()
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
	if outlined, ok := w.(outline.Writer); ok {
		outlined.WriteBlocks(s.blocks)
		return nil
	}
	_, err := io.WriteString(w, s.String())
	return err
}
