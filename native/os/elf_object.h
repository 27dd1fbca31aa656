#pragma once

#include <link.h>

#include <cstdint>
#include <span>
#include <vector>

namespace pmc::os {

// The executable or a shared library, as 64-bit Linux has loaded it.
class ElfObject {
 public:
  // A place where the loader has written the address of a named symbol.
  struct Import {
    const char* name;
    uintptr_t* slot;
    uintptr_t offset;  // from the symbol
    const void* target() const { return reinterpret_cast<const void*>(*slot - offset); }
  };

  static std::vector<ElfObject> loaded();

  uintptr_t base() const { return base_; }
  bool contains(const void* address) const { return segmentAt(PT_LOAD, reinterpret_cast<uintptr_t>(address)); }
  std::vector<Import> imports() const;
  void rebind(const Import& import, void* target) const;

 private:
  explicit ElfObject(const dl_phdr_info& info) : base_(info.dlpi_addr), segments_(info.dlpi_phdr, info.dlpi_phnum) {}
  const Elf64_Phdr* segmentAt(uint32_t type, uintptr_t address) const;
  uintptr_t dynamicValue(int64_t tag) const;
  template <typename T>
  const T* dynamicTable(int64_t tag) const;

  uintptr_t base_;
  std::span<const Elf64_Phdr> segments_;
};

}  // namespace pmc::os
