//go:build report

package expect

const report = true
