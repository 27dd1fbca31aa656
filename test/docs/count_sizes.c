/* Preloaded on Linux. Appends a line to the file COUNT_LOG for each allocation, mapping or copy of about COUNT_SIZE
 * bytes, in whichever process and library it happens. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Room for a header or for alignment. */
#define SLACK 4096

static void count(const char* line, size_t size) {
  if (size < COUNT_SIZE || size > COUNT_SIZE + SLACK) return;
  int log = open(getenv("COUNT_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0600);
  if (write(log, line, strlen(line)) < 0) abort();
  close(log);
}

/* The allocators go by glibc's other names for them, since dlsym allocates. */
#define ALLOCATOR(name, original, parameters, arguments, size) \
  void* original parameters;                                   \
  void* name parameters {                                      \
    count("allocation\n", size);                               \
    return original arguments;                                 \
  }

ALLOCATOR(malloc, __libc_malloc, (size_t size), (size), size)
ALLOCATOR(calloc, __libc_calloc, (size_t items, size_t size), (items, size), items * size)
ALLOCATOR(realloc, __libc_realloc, (void* old, size_t size), (old, size), size)
ALLOCATOR(aligned_alloc, __libc_memalign, (size_t alignment, size_t size), (alignment, size), size)

int posix_memalign(void** result, size_t alignment, size_t size) {
  return (*result = aligned_alloc(alignment, size)) ? 0 : 12;
}

#define COUNTED(line, name, parameters, arguments) \
  void* name parameters {                          \
    static void*(*next)parameters;                 \
    if (!next) next = dlsym(RTLD_NEXT, #name);     \
    count(line, size);                             \
    return next arguments;                         \
  }

COUNTED("copy\n", memcpy, (void* to, const void* from, size_t size), (to, from, size))
COUNTED("copy\n", memmove, (void* to, const void* from, size_t size), (to, from, size))
COUNTED("mapping\n", mmap, (void* at, size_t size, int access, int flags, int file, off_t offset),
        (at, size, access, flags, file, offset))
COUNTED("mapping\n", mmap64, (void* at, size_t size, int access, int flags, int file, off64_t offset),
        (at, size, access, flags, file, offset))
