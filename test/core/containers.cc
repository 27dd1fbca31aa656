#include <cmath>
#include <sstream>
#include <thread>

#include "check.h"
#include "core/container/operations.h"

namespace {

using namespace pmc;

struct Opaque {
  std::vector<int> numbers;
};

struct Point {
  double x = 0;
  int16_t y = 0;
};

struct Celsius {
  double degrees;
  bool operator==(const Celsius&) const = default;
};

Item boxed(const PMCC& container) { return {container, Item::Form::Container}; }

void append(const PMC& list, Item item) {
  Item args[] = {boxed(list), {parse("1000000000")}, {parse("0")}, {make(Sequence{false, {std::move(item)}})}};
  TreeWriter ignored;
  operate("splice", args, ignored, false);
}

Test anyType("holds any copyable type", [] {
  PMC held = make(Opaque{{1}});
  held.as<Opaque>().numbers.push_back(2);
  PMCC view = held.asConst();
  static_assert(std::is_same_v<decltype(view.as<Opaque>()), const Opaque&>);
  check(view.is<Opaque>() && !view.is<int>() && view.as<Opaque>().numbers.size() == 2 && view.useCount() == 2);
  check(refuses([&] { view.as<int>(); }, "of int, found one of (anonymous namespace)::Opaque"));
  check(held.eq(view) && !held.eq(make(held)) && PMC().isEmpty());
  check(make(std::vector<Opaque>()).is<std::vector<Opaque>>());
});

Test equality("compares any two by type and content", [] {
  check(make(1).eq(make(1)) && !make(1).eq(make(1u)) && !make(1).eq(make("1")) && PMC().eq(PMC()));
  check(make(std::nan("1")).eq(make(-std::nan("2"))) && !make(0.0).eq(make(-0.0)));
  PMC a = parse("[{1, 2}, {'a': nan, 'b': float32([nan])}, T(x=1, y=2)]");
  PMC b = parse("[{2, 1}, {'b': float32([nan]), 'a': nan}, T(y=2, x=1)]");
  check(a.eq(b) && a.hash() == b.hash() && !parse("[1]").eq(parse("(1,)")));
});

Test interning("interns a private copy, and lets go of it", [] {
  size_t before = internedCount();
  {
    PMC vector = makeVector<float>(3);
    PMCC first = vector.intern();
    elements<float>(vector)[0] = 1;
    check(elements<float>(first)[0] == 0 && first.same(makeVector<float>(3).intern()) && !first.eq(vector.intern()));
    check(refuses([&] { PMC(first.cell()).set(make(1)); }, "interned") && internedCount() == before + 1);
    check(reinterpret_cast<uintptr_t>(elements<float>(first).data()) % 64 == 0);
  }
  check(internedCount() == before);
});

Test registration("sends a registered type by name", [] {
  registerType<Point>("Point", field("x", &Point::x), field("y", &Point::y));
  registerType<Celsius>(
      "Celsius", [](const Celsius& value) { return make(value.degrees); },
      [](const PMCC& value) { return Celsius{safeAs<double>(value)}; });
  std::ostringstream printed;
  printed << make(Point{1.5, 2}) << make(Celsius{3}) << make(Opaque{});
  check(printed.str() == "Point(x=1.5, y=int16(2))Celsius(3.0)\"<(anonymous namespace)::Opaque>\"");
  check(parse("Point(1, y=2)").as<Point>().y == 2 && parse("Point(1, 2)").eq(make(Point{1, 2})));
  check(parse("Celsius(4)").intern().same(make(Celsius{4}).intern()));
  check(refuses([] { parse("[Point(x=1, y=70000)]"); }, "at [0].y"));
  check(refuses([] { parse("Point(x=1, z=2)"); }, "fields (x, y), found (x, z)"));
  check(refuses([] { registerType<Point>("Other"); }, "already registered"));
});

Test casts("casts only without loss", [] {
  check(safeAs<int8_t>(parse("-128.0")) == -128 && safeAs<double>(parse("2+0j")) == 2);
  for (auto [text, type] : {std::pair{"128", "int8"},
                            {"1.5", "int"},
                            {"1j", "float64"},
                            {"16777217", "float32"},
                            {"1e39", "float32"},
                            {"'1'", "int"},
                            {"[1, -1]", "uint8[]"}}) {
    check(refuses([source = parse(text), target = type] { safeCast(source, target); }, "expected"));
  }
});

Test pool("hands out a member that nobody else holds", [] {
  PMCPool members;
  members.append(makeVector<float>(1));
  std::optional<PMC> taken = members.get();
  check(taken && !members.get());
  Array view = taken->as<Array>();
  taken.reset();
  check(!members.get());
  view = {};
  check(members.get().has_value());
});

Test nestedViews("counts views at any depth as holders", [] {
  PMC frame = parse("[&1 float32([0]), *1, {'log': []}]");
  check(frame.unique());
  const auto& items = frame.asConst().as<Sequence>().items;
  std::optional<Array> samples = items[0].value.as<Array>();
  check(!frame.unique());
  samples.reset();
  std::optional<PMCC> part = items[2].value;
  check(!frame.unique());
  part.reset();
  check(frame.unique());
});

Test depth("survives any depth and any sharing", [] {
  PMC chain = make(1), doubled = make(1), twin = make(1);
  for (int i = 0; i < 50'000; i++) chain = make(Sequence{false, {boxed(chain)}});
  check(refuses([&] { chain.hash(); }, "1024 levels") && refuses([&] { chain.toString(); }, "1024 levels"));
  for (int i = 0; i < 100; i++) {
    doubled = make(Sequence{true, {{doubled}, {doubled}}});
    twin = make(Sequence{true, {{twin}, {twin}}});
  }
  check(doubled.eq(twin) && doubled.intern().same(twin.intern()) && make(doubled).hash() == twin.hash());
});

Test threads("gives right results or errors to several threads", [] {
  PMC counter = make(0), list = parse("[]"), a = parse("[]"), b = parse("[]");
  std::atomic<int> nested = 0;
  std::vector<std::thread> workers;
  for (int id = 0; id < 4; id++) {
    workers.emplace_back([&, id] {
      // Of two lists put inside each other at once, one must be refused.
      if (id < 2 && !refuses([&] { append(id ? a : b, boxed(id ? b : a)); }, "itself")) nested++;
      for (int i = 0; i < 200; i++) {
        counter.update<int>([](int& count) { count++; });
        append(list, {make(i)});
        check(make(i % 7).intern().eq(make(i % 7)) && counter.get<int>() > i);
        if (i % 50 == 0) list.intern();
      }
    });
  }
  for (auto& worker : workers) worker.join();
  check(counter.get<int>() == 800 && list.as<Sequence>().items.size() == 800 && nested == 1);
});

Test binary("round-trips through BINARY", [] {
  PMC value =
      parse("[interned({(1, 2): uint8(3)}), &1 float64([[1], [2]]), *1, -18446744073709551617, Decimal('1.50')]");
  BinaryWriter writer;
  ContainerRef(value, 0).writeByValue(writer);
  std::vector<std::byte> data(writer.size());
  writer.copyTo(data.data());
  ContainerWriter back;
  readBinary(data, back);
  const auto& items = back.results()[0].value.as<Sequence>().items;
  check(back.results()[0].value.eq(value) && items[0].value.isInterned() && items[1].value.same(items[2].value));
  for (size_t size = 0; size < data.size(); size++) {
    ContainerWriter partial;
    check(refuses([&] { readBinary(std::span(data).first(size), partial); }, "byte offset"));
  }
});

}  // namespace
