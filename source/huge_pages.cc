// A large case spends a quarter of its time on page faults and misses of the page table's cache.
// Most Linux systems grant huge pages only on request, so the program asks for them.

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)

// NOLINTBEGIN(cppcoreguidelines-no-malloc,cppcoreguidelines-owning-memory)
void *operator new(const std::size_t size) {
  constexpr std::size_t page = 1U << 12U, huge_page = 1U << 21U;
  void *memory = std::malloc(size > 0 ? size : 1);
  if (memory == nullptr)
    throw std::bad_alloc();
  if (size >= 2 * huge_page) {
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(memory) % page;
    madvise(static_cast<char *>(memory) - offset, size + offset, MADV_HUGEPAGE);
  }
  return memory;
}

void operator delete(void *memory) noexcept {
  std::free(memory);
}

void operator delete(void *memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
// NOLINTEND(cppcoreguidelines-no-malloc,cppcoreguidelines-owning-memory)

#endif
