package source

import (
	"bytes"
	"errors"
	"io"

	"github.com/bsm-backtest/backtest/internal/message"
)

// MaxLine is the longest line, in bytes.
const MaxLine = 16 << 20

// LongLine is the error for a line past [MaxLine].
func LongLine(line int) error {
	return message.New("line %d is longer than the limit of 16 MiB a line", line).OnLine(line)
}

// CountLines counts the text's lines in constant memory, and stops early once there
// are more than most. It lets a file past a limit be refused before any of it is
// stored, and a good one be stored in one allocation.
func (f *File) CountLines(most int) (int, error) {
	r, err := f.Text()
	if err != nil {
		return 0, err
	}
	buffer := make([]byte, 64<<10)
	lines, open := 1, 0 // open is the length of the unfinished line
	for lines <= most {
		n, err := r.Read(buffer)
		chunk := buffer[:n]
		end := []byte{'\n'}
		if !bytes.Contains(chunk, end) {
			end[0] = '\r'
		}
		if at := bytes.IndexByte(chunk, 0); at >= 0 {
			line := lines + bytes.Count(chunk[:at], end)
			return 0, message.New("has binary data on line %d; save it again as CSV", line).OnLine(line)
		}
		if ends := bytes.Count(chunk, end); ends > 0 {
			lines, open = lines+ends, n-1-bytes.LastIndexByte(chunk, end[0])
		} else {
			open += n
		}
		if open > MaxLine {
			return 0, LongLine(lines)
		}
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return 0, Damaged(err)
		}
	}
	return lines, nil
}
