package newer

import "testing"

func BenchmarkRace(b *testing.B) {
	workivaRingBufferRace.BenchmarkRace(b, "WorkivaRingBuffer")
	xsyncMPMCRace.BenchmarkRace(b, "XsyncMPMC")
	fifoRace.BenchmarkRace(b, "FIFO")
}
