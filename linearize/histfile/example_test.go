package histfile_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/linearize/histfile"
	"github.com/conset/conset/model"
)

func ExampleRead() {
	const file = `Op;Item;Call;Return
enqueue;tea;0.5;1.5
enqueue;milk;2;3
dequeue;milk;4;5
dequeue;tea;6;7.25
`
	f, err := histfile.Read(strings.NewReader(file), histfile.Options{Spec: model.Queue()})
	if err != nil {
		log.Fatal(err)
	}
	result, err := linearize.Check(f.History)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict)
	for _, i := range result.CoreOps {
		row := f.Row(i)
		fmt.Printf("line %d: %s %s from %s to %s\n", row.Line, row.Op, row.Item, row.Call, row.Return)
	}
	// Output:
	// violation
	// line 2: insert tea from 0.5 to 1.5
	// line 3: insert milk from 2 to 3
	// line 4: remove milk from 4 to 5
	// line 5: remove tea from 6 to 7.25
}

func ExampleError() {
	_, err := histfile.Read(strings.NewReader("# stack\npush 1 4 3\n"), histfile.Options{})
	fmt.Println(err)
	// Output: line 2: return 3 is before call 4
}
