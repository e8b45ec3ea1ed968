package timeline_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/linearize/histfile"
	"github.com/conset/conset/linearize/timeline"
	"github.com/conset/conset/model"
)

func ExampleOfHistory() {
	recorder := linearize.NewRecorder(model.Queue())
	client := recorder.Client()
	client.Insert(1).Done()
	client.Remove().Refused()
	h := recorder.History()

	result, err := linearize.Check(h)
	if err != nil {
		log.Fatal(err)
	}
	var page strings.Builder // or a file
	if err := timeline.Write(&page, timeline.OfHistory("my queue", h, result)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(page.String(), "<title>my queue: violation"))
	// Output: true
}

func ExampleWrite() {
	var sections []timeline.Section
	for name, content := range map[string]string{"good.log": "# stack\npush 1 1 2\n", "broken.log": "# stack\npush 1\n"} {
		f, err := histfile.Read(strings.NewReader(content), histfile.Options{})
		if err != nil {
			sections = append(sections, timeline.OfError(name, err))
			continue
		}
		result, err := linearize.Check(f.History)
		if err != nil {
			log.Fatal(err)
		}
		sections = append(sections, timeline.OfFile(name, f, result))
	}
	var page strings.Builder
	if err := timeline.Write(&page, sections...); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(page.String(), "1 error, 1 linearizable"))
	// Output: true
}
