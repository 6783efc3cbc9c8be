// Package serve is the product in a browser. Its page fills a [job.Spec], and its server runs
// that and hands back the command's own report.
//
// The server is one person's tool. access.go decides who gets in, and allow.go what a request may
// ask for. form.go makes the page's fields from the table of settings. A request says all that its
// answer depends on, so that one tab cannot change another's. It names the version of each file, and a
// dropped file never changes, so a download runs its request again if the result is no longer kept.
// A tab cancels its older request by closing it, and its next one waits until that has ended.
//
// The page's script is plain modules without a library, embedded in the binary. It works out no figure.
package serve

import (
	"context"
	"crypto/rand"
	"embed"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"path"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/job"
)

//go:embed page
var embedded embed.FS

// Options say what to serve, and where. The zero value serves the sample on a free port.
type Options struct {
	// Spec is what the page opens on. The files that it names are the only ones that are read,
	// apart from those that are dropped on the page.
	Spec job.Spec
	// GuessRoles lets the Spec's Files be taken for rates, holdings and so on. Those in a folder always may.
	GuessRoles bool
	Port       int
	// Version is shown in the report.
	Version string
	// Errors takes the stack of a run that panics.
	Errors io.Writer

	// mostDropped replaces the limit on dropped files, and runJob [job.Runner.Run].
	mostDropped int64
	runJob      func(job.Runner, context.Context, job.Spec) (*job.Result, error)
}

// Server listens on the loopback address until it is closed.
type Server struct {
	options  Options
	log      *log.Logger
	listener net.Listener
	http     *http.Server
	gate     *gate
	stopped  chan error
	// session names this start of the server, and is no secret.
	session string

	files   *fileStore
	markets marketCache
	curves  curveCache
	queues  queues
	results resultStore
	// latest is the state of the tab that was last used, as its script wrote it.
	latest atomic.Pointer[json.RawMessage]
}

// Start begins to serve. A Spec that asks for what the page may not do is a [job.SpecError].
func Start(ctx context.Context, options Options) (*Server, error) {
	if options.Errors == nil {
		options.Errors = io.Discard
	}
	if options.runJob == nil {
		options.runJob = job.Runner.Run
	}
	if err := checkOpening(options.Spec); err != nil {
		return nil, err
	}
	s := &Server{options: options, log: log.New(options.Errors, "", 0), stopped: make(chan error, 1)}
	s.files, s.session = newFileStore(options.mostDropped), rand.Text()
	if err := s.files.give(ctx, &s.options.Spec, options.GuessRoles); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(options.Port)))
	if err != nil {
		return nil, message.Errorf("%w; choose another %s, or leave it out for a free one",
			err, message.Setting("Port"))
	}
	s.listener = listener
	s.gate = newGate(listener.Addr().(*net.TCPAddr).Port)
	s.http = &http.Server{Handler: s.gate.guard(s.routes()), ReadHeaderTimeout: 10 * time.Second, ErrorLog: s.log}
	go func() { s.stopped <- s.http.Serve(listener) }()
	return s, nil
}

// URL is the page's address, with the token.
func (s *Server) URL() string { return s.gate.address(s.gate.token) }

// SingleUseURL lets one browser in, once. Unlike URL, it can be a program's argument, which other
// users of the machine can read.
func (s *Server) SingleUseURL() string { return s.gate.address(s.gate.singleUse) }

// Wait serves until the context ends. It then stops the runs and deletes the dropped files.
func (s *Server) Wait(ctx context.Context) error {
	var failure error
	select {
	case <-ctx.Done():
	case failure = <-s.stopped:
	}
	closing := s.http.Close()
	_ = s.listener.Close() // it is closed already, unless serving had not yet begun
	return errors.Join(failure, closing, s.DeleteDropped())
}

// DeleteDropped deletes the dropped files, and takes no more. It is for a process that cannot stay for Wait.
func (s *Server) DeleteDropped() error { return s.files.close() }

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", serveAsset)
	mux.HandleFunc("GET /{name}", serveAsset)
	mux.HandleFunc("GET /reports/{id}", s.serveReport)
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /api/start":              s.serveStart,
		"PUT /api/state":              s.serveState,
		"GET /api/files":              s.serveFiles,
		"PUT /api/files/{name...}":    s.serveDrop,
		"DELETE /api/files/{name...}": s.serveDelete,
		"POST /api/config":            s.serveConfig,
		"POST /api/read":              s.withRequest(s.serveReadings),
		"POST /api/run":               s.withRequest(s.serveRun),
		"POST /api/recipe":            s.withRequest(s.serveRecipe),
		"POST /api/download/{name}":   s.withRequest(s.serveDownload),
	} {
		mux.Handle(pattern, s.gate.needToken(handler))
	}
	return mux
}

func serveAsset(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	if name == "" {
		name = "index.html"
	}
	content, err := fs.ReadFile(embedded, "page/"+name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
	_, _ = w.Write(content) // the browser has gone
}

// contentTypes are not taken from the system, whose tables may call a script or a style plain text.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
	".svg": "image/svg+xml",
}

// start is all that the page needs before its first run.
type start struct {
	// Token is for the page's further requests, since this one may have spent its own.
	Token string `json:"token"`
	// Session tells this server from an earlier one on the same port.
	Session string `json:"session"`
	// A new tab opens on Latest, or if there is none on the Spec and the Files that it names.
	Latest *json.RawMessage `json:"latest"`
	Spec   job.Spec         `json:"spec"`
	Files  []file           `json:"files"`

	Sections   []section  `json:"sections"`
	Strategies []offering `json:"strategies"`
	Modifiers  []control  `json:"modifiers"`
	// MostDropped is the limit on dropped files, in bytes.
	MostDropped int64 `json:"mostDropped"`
}

func (s *Server) serveStart(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, start{
		Token: s.gate.token, Session: s.session, Latest: s.latest.Load(), Spec: s.options.Spec,
		Files:    slices.DeleteFunc(s.files.list(), func(f file) bool { return f.Dropped }),
		Sections: sections, Strategies: offerings(), Modifiers: modifiers, MostDropped: s.files.mostBytes,
	})
}

func (s *Server) serveState(w http.ResponseWriter, r *http.Request) {
	var state json.RawMessage
	if err := decode(w, r, &state); err != nil {
		s.writeProblem(w, err, job.Spec{})
		return
	}
	s.latest.Store(&state)
	w.WriteHeader(http.StatusNoContent)
}

func writeJSON[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the browser has gone
}
