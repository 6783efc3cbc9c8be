package join

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/ticker"
)

// offer is an asset in the files, wanted or not.
type offer struct {
	name string
	// tag tells it from others of that name. stem is its file's name, if it is alone there.
	tag, stem string
}

func tagOf(t *table.Table) string { return cmp.Or(t.Format.Sheet, filepath.ToSlash(t.File)) }

// noteOffers records the assets of one of a file's tables, of which it has that many.
func (j *joiner) noteOffers(in input.File, t *table.Table, tables int) {
	for _, name := range t.Offered {
		o := offer{name: name, tag: tagOf(t)}
		if len(t.Offered) == 1 && tables == 1 {
			o.stem = in.Stem
		}
		j.offers = append(j.offers, o)
	}
}

// offered names the offers as a market of them all would, and gives their files.
func (j *joiner) offered() (names []string, files ticker.Files) {
	var tags []string
	for _, o := range j.offers {
		names, tags = append(names, o.name), append(tags, o.tag)
	}
	names = table.Distinguish(names, tags)
	files = ticker.Files{}
	for i, o := range j.offers {
		if o.stem != "" && o.stem != names[i] {
			files[names[i]] = o.stem
		}
	}
	return names, files
}

// respelled returns some typed names as the files have them.
func (j *joiner) respelled(typed []string) []string {
	if len(typed) == 0 {
		return typed
	}
	names, files := j.offered()
	typed = input.Rejoin(typed, names)
	for k, name := range typed {
		typed[k] = ticker.Respell(names, files, name)
	}
	return typed
}

// needsRespelling reports whether some of the Assets were typed otherwise than the files have them, so
// that those were passed over. A stream cannot be read again for them.
func (j *joiner) needsRespelling(inputs []input.File) bool {
	if len(j.Assets) == 0 || slices.ContainsFunc(inputs, func(in input.File) bool { return in.Reader != nil }) {
		return false
	}
	wanted := j.Wanted()
	return slices.ContainsFunc(j.respelled(j.Assets), func(name string) bool { return !wanted(name) })
}
