// Package race lets tests run less under the race detector, which makes the
// scheduler many times slower.
package race
