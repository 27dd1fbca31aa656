#pragma once

// What the addon and the extension module both offer. Each operation takes a container and returns one.

#include <pmc/pmc.h>

#include <map>
#include <numeric>
#include <thread>

struct Probe {
  double x = 0;
  int16_t y = 0;
  std::vector<std::string> tags;
  int unlisted = 0;
};

struct Census {
  uint64_t count = 0;
};

struct Centigrade {
  double degrees;
};

// Never registered.
struct Private {
  int number;
};

inline void registerTypes() {
  pmc::registerType<Probe>("Probe", pmc::field("x", &Probe::x), pmc::field("y", &Probe::y),
                           pmc::field("tags", &Probe::tags));
  pmc::registerType<Census>({"Census", 2}, pmc::field("count", &Census::count));
  pmc::registerType<Centigrade>(
      "Centigrade", [](const Centigrade& value) { return pmc::make(value.degrees); },
      [](const pmc::PMCC& value) { return Centigrade{value.get<double>()}; });
}

namespace {

std::optional<pmc::PMC> kept;

pmc::PMC run(const std::string& operation, const pmc::PMC& given) {
  if (operation == "itself") return given;
  if (operation == "keep") return *(kept = given);
  if (operation == "drop") return *std::exchange(kept, std::nullopt);
  if (operation == "hash") return pmc::make(given.hash());
  if (operation == "probe") return pmc::make(Probe{1.5, 2, {"a"}, 7});
  if (operation == "unlisted") return pmc::make(given.get<Probe>().unlisted);
  if (operation == "count") return pmc::make(given.get<Census>().count);
  if (operation == "warmer") return pmc::make(Centigrade{given.get<Centigrade>().degrees + 1});
  if (operation == "private") return pmc::make(Private{given.get<int>()});
  if (operation == "reveal") return pmc::make(given.get<Private>().number);
  if (operation == "shared") return pmc::makeVector<float>(given.get<size_t>(), pmc::Memory::Shared);
  if (operation == "ramp") {
    pmc::PMC ramp = pmc::makeVector<float>(given.get<size_t>());
    auto samples = pmc::elements<float>(ramp);
    std::iota(samples.begin(), samples.end(), 0.f);
    return ramp;
  }
  if (operation == "double") {
    for (float& sample : pmc::elements<float>(given.at("samples"))) sample *= 2;
  } else if (operation == "move") {
    given.update<Probe>([](Probe& probe) { probe.x += 1; });
  } else if (operation == "clearOnThread") {
    std::thread([&] { given.set(nullptr); }).join();
  } else {
    throw std::logic_error("no operation " + operation);
  }
  return given;
}

}  // namespace
