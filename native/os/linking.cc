#include "os/linking.h"

#include "core/lasting.h"

namespace pmc::os {
namespace {

Lasting<std::vector<std::string>> notIsolated;

}  // namespace

const std::vector<std::string>& librariesNotIsolated() { return *notIsolated; }

}  // namespace pmc::os

#if defined(__linux__) && defined(__LP64__)

#include <dlfcn.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <string_view>

#include "os/elf_object.h"

namespace pmc::os {
namespace {

// By base address: the libraries whose own calls are known not to go to Node.
Lasting<std::set<uintptr_t>> isolated;

// For a C library older than _Fork.
pid_t forkBySystemCall() { return static_cast<pid_t>(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0)); }

const ElfObject* holderOf(const std::vector<ElfObject>& objects, const void* address) {
  auto found = std::ranges::find_if(objects, [&](const ElfObject& object) { return object.contains(address); });
  return found == objects.end() ? nullptr : &*found;
}

bool staysWithHost(const char* name) {
  // C++ and its runtime, because constructors have made objects with Node's before anything can be rebound. And zlib,
  // because Node's is compatible, and libpython may have brought in the system's already bound to it.
  constexpr std::string_view kPrefixes[] = {"_Z", "__",   "adler32",    "compress", "crc32",         "deflate",
                                            "gz", "zlib", "uncompress", "inflate",  "get_crc_table", "zError"};
  if (std::ranges::any_of(kPrefixes, [&](auto prefix) { return std::string_view(name).starts_with(prefix); })) {
    return true;
  }
  // What the C library has too, such as `environ` or a replaced `malloc`, must be one for the whole process.
#ifdef __GLIBC__
  return dlsym(RTLD_NEXT, name) != nullptr;
#else
  // To musl, "next" means loaded later.
  static void* const cLibrary = dlopen("libc.so", RTLD_LAZY | RTLD_NOLOAD);
  return dlsym(cLibrary ? cLibrary : RTLD_NEXT, name) != nullptr;
#endif
}

struct Rebinding {
  const ElfObject* user;
  ElfObject::Import import;
  void* own;
};

// Where `user` has got a symbol from Node that `library` or a dependency of it defines.
void findCaptured(const ElfObject& user, const ElfObject& host, void* library, std::vector<Rebinding>& found) {
  for (const ElfObject::Import& import : user.imports()) {
    if (!host.contains(import.target()) || staysWithHost(import.name)) continue;
    void* own = dlsym(library, import.name);
    if (own && !host.contains(own)) found.push_back({&user, import, own});
  }
}

}  // namespace

void skipForkHandlersInHost() {
  std::vector<ElfObject> objects = ElfObject::loaded();
  const ElfObject* spawner = holderOf(objects, dlsym(RTLD_DEFAULT, "uv_spawn"));
  if (!spawner) return;
  void* bareFork = dlsym(RTLD_DEFAULT, "_Fork");
  for (const ElfObject::Import& import : spawner->imports()) {
    if (std::string_view(import.name) != "fork") continue;
    spawner->rebind(import, bareFork ? bareFork : reinterpret_cast<void*>(forkBySystemCall));
  }
}

// RTLD_DEEPBIND would do this too, but it also gives the library a second `environ` and `malloc`.
void loadIsolated(const std::string& path, int flags) {
  std::set<uintptr_t> earlier;
  for (const ElfObject& object : ElfObject::loaded()) earlier.insert(object.base());
  void* library = dlopen(path.c_str(), (flags & ~RTLD_LAZY) | RTLD_NOW);
  std::vector<ElfObject> objects = ElfObject::loaded();
  const ElfObject* host = holderOf(objects, dlsym(RTLD_DEFAULT, "napi_create_function"));
  if (!library || !host) return;

  std::vector<Rebinding> captured;
  for (const ElfObject& object : objects) {
    if (!earlier.contains(object.base())) findCaptured(object, *host, library, captured);
  }
  // A library that other code loaded may have been calling Node's copy from within. Mixing the two would crash.
  std::set<const ElfObject*> providers;
  for (const Rebinding& rebinding : captured) {
    const ElfObject* provider = holderOf(objects, rebinding.own);
    if (!provider || !earlier.contains(provider->base()) || isolated->contains(provider->base())) continue;
    if (!providers.insert(provider).second) continue;
    std::vector<Rebinding> within;
    findCaptured(*provider, *host, library, within);
    if (!within.empty()) return notIsolated->push_back(path + ": " + rebinding.import.name);
  }
  for (const Rebinding& rebinding : captured) rebinding.user->rebind(rebinding.import, rebinding.own);
  for (const ElfObject& object : objects) {
    if (!earlier.contains(object.base())) isolated->insert(object.base());
  }
}

}  // namespace pmc::os

#else

namespace pmc::os {

void skipForkHandlersInHost() {}

void loadIsolated(const std::string&, int) {}

}  // namespace pmc::os

#endif
