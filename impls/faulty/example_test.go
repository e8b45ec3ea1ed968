package faulty_test

import (
	"fmt"

	"github.com/conset/conset/impls/faulty"
)

func ExampleBug_Run() {
	bug, _ := faulty.Named("stale-tail")
	report, err := bug.Run()
	if err != nil {
		panic(err)
	}
	fmt.Println(bug.Flaw)
	fmt.Println(report.Failure.Calls, "calls show it")
	// Output:
	// A linked queue keeps its tail when its last item leaves.
	// 4 calls show it
}
