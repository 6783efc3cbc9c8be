//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// serving is a process of backtest serve.
type serving struct {
	*exec.Cmd
	out     *bufio.Reader
	address string
	// temporary is its folder for temporary files, and opened the file that a stand-in for the browser writes its address to.
	temporary, opened string
}

var printedAddress = regexp.MustCompile(`^http://127\.0\.0\.1:\d+/\?token=\w{26}\n$`)

func startServing(t *testing.T, args ...string) serving {
	t.Helper()
	bin := t.TempDir()
	s := serving{Cmd: exec.CommandContext(t.Context(), "backtest", append([]string{"serve"}, args...)...), temporary: t.TempDir(), opened: filepath.Join(bin, "opened")}
	for _, opener := range []string{"xdg-open", "open"} {
		expect.NoError(t, os.WriteFile(filepath.Join(bin, opener), []byte("#!/bin/sh\necho \"$1\" >'"+s.opened+"'\n"), 0o700))
	}
	s.Env = append(os.Environ(), "PATH="+bin, "TMPDIR="+s.temporary)
	out, err := s.StdoutPipe()
	expect.NoError(t, err)
	expect.NoError(t, s.Start())
	s.out = bufio.NewReader(out)
	line, err := s.out.ReadString('\n')
	if err != nil || !printedAddress.MatchString(line) {
		t.Fatalf("it printed %q, %v", line, err)
	}
	s.address = strings.TrimSpace(line)
	return s
}

// interrupt wants the status 0. A command that is slow to stop is ended within a second, with the status 1.
func (s serving) interrupt(t *testing.T) {
	t.Helper()
	expect.NoError(t, s.Process.Signal(os.Interrupt))
	rest, err := io.ReadAll(s.out)
	expect.NoError(t, err)
	expect.NoError(t, s.Wait())
	if len(rest) > 0 {
		t.Errorf("it also printed %q", rest)
	}
}

func send(t *testing.T, client *http.Client, method, address, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	expect.NoError(t, err)
	response, err := client.Do(request)
	expect.NoError(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	if response.StatusCode != http.StatusOK {
		t.Fatalf("%s %s: %s", method, address, response.Status)
	}
}

// at puts a path into an address with a token.
func at(address, path string) string { return strings.Replace(address, "/?", "/"+path+"?", 1) }

func TestASecondInterruptLeavesNoDroppedFiles(t *testing.T) {
	s, client := startServing(t, "--no-open"), &http.Client{Transport: &http.Transport{}}
	for k := range 200 {
		send(t, client, http.MethodPut, at(s.address, fmt.Sprintf("api/files/%d/a.csv", k)), "A\n1\n2\n")
	}
	go func() {
		for s.Process.Signal(os.Interrupt) == nil {
			runtime.Gosched()
		}
	}()
	_ = s.Wait() // its status depends on how far it had come
	if left, err := os.ReadDir(s.temporary); err != nil || len(left) > 0 {
		t.Errorf("it left %v, %v", left, err)
	}
}

func TestAnInterruptStopsServeInMidRun(t *testing.T) {
	s := startServing(t, "--no-open")
	client := &http.Client{Transport: &http.Transport{}}
	send(t, client, http.MethodPut, at(s.address, "api/files/a.csv"), "A\n1\n2\n")
	const slow = `{"strategy": ["all"], "regret-points": "all"}`
	send(t, client, http.MethodPost, at(s.address, "api/run"), slow) // returns at the first progress

	s.interrupt(t)
	if left, err := os.ReadDir(s.temporary); err != nil || len(left) > 0 {
		t.Errorf("it left %v, %v", left, err)
	}
	if _, err := os.Stat(s.opened); err == nil {
		t.Error("it opened a browser")
	}
}

func TestServeSaysThatTheBrowserFailedToOpen(t *testing.T) {
	bin, serving := t.TempDir(), exec.CommandContext(t.Context(), "backtest", "serve")
	for _, opener := range []string{"xdg-open", "open"} {
		expect.NoError(t, os.WriteFile(filepath.Join(bin, opener), []byte("#!/bin/sh\nexit 3\n"), 0o700))
	}
	serving.Env = append(os.Environ(), "PATH="+bin)
	errs, err := serving.StderrPipe()
	expect.NoError(t, err)
	expect.NoError(t, serving.Start())
	lines := bufio.NewScanner(errs)
	lines.Scan() // which says how to stop it
	lines.Scan()
	expect.Contains(t, lines.Text(), "no browser could be opened")
	expect.NoError(t, serving.Process.Signal(os.Interrupt))
	expect.NoError(t, serving.Wait())
}

func TestServeOpensABrowserWithoutShowingTheToken(t *testing.T) {
	s := startServing(t)
	var opened []byte
	for deadline := time.Now().Add(time.Minute); !printedAddress.Match(opened) && time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		opened, _ = os.ReadFile(s.opened) // it may not be there yet
	}
	address := strings.TrimSpace(string(opened))
	if address == s.address {
		t.Error("the token is among the browser's arguments")
	}
	send(t, &http.Client{Transport: &http.Transport{}}, http.MethodGet, at(address, "api/start"), "")
	s.interrupt(t)
}
