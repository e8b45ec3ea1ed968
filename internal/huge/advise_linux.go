package huge

import "syscall"

// advise rounds outwards, so that the ends of a slice get huge pages too. That
// stays inside the heap, whose arenas are aligned to a multiple of pageSize.
func advise(start, size uintptr) {
	end := (start + size + pageSize - 1) &^ (pageSize - 1)
	start &^= pageSize - 1
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE) // advice may be refused
}
