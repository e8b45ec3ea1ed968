module github.com/conset/conset/examples/newer

go 1.26.0

replace github.com/conset/conset => ../..

require (
	github.com/Workiva/go-datastructures v1.1.6
	github.com/adrianbrad/queue v1.4.0
	github.com/eapache/queue v1.1.0
	github.com/ef-ds/deque v1.0.4
	github.com/emirpasic/gods v1.18.1
	github.com/enriquebris/goconcurrentqueue v0.7.0
	github.com/gammazero/deque v1.2.1
	github.com/puzpuzpuz/xsync/v4 v4.5.0
	github.com/conset/conset v0.0.0-00010101000000-000000000000
)

require (
	github.com/anishathalye/porcupine v1.3.1 // indirect
	github.com/petermattis/goid v0.0.0-20261130150734-ea4830277a12 // indirect
	github.com/stretchr/testify v1.12.1 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
	pgregory.net/rapid v1.3.0 // indirect
)
