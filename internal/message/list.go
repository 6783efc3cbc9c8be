package message

import "slices"

// List is some warnings, in order.
type List []*Message

// Addf adds a warning.
func (l *List) Addf(format string, args ...any) { *l = append(*l, New(format, args...)) }

// AddNew adds the warnings that are not there yet.
func (l *List) AddNew(more ...*Message) {
	for _, m := range more {
		if !l.Has(m) {
			*l = append(*l, m)
		}
	}
}

// Has reports whether a warning with the same text is there.
func (l List) Has(m *Message) bool {
	return slices.ContainsFunc(l, func(other *Message) bool { return other.Error() == m.Error() })
}

// Strings writes the warnings. It is never nil.
func (l List) Strings(n Naming) []string {
	texts := make([]string, len(l))
	for k, m := range l {
		texts[k] = n.Text(m)
	}
	return texts
}

// Store remembers the messages behind a struct's exported strings. It exports nothing to a struct
// that embeds it, is comparable, and may be copied: what is added to a copy does not reach the original.
type Store struct{ last *stored }

type stored struct {
	text    string
	message *Message
	earlier *stored
}

// Holder is a pointer to a struct that embeds a [Store].
type Holder interface{ store() *Store }

func (s *Store) store() *Store { return s }

func (s *Store) find(text string) *Message {
	for at := s.last; at != nil; at = at.earlier {
		if at.text == text {
			return at.message
		}
	}
	return nil
}

// Keep stores a message, and returns its text for an exported field, which has Go's names.
func Keep(h Holder, m *Message) string { return KeepAs(h, m, Fields) }

// KeepAs is [Keep] with a naming of the caller's choice.
func KeepAs(h Holder, m *Message, n Naming) string {
	s, text := h.store(), n.Text(m)
	s.last = &stored{text, m, s.last}
	return text
}

// Add stores warnings, and appends their texts to an exported field.
func Add(h Holder, texts *[]string, warnings ...*Message) {
	for _, m := range warnings {
		*texts = append(*texts, Keep(h, m))
	}
}

// Find returns the message behind a string. That of a string which a caller wrote is [Plain].
func Find(h Holder, text string) *Message {
	if m := h.store().find(text); m != nil {
		return m
	}
	return Plain(text)
}

// ListOf returns the messages behind the strings.
func ListOf(h Holder, texts []string) List {
	var l List
	for _, text := range texts {
		l = append(l, Find(h, text))
	}
	return l
}
