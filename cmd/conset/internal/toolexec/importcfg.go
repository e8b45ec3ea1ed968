package toolexec

import (
	"cmp"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
)

// An importConfig is the file that tells the compiler or the linker where packages are.
type importConfig struct {
	archives map[string]string // by package path
	renamed  map[string]string // package paths, by the path that the source uses
	rest     []string          // all lines but those of archives
}

func readImportConfig(name string) (importConfig, error) {
	data, err := os.ReadFile(name)
	c := importConfig{archives: map[string]string{}, renamed: map[string]string{}}
	for line := range strings.Lines(string(data)) {
		line = strings.TrimSpace(line)
		verb, operands, _ := strings.Cut(line, " ")
		from, to, _ := strings.Cut(operands, "=")
		switch verb {
		case "packagefile":
			c.archives[from] = to
			continue
		case "importmap":
			c.renamed[from] = to
		}
		c.rest = append(c.rest, line)
	}
	return c, err
}

// with returns c with those of the archives that it lacks.
func (c importConfig) with(archives map[string]string) importConfig {
	all := map[string]string{}
	maps.Copy(all, archives)
	maps.Copy(all, c.archives)
	c.archives = all
	return c
}

func (c importConfig) write(name string) error {
	lines := slices.Clone(c.rest)
	for _, path := range slices.Sorted(maps.Keys(c.archives)) {
		lines = append(lines, "packagefile "+path+"="+c.archives[path])
	}
	return os.WriteFile(name, []byte(strings.Join(lines, "\n")+"\n"), 0o600)
}

func (c importConfig) importer() types.Importer {
	open := func(path string) (io.ReadCloser, error) {
		archive, ok := c.archives[path]
		if !ok {
			return nil, fmt.Errorf("package %s has not been compiled", path)
		}
		return os.Open(archive)
	}
	return renamingImporter{importer.ForCompiler(token.NewFileSet(), "gc", open), c.renamed}
}

type renamingImporter struct {
	types.Importer
	renamed map[string]string
}

func (r renamingImporter) Import(path string) (*types.Package, error) {
	return r.Importer.Import(cmp.Or(r.renamed[path], path))
}
