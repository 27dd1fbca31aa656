// Passes pointers both ways between HostPointer and libc++'s shared_ptr, which is what V8 has on macOS.

#define PMC_HOST_HAS_LIBCXX
#include "node/memory/host_pointer.h"

#include <cstdio>
#include <cstring>
#include <new>

using pmc::node::HostPointer;

namespace {

int ended = 0;

struct Counted {
  ~Counted() { ended++; }
};

// As a call of V8 does: the bytes of one type become the other.
template <typename To, typename From>
To passAs(From from) {
  static_assert(sizeof(To) == sizeof(From));
  alignas(To) std::byte bytes[sizeof(To)];
  new (bytes) From(std::move(from));
  return std::move(*std::launder(reinterpret_cast<To*>(bytes)));
}

}  // namespace

int main() {
  auto theirs = std::make_shared<Counted>();
  std::weak_ptr<Counted> watched = theirs;
  bool holds;
  {
    auto ours = passAs<HostPointer>(std::move(theirs));
    holds = ours.get() == watched.lock().get() && ended == 0;
  }
  bool releases = ended == 1 && watched.expired();
  passAs<HostPointer>(std::make_shared<Counted>());

  auto given = passAs<std::shared_ptr<int>>(HostPointer::owning<Counted>(&ended));
  auto copy = given;
  given = nullptr;
  bool isHeld = copy.get() == &ended && copy.use_count() == 1 && ended == 2;
  copy = nullptr;
  bool passed = holds && releases && isHeld && ended == 3;
  std::puts(passed ? "HostPointer agrees with libc++." : "HostPointer differs from libc++.");
  return passed ? 0 : 1;
}
