// The public header, which reaches the core through the table alone. test/addons has it in modules of their own.

#include <map>
#include <thread>

#include "include/pmc/pmc.h"
#include "runner.h"

const pmc_api& tableOfCore();

namespace {

using namespace pmc;

// Before any test runs.
const bool connected = (detail::connect(tableOfCore()), true);

bool refuses(const std::function<void()>& action, std::string_view text, Error::Kind kind = Error::Type) {
  try {
    action();
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(text) != std::string_view::npos && error.kind() == kind) return true;
    throw;
  }
  return false;
}

struct Secret {
  std::map<int, std::vector<int>> numbers;
};

struct Spot {
  float x = 0;
  int16_t y = 0;
};

struct SameAsSpot {
  float x = 0;
  int16_t y = 0;
};

struct Track {
  std::string name;
  std::vector<Spot> spots;
  std::vector<double> gains;
  std::optional<uint64_t> id;
};

enum class Mode { Fast, Exact };

struct Fragile {
  Fragile() = default;
  Fragile(Fragile&&) = default;
  Fragile(const Fragile&) { throw std::logic_error("no copy today"); }
};

void registerSpot() { registerType<Spot>("Spot", field("x", &Spot::x), field("y", &Spot::y)); }

Test values("converts numbers, strings, vectors and optionals", [] {
  check(make(7).type() == "int32" && make(7LL).type() == "int64" && make(true).type() == "bool");
  check(make(uint8_t{7}).get<double>() == 7 && make(UINT64_MAX).get<uint64_t>() == UINT64_MAX);
  check(make(Half{0x3C00}).get<float>() == 1 && make(2.0).get<std::complex<float>>().real() == 2);
  check(refuses([] { make(300).get<uint8_t>(); }, "300", Error::Range));
  check(refuses([] { make("7").get<int>(); }, "casts to int32, found string"));
  check(make(std::string("a\0é", 4)).get<std::string>() == std::string("a\0é", 4));
  check(refuses([] { make("a\xFF"); }, "UTF-8, found other bytes at offset 1"));
  check(make(std::vector{1.5f}).type() == "float32[]" && make(std::vector{true}).get<std::vector<int>>()[0] == 1);
  check(make(std::vector<std::string>{"a", "b"}).toString() == R"(["a", "b"])");
  check(refuses([] { makeList({"a", 1}).get<std::vector<std::string>>(); }, "found one of int32 at [1]"));
  check(make(std::optional<int>()).isEmpty() && !PMC().get<std::optional<int>>() && make(2).get<std::optional<int>>());
});

Test holders("counts holders, and interns in the core's table", [] {
  PMC first = make(1), second = first;
  second.set("two");
  check(first.same(second) && first.useCount() == 2 && !first.unique() && first.get<std::string>() == "two");
  PMC copy = make(first);
  check(copy.eq(first) && !copy.same(first) && copy.hash() == first.hash() && copy.intern().same(first.intern()));
  PMC taken = std::move(second);
  check(refuses([&] { second.type(); }, "moved from") && first.useCount() == 2);
});

Test arrays("keeps the memory of open elements", [] {
  PMC image = makeArray<uint16_t>({2, 3});
  auto pixels = elements<uint16_t>(image);
  pixels[5] = 9;
  check(pixels.shape() == std::vector<size_t>{2, 3} && reinterpret_cast<uintptr_t>(pixels.data()) % 64 == 0);
  check(!image.unique() && elements<uint16_t>(image.asConst())[5] == 9 && image.size() == 6);
  check(refuses([&] { elements<float>(image); }, "array of float32, found one of uint16"));
  check(refuses([&] { Elements<uint16_t>{image.intern()}; }, "const"));
  image.set(0);
  check(pixels[5] == 9 && refuses([&] { elements<float>(image); }, "of float32[], found one of int32"));
  check(refuses([] { makeVector<double>(SIZE_MAX); }, "fits in memory", Error::Range));
  check(refuses([] { makeArray<double>({}); }, "1 to 64 dimensions", Error::Range));
});

Test parts("reaches the parts of lists and dicts", [] {
  PMC samples = makeVector<float>(1);
  PMC frame = makeDict({{"samples", samples}, {"fixed", samples.asConst()}, {"tags", makeList({1, "b"})}, {"n", 3}});
  frame.at("n").set(4);
  check(frame.at("samples").same(samples) && frame.at("n").get<int>() == 4 && frame.size() == 4);
  check(frame.at("tags").at(1).get<std::string>() == "b" && frame.has("n") && !frame.has("m"));
  PMC copy = make(frame);
  check(copy.at("samples").same(samples) && !copy.at("tags").same(frame.at("tags")));
  check(refuses([&] { frame.at("fixed").set(1); }, "const"));
  check(refuses([&] { frame.at("m"); }, "a dict with \"m\"", Error::Range));
  check(refuses([&] { frame.at("tags").at(2); }, "below 2, found 2", Error::Range));
  check(refuses([&] { samples.set(frame); }, "itself inside it"));
  check(refuses([] { makeDict({{"a", 1}, {"a", 2}}); }, "\"a\" twice"));
});

Test objects("holds a type of the module's own", [] {
  PMC held = make(Secret{{{1, {2}}}});
  held.read<Secret>([&](const Secret& before) {
    held.update<Secret>([](Secret& secret) { secret.numbers[1].push_back(3); });
    check(before.numbers.at(1).size() == 1);
  });
  check(held.is<Secret>() && !held.is<Spot>() && held.get<Secret>().numbers.at(1).size() == 2);
  check(held.type().ends_with("::Secret") && !held.eq(make(held)) && !held.eq(make(Fragile())));
  check(refuses([&] { held.get<Fragile>(); }, "::Secret"));
  check(make(Secret{{{1, {2}}}}.numbers).eq(make(Secret{{{1, {2}}}}.numbers)));
});

Test exceptions("carries no exception across the table", [] {
  PMC fragile = make(Fragile());
  check(refuses([&] { fragile.intern(); }, "no copy today", Error::Other));
  int caught = 0;
  try {
    fragile.update<Fragile>([](Fragile&) { throw 7; });
  } catch (int thrown) {
    caught = thrown;
  }
  check(caught == 7 && fragile.is<Fragile>());
});

Test registered("writes a registered type by name", [] {
  registerSpot();
  registerType<Track>({"geo.Track", 2}, field("name", &Track::name), field("spots", &Track::spots),
                      field("gains", &Track::gains), field("id", &Track::id));
  registerType<Mode>(
      "Mode", [](const Mode& mode) { return make(mode == Mode::Fast ? "fast" : "exact"); },
      [](const PMCC& name) { return name.get<std::string>() == "fast" ? Mode::Fast : Mode::Exact; });
  PMC track = make(Track{"a", {{1.5, 2}}, {3}, {}});
  check(track.toString() == R"(geo.Track@2(name="a", spots=[Spot(x=1.5, y=2)], gains=float64([3.0]), id=null))");
  check(track.intern().same(make(track).intern()) && make(Mode::Exact).toString() == R"(Mode("exact"))");
  check(track.at("spots").at(0).get<Spot>().y == 2 && refuses([&] { track.at("name").set("b"); }, "const"));
});

Test registrations("takes a repeated registration, and refuses a different one by name", [] {
  registerSpot();
  registerSpot();
  check(refuses([] { registerType<SameAsSpot>("Spot", field("y", &SameAsSpot::y)); },
                "expected Spot as it is already registered (8 bytes aligned to 4, x: float32 at 0, y: int16 at 4), "
                "found another (8 bytes aligned to 4, y: int16 at 4)"));
  check(refuses([] { registerType<Spot>("Place"); }, "already registered, as Spot"));
  check(refuses([] { registerType<Secret>("Decimal"); }, "the built-in Decimal"));
  check(refuses([] { registerType<Secret>("a b"); }, "letters, digits"));
  check(refuses([] { registerType<SameAsSpot>("Twice", field("x", &SameAsSpot::x), field("x", &SameAsSpot::y)); },
                "x twice"));
  registerType<SameAsSpot>("Spot", field("x", &SameAsSpot::x), field("y", &SameAsSpot::y));
  check(make(Spot{1, 2}).get<SameAsSpot>().y == 2 && make(Spot{1, 2}).eq(make(SameAsSpot{1, 2})));
});

Test threads("serves the header to several threads", [] {
  struct Tally {
    int count = 0;
  };
  PMC tally = make(Tally());
  std::vector<std::thread> workers;
  for (int id = 0; id < 4; id++) {
    workers.emplace_back([&] {
      registerType<Tally>("Tally", field("count", &Tally::count));
      for (int i = 0; i < 100; i++) {
        PMC own = tally;
        own.update<Tally>([](Tally& held) { held.count++; });
        check(own.get<Tally>().count > i && own.intern().at("count").get<int>() > i);
        check(refuses([&] { own.get<int>(); }, "found Tally"));
      }
    });
  }
  for (auto& worker : workers) worker.join();
  check(tally.get<Tally>().count == 400 && tally.unique());
});

Test versions("refuses a table that does not serve its version", [] {
  pmc_api other = tableOfCore();
  check(connected && refuses([&] { detail::connect(other); }, "a second copy", Error::Other));
  other.oldest_version = other.version = PMC_API_VERSION + 1;
  check(
      refuses([&] { detail::connect(other); }, "version 1 of pmc-bridge's C API, found versions 2 to 2", Error::Other));
});

}  // namespace
