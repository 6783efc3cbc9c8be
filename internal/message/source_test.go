package message_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/message"
)

// namesASetting finds a flag, or a field in backquotes.
var namesASetting = regexp.MustCompile("(^|[\\s(\"])(--[a-z]{2,}|-[so] )|`([A-Z][A-Za-z]*|%[sv])`")

// inspectLibrary visits the source of the library and of the server, without their tests. The
// commands and the table of settings are where flags belong.
func inspectLibrary(t *testing.T, visit func(node ast.Node, at token.Position)) {
	t.Helper()
	files := token.NewFileSet()
	roots := []string{"bsm", "data", "internal", "job", "portfolio", "reports", "simplexproj", "cmd/backtest/internal"}
	for _, root := range roots {
		err := filepath.WalkDir(filepath.Join("../..", root), func(path string, _ fs.DirEntry, err error) error {
			isSource := strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
			if err != nil || !isSource || filepath.Base(filepath.Dir(path)) == "setting" {
				return err
			}
			file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			for node := range ast.Preorder(file) {
				visit(node, files.Position(node.Pos()))
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func stringOf(node ast.Node) (_ string, ok bool) {
	literal, ok := node.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return "", false
	}
	s, err := strconv.Unquote(literal.Value)
	return s, err == nil
}

func TestNoStringNamesASetting(t *testing.T) {
	inspectLibrary(t, func(node ast.Node, at token.Position) {
		if s, ok := stringOf(node); ok && namesASetting.MatchString(s) {
			t.Errorf("%s: %q names a setting; make that an argument of type message.Setting", at, s)
		}
	})
}

// onlyInGo are the fields that messages name, and that no flag sets.
var onlyInGo = []string{"FirstPayment", "SignedWeights"}

func TestEachNamedSettingIsInTheTable(t *testing.T) {
	checked := 0
	inspectLibrary(t, func(node ast.Node, at token.Position) {
		var kind ast.Expr
		var values []ast.Expr
		switch node := node.(type) {
		case *ast.CallExpr:
			kind, values = node.Fun, node.Args
		case *ast.ValueSpec:
			kind, values = node.Type, node.Values
		}
		if selector, ok := kind.(*ast.SelectorExpr); ok {
			kind = selector.Sel
		}
		if name, ok := kind.(*ast.Ident); !ok || !strings.EqualFold(name.Name, "Setting") {
			return
		}
		for _, value := range values {
			if field, ok := stringOf(value); ok && !slices.Contains(onlyInGo, field) {
				checked++
				if message.Setting(field).Row().Key == "" {
					t.Errorf("%s: there is no setting %s", at, field)
				}
			}
		}
	})
	if checked < 100 {
		t.Errorf("found only %d settings in messages", checked)
	}
}
