#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/pmc.h"

// A test runner small enough to need no install.
struct Test {
  Test(const char* name, void (*body)()) : name(name), body(body) { all().push_back(this); }
  static std::vector<const Test*>& all() {
    static std::vector<const Test*> tests;
    return tests;
  }

  const char* name;
  void (*body)();
};

inline void check(bool passed, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  if (!passed) throw std::logic_error(std::string(file) + ":" + std::to_string(line));
}

// Whether it throws an Error whose message has this text.
inline bool refuses(const std::function<void()>& action, std::string_view text) {
  try {
    action();
  } catch (const pmc::Error& error) {
    return std::string_view(error.what()).find(text) != std::string_view::npos;
  }
  return false;
}

inline pmc::PMC parse(std::string_view text) {
  pmc::ContainerWriter writer;
  pmc::readText(text, writer);
  return pmc::PMC(writer.results().at(0).value.cell());
}
