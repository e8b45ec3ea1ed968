// Package newer checks released libraries: some with a known bug, some that
// keep a weaker spec than the strict one, and some believed correct.
package newer
