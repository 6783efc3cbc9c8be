package cell

import (
	"bytes"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// sniff chooses the separator under which most of the sample reads as numbers and dates.
func sniff(sample [][]byte) byte {
	best, bestScore := None, score(sample, None)
	if bestScore > 0 && headerSplits(sample) {
		bestScore *= 0.9 // 1,5 under "A,B" is two cells; under "A" it is one
	}
	for _, separator := range []byte{'\t', ';', '|', ',', Spaces} {
		s := score(sample, separator)
		if separator == Spaces {
			s *= 0.9 // blanks also pad cells, and divide thousands and dates
		}
		if s > bestScore {
			best, bestScore = separator, s
		}
	}
	if bestScore == 0 { // no numbers in sight
		for _, separator := range []byte{'\t', ';', '|', ','} {
			if len(sample) > 0 && len(cellsOf(sample[len(sample)-1], separator)) > 1 {
				return separator
			}
		}
	}
	return best
}

// score sums, over a spread of lines, the share of characters in cells that are not text.
func score(sample [][]byte, separator byte) (sum float64) {
	for i := len(sample) - 1; i >= 0; i -= 1 + len(sample)/16 {
		cells := cellsOf(sample[i], separator)
		if len(cells) == 1 && separator != None {
			continue
		}
		read, all, values := 0, 0, 0
		for _, c := range cells {
			all += len(c)
			class := parse.Classify(c)
			if class != parse.Text {
				read += len(c)
			}
			if class == parse.Numeric {
				values++
			}
		}
		if values > 0 {
			sum += float64(read) / float64(all)
		}
	}
	return sum
}

// cellsOf splits the start of a line.
func cellsOf(line []byte, separator byte) [][]byte {
	const most = 300
	cells, _ := split(nil, line[:min(len(line), most)], separator)
	if len(line) > most && len(cells) > 1 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// headerSplits reports whether the row above the first number has several cells,
// or there is no such row.
func headerSplits(sample [][]byte) bool {
	first := slices.IndexFunc(sample, func(line []byte) bool {
		return parse.Classify(cellsOf(line, None)[0]) == parse.Numeric
	})
	return first <= 0 || len(cellsOf(lastRow(sample[:first]), ',')) > 1
}

// lastRow is the last of some lines, joined to those before it over which its quoted cells run.
func lastRow(lines [][]byte) []byte {
	quotes := 0
	for i, line := range slices.Backward(lines) {
		quotes += bytes.Count(line, []byte(`"`))
		if quotes%2 == 0 {
			return bytes.Join(lines[i:], []byte(" "))
		}
	}
	return lines[len(lines)-1] // the quote is stray
}
