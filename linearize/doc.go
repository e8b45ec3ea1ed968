// Package linearize records what a concurrent container did, decides whether
// that history is linearizable, and shrinks a violation to the few calls that
// prove it.
//
// Record with a [Recorder], or fill in a [History], and call [Check]. Short
// histories are judged by porcupine. Long ones go to a monitor that takes
// O(n log n) time for any [model.Spec], however many calls overlap.
// [CheckConsensus] and [CheckTestAndSet] judge the runs of protocols.
package linearize
