package newer

import (
	"time"

	"github.com/conset/conset/props"
)

// quick keeps this module's many passing checks to about a minute together.
var quick = props.Budget(3 * time.Second)
