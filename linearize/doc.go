// Package linearize records what a concurrent container did, decides whether
// that history is linearizable, and shrinks a violation to the few calls that
// prove it.
//
// Record with a [Recorder], or fill in a [History], and call [Check]. Its monitor
// takes O(n log n) time for any [model.Spec], however many calls overlap.
// porcupine confirms every core, takes what the monitor cannot, and judges short
// histories under [PreferPorcupine].
// [CheckConsensus] and [CheckTestAndSet] judge the runs of protocols.
package linearize
