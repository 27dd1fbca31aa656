#if defined(__linux__) && defined(__LP64__)

#include "os/elf_object.h"

#include <sys/mman.h>
#include <unistd.h>

#include <utility>

namespace pmc::os {
namespace {

bool holdsAnAddress([[maybe_unused]] uint64_t type) {
#if defined(__x86_64__)
  return type == R_X86_64_JUMP_SLOT || type == R_X86_64_GLOB_DAT || type == R_X86_64_64;
#elif defined(__aarch64__)
  return type == R_AARCH64_JUMP_SLOT || type == R_AARCH64_GLOB_DAT || type == R_AARCH64_ABS64;
#else
  return false;
#endif
}

}  // namespace

std::vector<ElfObject> ElfObject::loaded() {
  std::vector<ElfObject> objects;
  auto add = [](dl_phdr_info* info, size_t, void* list) {
    static_cast<std::vector<ElfObject>*>(list)->push_back(ElfObject(*info));
    return 0;
  };
  dl_iterate_phdr(add, &objects);
  return objects;
}

const Elf64_Phdr* ElfObject::segmentAt(uint32_t type, uintptr_t address) const {
  for (const Elf64_Phdr& segment : segments_) {
    if (segment.p_type == type && address - (base_ + segment.p_vaddr) < segment.p_memsz) return &segment;
  }
  return nullptr;
}

uintptr_t ElfObject::dynamicValue(int64_t tag) const {
  for (const Elf64_Phdr& segment : segments_) {
    if (segment.p_type != PT_DYNAMIC) continue;
    for (auto* entry = reinterpret_cast<const Elf64_Dyn*>(base_ + segment.p_vaddr); entry->d_tag != DT_NULL; entry++) {
      if (entry->d_tag == tag) return entry->d_un.d_val;
    }
  }
  return 0;
}

template <typename T>
const T* ElfObject::dynamicTable(int64_t tag) const {
  // glibc has made these addresses absolute, and musl has not.
  uintptr_t address = dynamicValue(tag);
  return reinterpret_cast<const T*>(address != 0 && address < base_ ? base_ + address : address);
}

std::vector<ElfObject::Import> ElfObject::imports() const {
  const auto* symbols = dynamicTable<Elf64_Sym>(DT_SYMTAB);
  const auto* names = dynamicTable<char>(DT_STRTAB);
  std::vector<Import> found;
  for (auto [tableTag, sizeTag] : {std::pair{DT_RELA, DT_RELASZ}, std::pair{DT_JMPREL, DT_PLTRELSZ}}) {
    const auto* table = dynamicTable<Elf64_Rela>(tableTag);
    for (const Elf64_Rela& entry : std::span(table, table ? dynamicValue(sizeTag) / sizeof *table : 0)) {
      uintptr_t slot = base_ + entry.r_offset;
      if (!holdsAnAddress(ELF64_R_TYPE(entry.r_info)) || slot % alignof(uintptr_t) != 0) continue;
      found.push_back({names + symbols[ELF64_R_SYM(entry.r_info)].st_name, reinterpret_cast<uintptr_t*>(slot),
                       static_cast<uintptr_t>(entry.r_addend)});
    }
  }
  return found;
}

void ElfObject::rebind(const Import& import, void* target) const {
  static const auto kPageSize = static_cast<uintptr_t>(sysconf(_SC_PAGESIZE));
  auto slot = reinterpret_cast<uintptr_t>(import.slot);
  const Elf64_Phdr* segment = segmentAt(PT_LOAD, slot);
  if (!segment || !(segment->p_flags & PF_W)) return;
  // The loader has made this range read-only, all but a last page that it shares with other data.
  const Elf64_Phdr* sealed = segmentAt(PT_GNU_RELRO, slot);
  uintptr_t page = slot - slot % kPageSize;
  bool isSealed = sealed && page + kPageSize <= base_ + sealed->p_vaddr + sealed->p_memsz;
  if (isSealed && mprotect(reinterpret_cast<void*>(page), kPageSize, PROT_READ | PROT_WRITE) != 0) return;
  *import.slot = reinterpret_cast<uintptr_t>(target) + import.offset;
  if (isSealed) mprotect(reinterpret_cast<void*>(page), kPageSize, PROT_READ);
}

}  // namespace pmc::os

#endif
