package get

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/internal/text"
)

// MirrorVariable names the variable of the environment that replaces the scheme and host of every source.
const MirrorVariable = "BACKTEST_SOURCE_URL"

const (
	timeToAnswer  = 30 * time.Second
	timeToFinish  = 3 * time.Minute
	mostBytes     = 64 << 20
	mostRedirects = 5
)

// client sends one source's requests.
type client struct {
	source     Source
	key, agent string
	mirror     *url.URL // nil without one
	http       *http.Client
	mostBytes  int64

	task     string
	progress func(task string, done, total int)
	clock    clock
	// ended has the time at which each request ended.
	ended []time.Time
}

func newClient(s Source, o Options) (*client, error) {
	c := &client{source: s, agent: o.Agent, mostBytes: mostBytes, progress: o.Progress, clock: wallClock{}}
	if address := os.Getenv(MirrorVariable); address != "" {
		mirror, err := url.Parse(address)
		if err != nil || !isServer(mirror) {
			return nil, fmt.Errorf("%s must be a scheme and a host, as in https://mirror.example; "+
				"or unset it, to use the source itself", MirrorVariable)
		}
		c.mirror = mirror
	}
	if s.Key.Variable != "" {
		// The command set of cmd.exe keeps the quotes around a value.
		if c.key = strings.Trim(os.Getenv(s.Key.Variable), " \t\r\n\"'"); c.key == "" {
			return nil, fmt.Errorf("%s needs a key; get one at %s, and put it in the environment variable %s",
				s.Name, s.Key.Page, s.Key.Variable)
		}
	}
	transport := http.DefaultTransport.(*http.Transport).Clone() // which heeds the proxy variables
	transport.ResponseHeaderTimeout = timeToAnswer
	c.http = &http.Client{Transport: transport, Timeout: timeToFinish, CheckRedirect: c.checkRedirect}
	return c, nil
}

func isServer(u *url.URL) bool {
	isWeb := u.Scheme == "http" || u.Scheme == "https"
	return isWeb && u.Hostname() != "" && u.User == nil && strings.Trim(u.Path, "/") == "" && u.RawQuery == ""
}

// request is an address, and the value of the header Authorization if it needs one.
type request struct{ address, authorization string }

// reply is a whole answer.
type reply struct {
	status int
	header http.Header
	body   []byte
}

// send makes one request, and reads all of its reply.
func (c *client) send(ctx context.Context, r request) (reply, error) {
	out, err := http.NewRequestWithContext(ctx, http.MethodGet, r.address, nil)
	if err != nil {
		return reply{}, errors.New(c.withoutKey(err.Error()))
	}
	if c.mirror != nil {
		out.URL.Scheme, out.URL.Host, out.Host = c.mirror.Scheme, c.mirror.Host, c.mirror.Host
	}
	out.Header.Set("User-Agent", c.agent)
	if r.authorization != "" {
		out.Header.Set("Authorization", r.authorization)
	}
	c.progress(c.task, 0, 0)
	in, err := c.http.Do(out)
	if err != nil {
		return reply{}, c.explain(ctx, out.URL.Host, err)
	}
	defer func() { _ = in.Body.Close() }() // it was only read
	body, err := io.ReadAll(io.LimitReader(in.Body, c.mostBytes+1))
	if err != nil {
		return reply{}, c.explain(ctx, out.URL.Host, err)
	}
	if int64(len(body)) > c.mostBytes {
		return reply{}, fmt.Errorf("the reply is larger than %d MiB; download the file in a browser", mostBytes>>20)
	}
	return reply{in.StatusCode, in.Header, body}, nil
}

var errRedirect = errors.New("the source seems to have moved; look for a newer backtest, or use a browser")

// checkRedirect keeps a key on its host, and a private connection private.
func (c *client) checkRedirect(next *http.Request, earlier []*http.Request) error {
	first := earlier[0].URL
	switch {
	case len(earlier) > mostRedirects:
		return fmt.Errorf("it redirects without end: %w", errRedirect)
	case first.Scheme == "https" && next.URL.Scheme != "https":
		return fmt.Errorf("it redirects to an address without encryption: %w", errRedirect)
	case c.key != "" && next.URL.Host != first.Host:
		return fmt.Errorf("it redirects to another host, which must not get your key: %w", errRedirect)
	}
	return nil
}

// explain words a failure to get a reply. It leaves out the address, which may have the key.
func (c *client) explain(ctx context.Context, host string, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if withAddress, ok := errors.AsType[*url.Error](err); ok {
		err = withAddress.Err
	}
	cause := c.withoutKey(err.Error())
	operation, _ := errors.AsType[*net.OpError](err)
	network, _ := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, errRedirect):
		return err
	case operation != nil && (operation.Op == "dial" || operation.Op == "proxyconnect"):
		return generalError{fmt.Errorf("cannot reach %s (%s); "+
			"check your connection, and HTTPS_PROXY if you need a proxy", host, cause)}
	case network != nil && network.Timeout():
		return fmt.Errorf("%s did not answer in time; try again later", host)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return errBrokeOff
	}
	return fmt.Errorf("the request to %s failed (%s); check your connection, and try again", host, cause)
}

// withoutKey hides the key, also where an address has escaped it.
func (c *client) withoutKey(s string) string {
	if c.key == "" {
		return s
	}
	key := strings.ToValidUTF8(c.key, "")
	forms := regexp.QuoteMeta(url.QueryEscape(c.key)) + "|" + regexp.QuoteMeta(key)
	return regexp.MustCompile("(?i)"+forms).ReplaceAllLiteralString(s, "[your key]")
}

// quote shows the words of a reply in a message.
func (c *client) quote(s string) string { return `"` + text.Short(c.withoutKey(s), 240) + `"` }

func (c *client) keyRefused() error {
	return generalError{fmt.Errorf("%s refuses the key in %s; check it, or get one at %s",
		c.source.Name, c.source.Key.Variable, c.source.Key.Page)}
}

var (
	errBrokeOff  = errors.New("the reply broke off; try again")
	errNotFound  = errors.New("the source has no such file (404)")
	errDaysLimit = generalError{errors.New("your key has used up the day's requests; get the rest tomorrow")}
)

// check returns an error unless the reply may be data.
func (r reply) check() error {
	status := strings.TrimSpace(fmt.Sprint(r.status, " ", http.StatusText(r.status)))
	start := bytes.TrimLeft(r.body, "\ufeff \t\r\n")
	switch {
	case r.status == http.StatusNotFound:
		return fmt.Errorf("%w; if the name is right, it may have moved, so look on its site", errNotFound)
	case r.status == http.StatusTooManyRequests || r.status >= 500:
		return busyError{error: fmt.Errorf("the source is busy or out of order (%s); try again later", status)}
	case r.status != http.StatusOK:
		return fmt.Errorf("the request was refused (%s); try the source's site in a browser", status)
	case len(start) == 0:
		return errors.New("the reply is empty; try again later")
	case start[0] == '<':
		return errors.New("the reply is a web page, and no data; " +
			"if your network wants you to sign in, do that, and otherwise try the source's site in a browser")
	}
	return nil
}
