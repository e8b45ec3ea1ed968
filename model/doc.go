// Package model defines consistent sets: the queues, stacks and priority queues
// of "On the Importance of Registers for Computability", by Gelashvili,
// Ghaffari, Li and Shavit.
//
// A [Set] holds items in insertion order, and a rule [F] picks the one to
// remove. F is consistent if it keeps two axioms. For any items a and b, with a
// inserted before b:
//
//  1. if F picks a from some sequence that holds both, it never picks b from one;
//  2. if F picks b from some sequence that holds both, it never picks a from one.
//
// [CheckAxioms] looks for a [Witness] against them. Every consistent F has one
// normal [Form], a ranking of classes that are each FIFO or LIFO inside:
// [Forms] lists them all and [Classify] recovers the form of a given F. Erasing
// an item from a [History] of a consistent set changes nothing else, which
// [CheckErasure] tests.
//
// A [Spec] is what a container of [Item] promises. It may also leave ties open,
// as a bag or an unstable heap does.
package model
