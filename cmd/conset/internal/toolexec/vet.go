package toolexec

import (
	"encoding/json"
	"strings"
)

// vet checks the user's own source, so it must see the original types of what
// that source imports.
func (t *tool) vet(args []string) error {
	if len(args) > 0 && strings.HasSuffix(args[len(args)-1], ".cfg") {
		if err := t.restoreVetImports(args[len(args)-1]); err != nil {
			return err
		}
	}
	return t.run(args)
}

func (t *tool) restoreVetImports(name string) error {
	const field = "PackageFile"
	var config map[string]json.RawMessage
	if err := readJSON(name, &config); err != nil {
		return err
	}
	var archives map[string]string
	err := json.Unmarshal(config[field], &archives)
	if err != nil {
		return err
	}
	if config[field], err = json.Marshal(t.originals(t.id, archives)); err != nil {
		return err
	}
	return writeJSON(name, config)
}
