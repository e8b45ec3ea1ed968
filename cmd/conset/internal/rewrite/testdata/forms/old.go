//go:build go1.21

package forms

func init() {
	form("range shares its variable before Go 1.22", "[2 2]", func() string {
		var seen []*int
		for v := range closed(1, 2) {
			seen = append(seen, &v)
		}
		return show(*seen[0], *seen[1])
	})
}
