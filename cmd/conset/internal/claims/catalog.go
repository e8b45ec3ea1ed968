package claims

import (
	"github.com/conset/conset/internal/candidates"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
	"github.com/conset/conset/protocols"
)

var all = []Claim{
	{
		Name:      "normal-form",
		Statement: "the axioms hold exactly for rankings of FIFO and LIFO classes",
		Explanation: `The axioms say that F always picks the same one of an ordered pair, so F is a
table of picks from pairs. Every table on a few items is tested against the
axioms alone. It must belong to exactly one normal form if it keeps them, and to
none if not. Larger forms are drawn at random, tested against the axioms and
classified again. The paper does not make this claim; the other claims rely on
it to try every F.`,
		Expected: Holds,
		run:      func(s *study) { normalForm(s, model.Forms) },
	},
	{
		Name:      "erasure",
		Statement: "dropping an item's insert and its remove changes no other remove",
		Explanation: `This is the proposition inside the proof of Theorem 1. Each run draws an F, an
initial state and a history, and erases each item in turn. The other removes
must return what they did, and every state must be the same but for that item.`,
		Expected: Holds,
		run:      func(s *study) { erasure(s, props.ConsistentF) },
	},
	{
		Name:      "lemma1",
		Statement: "two processes agree with one set, in any state, and two registers",
		Explanation: `This is Figure 1. Process 1 inserts W, and each process writes its proposal and
looks for the other's. If that does not settle it, whoever removes W wins. One
step is one call on an object. Every run is checked for agreement and validity,
and by porcupine. Where a process crashes, the other must still return.`,
		Expected: Holds,
		run:      func(s *study) { lemma1(s, figure1) },
	},
	{
		Name:      "figure2-queues",
		Statement: "Figure 2, as printed, is consensus on two empty queues",
		Explanation: `Each process inserts a pair of items into its own set, and then takes one from
the other's set and one from its own. Process 0 may find the other's set empty
and yet lose the race for its own pair. The figure then has it return a1.second,
and a1 is null. The search is plain: no reduction, and one step for each call.
The lemma is true all the same: see lemma2.`,
		Expected: Refuted,
		run:      func(s *study) { figure2(s, asPrinted, queue, "queues") },
	},
	{
		Name:      "figure2-stacks",
		Statement: "Figure 2, as printed, is consensus on two empty stacks",
		Explanation: `As on queues, process 0 may read a1.second of null. On stacks the processes can
also disagree: remLW takes P for the loser of its pair, since Q would leave
before it, even when Q has not been inserted yet. The search is plain: no
reduction, and one step for each call. The lemma is true all the same: see lemma2.`,
		Expected: Refuted,
		run:      func(s *study) { figure2(s, asPrinted, stack, "stacks") },
	},
	{
		Name:      "lemma2",
		Statement: "two processes agree with two sets, in any states, and no registers",
		Explanation: `The paper's Figure 2 is wrong, so this runs a repair. Process 0 leaves a token
with its input in O0, and process 1 a pair of items in O1. Process 1 adopts the
token if it finds it. Otherwise the race for the pair decides, and process 0, if
it loses, yields only if it can take its token back.`,
		Expected: Holds,
		run:      func(s *study) { lemma2(s, repaired) },
	},
	{
		Name:      "lemma3",
		Statement: "one lucky set is a test-and-set for any number of processes",
		Explanation: `A set is lucky if it holds exactly one copy of W. Each process removes items until
it gets W, and wins, or null, and loses. Porcupine checks every history, so no
process may lose before the winner has started.`,
		Expected: Holds,
		run:      func(s *study) { lemma3(s, w) },
	},
	{
		Name:      "lemma4",
		Statement: "two processes agree with one lucky queue",
		Explanation: `Each process inserts its input, and removes until it gets W or null. The one that
gets null has seen the winner's input go by. Inputs are tagged with their
process, which the paper leaves out, so that they differ from each other and
from W. The proof needs a queue, and the same protocol is shown to fail on a stack.`,
		Expected: Holds,
		run:      func(s *study) { lemma4(s, queue) },
	},
	{
		Name:      "theorem1",
		Statement: "two processes cannot agree with one empty set",
		Explanation: `The adversary runs each process of a candidate alone. It merges the two runs by
the proof's cases (a mute prefix, a barrier, neither) so that every remove
returns what it did alone, and so each process decides its own input.` + evidenceOnly,
		Expected: Holds,
		run:      func(s *study) { impossible(s, candidates.Theorem1()) },
	},
	{
		Name:      "theorem2",
		Statement: "empty queues, or empty stacks, give no isolation-bounded test-and-set",
		Explanation: `The adversary runs ids alone until two of them do the same, in kind and order, to
the sets that they share. It runs those two in lock-step, the second removing
first on stacks. Neither sees an item of the other's, and both win.` + evidenceOnly,
		Expected: Holds,
		run:      func(s *study) { impossible(s, candidates.Theorem2()) },
	},
	{
		Name:      "theorem3",
		Statement: "sets and registers give an isolation-bounded test-and-set",
		Explanation: `Processes descend a tree of splitters until they own a node, and climb back
through two-process test-and-sets made from Figure 1. The paper leaves out the
doorway register in front of the tree. Without it there is still one winner, but
a loser can return before the winner starts, which is shown too.`,
		Expected: Holds,
		run:      func(s *study) { theorem3(s, protocols.Tournament) },
	},
	{
		Name:      "corollary1",
		Statement: "empty queues, or empty stacks, give no isolation-bounded register",
		Explanation: `A candidate register takes the place of every register in Theorem 3's tree, which
is then made of empty sets alone. Theorem 2's adversary makes two processes win
it, and so some register has returned what no order of its calls explains.` + evidenceOnly,
		Expected: Holds,
		run:      func(s *study) { impossible(s, candidates.Corollary1()) },
	},
	{
		Name:      "corollary2",
		Statement: "empty queues or stacks give no isolation-bounded one with an item in it",
		Explanation: `A queue or a stack with one item is lucky, so by Lemma 3 a candidate for one is a
test-and-set. Theorem 2's adversary makes two processes win it, and so both have
removed the one item.` + evidenceOnly,
		Expected: Holds,
		run:      func(s *study) { impossible(s, candidates.Corollary2()) },
	},
}

const evidenceOnly = `

The schedule is replayed on the candidate, and porcupine must reject the history.
A run fails if the candidate is not defeated. To defeat candidates is evidence
for the claim, and not a proof of it.`
