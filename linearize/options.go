package linearize

import "time"

// Option changes how [Check] works.
type Option func(*settings)

type settings struct {
	timeout         time.Duration
	memory          int64
	skipCore        bool
	preferPorcupine bool
}

func newSettings(options []Option) settings {
	defaults := settings{timeout: 10 * time.Second, memory: 512 << 20}
	if len(options) == 0 {
		return defaults
	}
	s := defaults
	for _, option := range options {
		if option != nil {
			option(&s)
		}
	}
	return s
}

// Timeout bounds the time spent on searching, and again on shrinking a core and
// on confirming it. The default is 10 s. The monitor's own pass always runs to its end.
func Timeout(d time.Duration) Option { return func(s *settings) { s.timeout = d } }

// MemoryLimit bounds the bytes that a search may hold. The default is 512 MiB.
func MemoryLimit(bytes int64) Option { return func(s *settings) { s.memory = bytes } }

// SkipCore asks for the verdict alone. A violation then has no Core, and only a general Reason.
func SkipCore() Option { return func(s *settings) { s.skipCore = true } }

// PreferPorcupine has porcupine judge a history that it can finish in a small,
// fixed number of steps, as it can most of a few dozen calls. Others are checked
// as usual. [Result.Checker] tells which happened.
func PreferPorcupine() Option { return func(s *settings) { s.preferPorcupine = true } }
