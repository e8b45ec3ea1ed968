// Package deps pins modules that packages still under construction will import.
package deps

import (
	_ "github.com/anishathalye/porcupine"
	_ "github.com/petermattis/goid"
	_ "github.com/spf13/cobra"
	_ "github.com/stretchr/testify/require"
	_ "golang.org/x/mod/modfile"
	_ "golang.org/x/sync/errgroup"
	_ "golang.org/x/term"
	_ "golang.org/x/text/encoding/charmap"
	_ "golang.org/x/tools/go/packages"
	_ "pgregory.net/rapid"
)
