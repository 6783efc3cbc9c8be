// Package outline holds a result's text before it is wrapped for a terminal, so that the
// browser can lay out the same sentences and tables.
package outline

import (
	"io"

	"github.com/bsm-backtest/backtest/internal/message"
)

// Block is a paragraph, or else a table whose first row is its header.
type Block struct {
	Text  string     `json:"text,omitempty"`
	Table [][]string `json:"table,omitempty"`
	// Message is the value behind a Text that may name settings, which the Text does by their flags. It may be nil.
	Message *message.Message `json:"-"`
}

// Writer is a writer that takes a text's blocks in place of its lines.
type Writer interface {
	io.Writer
	WriteBlocks(blocks []Block)
}

// Of returns the blocks of a text. What is written only as lines becomes one paragraph.
func Of(writeText func(io.Writer) error) ([]Block, error) {
	var c collector
	err := writeText(&c)
	return c.blocks, err
}

type collector struct{ blocks []Block }

func (c *collector) WriteBlocks(blocks []Block) { c.blocks = append(c.blocks, blocks...) }

func (c *collector) Write(p []byte) (int, error) {
	c.blocks = append(c.blocks, Block{Text: string(p)})
	return len(p), nil
}
