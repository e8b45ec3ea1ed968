// Package clip cuts users' text down to what a report has room for.
package clip

// Text returns s if it has at most n characters, and else its start and its
// end around an ellipsis, as long names often differ only at the end.
func Text(s string, n int) string {
	if len(s) <= n {
		return s
	}
	var starts []int
	for i := range s {
		starts = append(starts, i)
	}
	if len(starts) <= n {
		return s
	}
	tail := n / 3
	return s[:starts[n-1-tail]] + "…" + s[append(starts, len(s))[len(starts)-tail]:]
}
