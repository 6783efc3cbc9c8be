package book

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// The limits on what is unpacked of a workbook's parts, besides its sheets.
const (
	maxStrings = 64 << 20
	maxIndex   = 32 << 20
)

// xlsx is an open workbook. Only the parts that a sheet needs are unpacked, and its shared
// strings only as far as they are used.
type xlsx struct {
	file    *source.File
	members map[string]*zip.File // by source.PartName
	sheets  []cell.Sheet
	// byPart keeps what is known of a sheet once, however many names it has.
	byPart  map[string]*xlsxSheet
	formats []numberFormat // of each cell style
	dates   dateSystem
	// recalculates is set if the writer asks a spreadsheet to compute all formulas on opening.
	recalculates bool

	stringsPart string
	strings     *tokens
	text        []byte
	ends        []uint32
}

func openXLSX(file *source.File) (*Book, error) {
	x := &xlsx{file: file, members: map[string]*zip.File{}, byPart: map[string]*xlsxSheet{}}
	for _, member := range file.Archive.File {
		x.members[source.PartName(member.Name)] = member
	}
	root, err := x.relationshipsOf("")
	if err != nil && !errors.Is(err, errNoPart) {
		return nil, err
	}
	workbook := cmp.Or(root.byKind["officeDocument"], "xl/workbook.xml")
	if strings.HasSuffix(workbook, ".bin") {
		return nil, errors.New("is an .xlsb workbook; save it as .xlsx or CSV")
	}
	related, err := x.relationshipsOf(workbook)
	if err != nil {
		return nil, err
	}
	x.stringsPart = cmp.Or(related.byKind["sharedStrings"], "xl/sharedStrings.xml")
	if err := x.readWorkbook(workbook, related); err != nil {
		return nil, err
	}
	if err := x.readStyles(cmp.Or(related.byKind["styles"], "xl/styles.xml")); err != nil && !errors.Is(err, errNoPart) {
		return nil, err
	}
	return newBook("xlsx", x.sheets, x.dates == excel1904)
}

var errNoPart = errors.New("a part is missing")

// part unpacks a part, as UTF-8.
func (x *xlsx) part(name string, limit uint64) (io.Reader, error) {
	unescaped, _ := url.PathUnescape(name)
	member := cmp.Or(x.members[source.PartName(name)], x.members[source.PartName(unescaped)])
	if member == nil {
		return nil, source.Damaged(fmt.Errorf("%w: %s", errNoPart, path.Base(name)))
	}
	if err := source.CheckSize(member, limit); err != nil {
		return nil, err
	}
	r, err := member.Open()
	if err != nil {
		return nil, source.Damaged(err)
	}
	return asUTF8(x.file.Watch(r)), nil
}

func (x *xlsx) tokens(name string, limit uint64) (*tokens, error) {
	r, err := x.part(name, limit)
	if err != nil {
		return nil, err
	}
	return newTokens(r), nil
}

// scan visits the elements with one of the names in a small part.
func (x *xlsx) scan(name string, visit func(*tokens, xml.StartElement) error, names ...string) error {
	t, err := x.tokens(name, maxIndex)
	if err != nil {
		return err
	}
	return t.each(func(e xml.StartElement) error { return visit(t, e) }, names...)
}

// relationships name the parts to which one refers, by id and by the last word of their type.
type relationships struct{ byID, byKind map[string]string }

// relationshipsOf reads those of a part, or with an empty name those of the whole package.
func (x *xlsx) relationshipsOf(name string) (relationships, error) {
	dir, base := path.Split(name)
	r := relationships{map[string]string{}, map[string]string{}}
	return r, x.scan(dir+"_rels/"+base+".rels", func(_ *tokens, e xml.StartElement) error {
		target := strings.ReplaceAll(attribute(e, "Target"), `\`, "/")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(dir, target)
		}
		r.byID[attribute(e, "Id")], r.byKind[path.Base(attribute(e, "Type"))] = target, target
		return nil
	}, "Relationship")
}

func (x *xlsx) readWorkbook(name string, related relationships) error {
	isSet := func(flag string) bool { return flag == "1" || flag == "true" }
	var from1904 bool
	var application, build string
	err := x.scan(name, func(_ *tokens, e xml.StartElement) error {
		switch e.Name.Local {
		case "fileVersion":
			application, build = attribute(e, "appName"), attribute(e, "rupBuild")
		case "workbookPr":
			from1904 = from1904 || isSet(attribute(e, "date1904"))
		case "calcPr":
			x.recalculates = isSet(attribute(e, "fullCalcOnLoad"))
		default:
			return x.addSheet(e, related)
		}
		return nil
	}, "fileVersion", "workbookPr", "calcPr", "sheet")
	switch {
	case from1904:
		x.dates = excel1904
	case application == "Calc":
		x.dates = libreOffice1900
	case build == "4505" && x.recalculates: // XlsxWriter signs as the first Excel 2007, which does not ask for that
		x.dates = xlsxWriter1900
	}
	return err
}

func (x *xlsx) addSheet(e xml.StartElement, related relationships) error {
	if len(x.sheets) == maxSheets {
		return errManySheets
	}
	id, state := attribute(e, "id"), attribute(e, "state")
	if id == "" { // an old module of macros has no part
		return nil
	}
	part := source.PartName(related.byID[id])
	if x.byPart[part] == nil {
		x.byPart[part] = newXLSXSheet(x, part)
	}
	name := string(unescape([]byte(attribute(e, "name"))))
	x.sheets = append(x.sheets, cell.Sheet{Name: name, Hidden: state != "" && state != "visible", Open: x.byPart[part].open})
	return nil
}

func (x *xlsx) readStyles(name string) error {
	custom := map[int]numberFormat{}
	return x.scan(name, func(t *tokens, list xml.StartElement) error {
		return t.each(func(e xml.StartElement) error {
			id, _ := strconv.Atoi(attribute(e, "numFmtId"))
			format, isCustom := custom[id]
			switch {
			case e.Name.Local == "Choice": // an extension, which a fallback follows
				return t.each(nil)
			case list.Name.Local == "numFmts":
				custom[id] = parseFormat(attribute(e, "formatCode"))
			case isCustom:
				x.formats = append(x.formats, format)
			default:
				x.formats = append(x.formats, builtInFormat(id))
			}
			return nil
		}, "numFmt", "xf", "Choice")
	}, "numFmts", "cellXfs")
}

var errNoString = source.Damaged(errors.New("a cell refers to no string"))

// shared returns the shared string of that number.
func (x *xlsx) shared(number []byte) ([]byte, error) {
	i, err := strconv.Atoi(string(number))
	if err != nil || i < 0 {
		return nil, errNoString
	}
	if x.strings == nil {
		x.strings, err = x.tokens(x.stringsPart, maxStrings)
		if err != nil {
			return nil, err
		}
		x.ends = []uint32{0}
	}
	for len(x.ends)-1 <= i {
		if _, err := x.strings.find(0, "si"); errors.Is(err, io.EOF) {
			return nil, errNoString
		} else if err != nil {
			return nil, err
		}
		x.text, err = appendRichText(x.text, x.strings)
		if err != nil {
			return nil, err
		}
		x.ends = append(x.ends, uint32(len(x.text)))
	}
	return x.text[x.ends[i]:x.ends[i+1]], nil
}
