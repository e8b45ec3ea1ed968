package linearize_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/conset/conset/model"
)

func TestTableHasAColumnForEachOfFewClients(t *testing.T) {
	h := script(queue, "+1 -1@10:25 !2 ?0 #3 -0@50")
	h.Ops[1].Client, h.Initial = 1, []model.Item{item(8), item(9)}
	assert.Equal(t, `> inside at the start, oldest first: 8, 9
> client 0                 client 1
> Insert(1)
>                          Remove()
> Insert(2) = full
>                          = 1
> Peek() = empty
> Len() = 3
> Remove() never returns
`, h.Table("> ", "client"))
}

func TestTableNamesEachOfManyClients(t *testing.T) {
	h := script(queue, "+1@0:15 +2 +3 +4 -1@40:55 -2")
	for i := range h.Ops {
		h.Ops[i].Client = int32(2 * i)
	}
	assert.Equal(t, `client 0    Insert(1) starts
client 2    Insert(2)
client 0    Insert(1) returns
client 4    Insert(3)
client 6    Insert(4)
client 8    Remove() starts
client 10   Remove() = 2
client 8    Remove() = 1
`, h.Table("", "client"))
}

func TestTableKeepsNamesAsText(t *testing.T) {
	h := script(queue, "+1")
	h.Name = func(model.Item) string { return "\x1b[2J" }
	assert.Equal(t, "client 0\nInsert(\\x1b[2J)\n", h.Table("", "client"))
}
