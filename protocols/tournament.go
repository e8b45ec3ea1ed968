package protocols

// Consensus is a consensus object, such as [Figure1].
type Consensus[V any] interface {
	Decide(id int, v V) V
}

// Duel is test-and-set from consensus: it reports whether process id won.
func Duel(c Consensus[int], id int) bool { return c.Decide(id, id) == id }

// Direction is where a [Splitter] sends a process.
type Direction uint8

// Of k processes that enter a splitter at most one stops, at most k-1 go left,
// and at most k-1 go right.
const (
	Stop Direction = iota
	Left
	Right
)

// Splitter is Moir and Anderson's splitter, on two registers that have not been written.
type Splitter struct {
	X, Y Register[int]
}

// Split sends process id on its way. Ids are distinct, and otherwise arbitrary.
func (s Splitter) Split(id int) Direction {
	s.X.Write(id)
	if _, closed := s.Y.Read(); closed {
		return Right
	}
	s.Y.Write(1)
	if last, _ := s.X.Read(); last == id {
		return Stop
	}
	return Left
}

// Tournament reports whether process id won a test-and-set among any number of
// processes with distinct ids. Alone, it takes the same few steps whatever its
// id. It proves Theorem 3.
func Tournament(m Memory, id int) bool {
	doorway := m.Register("doorway")
	if _, closed := doorway.Read(); closed {
		return false
	}
	doorway.Write(1)
	return TournamentWithoutDoorway(m, id)
}

// TournamentWithoutDoorway is the tree of [Tournament] alone. It has exactly one
// winner but is not linearizable: a loser can return before the winner starts.
func TournamentWithoutDoorway(m Memory, id int) bool { return winSubtree(m, "root", id) }

// winSubtree descends from node until id owns a node, and climbs back. The
// winners of a node's two children duel, and the survivor meets its owner.
func winSubtree(m Memory, node string, id int) bool {
	switch (Splitter{m.Register(node + ".X"), m.Register(node + ".Y")}).Split(id) {
	case Left:
		return winSubtree(m, node+"/L", id) && duelAt(m, node+".semi", 0) && duelAt(m, node+".final", 1)
	case Right:
		return winSubtree(m, node+"/R", id) && duelAt(m, node+".semi", 1) && duelAt(m, node+".final", 1)
	}
	return duelAt(m, node+".final", 0)
}

func duelAt(m Memory, name string, side int) bool {
	proposed := [2]Register[int]{m.Register(name + "0"), m.Register(name + "1")}
	return Duel(Figure1[int]{m.Set(name), proposed}, side)
}
